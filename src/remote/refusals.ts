/** What works on this machine, and on Spark would fail late or give another answer. */
import { POSTGRESQL_PREFIX } from '../../exec/functions/postgresql/declare.js';
import { FILE_NAME_FUNCTION } from '../../planner/analyzer/file-name.js';
import { TsqlError } from '../../planner/errors.js';
import type { Call } from '../../planner/sql/syntax.js';
import type { Table } from '../../planner/table.js';
import type { Udf } from '../udf/udf.js';

/** It is shown the parts of one statement, in any order. */
export class Refusals {
  private fileNameCall?: Call;
  private uploadedFiles?: Table;

  constructor(private readonly udfs: ReadonlyMap<string, Udf>) {}

  checkCall(call: Call): void {
    const name = call.name.toLowerCase();
    if (name.startsWith(POSTGRESQL_PREFIX)) throw postgresqlRefused(call);
    if (this.udfs.has(name)) throw udfRefused(call);
    if (name === FILE_NAME_FUNCTION) this.fileNameCall = call;
    this.checkFileNames();
  }

  checkUpload(table: Table): void {
    if (table.hiddenFields?.some(({ name }) => name === FILE_NAME_FUNCTION)) this.uploadedFiles = table;
    this.checkFileNames();
  }

  private checkFileNames(): void {
    if (!this.fileNameCall || !this.uploadedFiles) return;
    throw new TsqlError('NOT_IMPLEMENTED', {
      message: `${FILE_NAME_FUNCTION}() would be empty, since Spark gets only the rows of ${this.uploadedFiles.name}.`,
      hint: 'Let the cluster read the files, by giving their path a scheme.',
      span: this.fileNameCall.span,
    });
  }
}

function postgresqlRefused({ name, span }: Call): TsqlError {
  return new TsqlError('NOT_IMPLEMENTED', {
    message: `PostgreSQL's ${name.slice(POSTGRESQL_PREFIX.length)} is not Spark's, and cannot run there.`,
    hint: "Write the query in Spark's dialect, or run it without remote.",
    span,
  });
}

function udfRefused({ name, span }: Call): TsqlError {
  return new TsqlError('NOT_IMPLEMENTED', {
    message: `${name} is a JavaScript UDF, which cannot run on Spark.`,
    hint: 'Write it in SQL, or run this query without remote.',
    span,
  });
}
