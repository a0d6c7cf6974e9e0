/** Runs Python and Scala on the user's own PySpark, which starts with the first call. Rows go both ways as Parquet. */
import { availableParallelism } from 'node:os';
import type { TempFolder } from '../../../exec/temp/temp-folder.js';
import { TsqlError, type Span } from '../../../planner/errors.js';
import { Configuration } from '../../configuration.js';
import type { DataFrame } from '../../dataframe/dataframe.js';
import { textEntries, type EngineOptions } from '../../options.js';
import { emptyFrame, fieldsOf } from '../columns.js';
import type { Context } from '../model.js';
import { writeTemporary, type TemporaryTable } from '../write.js';
import { DriverProcess } from './process.js';
import { standInFor } from './stand-in.js';

export interface SparkCode {
  readonly language: 'python' | 'scala';
  readonly text: string;
}

export interface SparkCall {
  readonly code: SparkCode;
  readonly inputs: ReadonlyMap<string, DataFrame>;
  readonly options: ReadonlyMap<string, string>;
  /** Makes the call one-to-one. Its result has the name of its input. */
  readonly dataObjectId?: string;
}

interface Table extends TemporaryTable {
  readonly name: string;
}

interface Failure {
  /** Spark's error class. */
  readonly code?: string;
  readonly message: string;
  readonly line: number | null;
  /** The code itself raised it, perhaps for want of rows. */
  readonly mayLackRows?: boolean;
}

type Reply = { readonly outputs: readonly Table[] } | { readonly failure: Failure };

/** Spark's defaults for these depend on its version and the machine. */
const SHARED_DEFAULTS = ['spark.sql.ansi.enabled', 'spark.sql.session.timeZone'];
/** Catalogs are classes that a cluster has, and PySpark has not. */
const NOT_FOR_PYSPARK = /^(tsql\.|spark\.sql\.(catalog\.|defaultCatalog))/;
const CHECK_HINT = "This was the check, in which the inputs have no rows and the option isExec is 'false'.";

export class PySpark {
  private readonly ids = new Map<SparkCode, string>();
  private driver?: DriverProcess;

  constructor(
    private readonly options: Pick<EngineOptions, 'conf' | 'threads'>,
    private readonly temp: TempFolder,
  ) {}

  /** In the check, as in SDLB's init phase, the code is given no rows, and only the columns of its results count. */
  async transform(
    { code, inputs, options, dataObjectId }: SparkCall,
    context: Context,
  ): Promise<Map<string, DataFrame>> {
    const driver = this.driver ?? (await this.start());
    const tables: Table[] = [];
    for (const [name, frame] of inputs) {
      const rows = context.phase === 'run' ? frame : emptyFrame(await fieldsOf(frame), context);
      tables.push({ name, ...(await writeTemporary(rows, context)) });
    }
    const reply = await driver.ask<Reply>({
      id: this.idOf(code),
      language: code.language,
      code: code.text,
      inputs: tables,
      options: [...options],
      dataObjectId,
      folder: this.temp.newFile(),
      wantsRows: context.phase === 'run',
    });
    if ('failure' in reply) throw errorOf(reply.failure, code, context);
    const results = new Map<string, DataFrame>();
    for (const { name, path, columns } of reply.outputs) {
      const frame = context.engine.read.parquet(path).toDF(columns);
      results.set(name, context.phase === 'run' ? frame : await standInFor(frame, [...inputs.values()], context));
    }
    return results;
  }

  async close(): Promise<void> {
    await this.driver?.stop();
  }

  private async start(): Promise<DriverProcess> {
    const configuration = new Configuration(new Map(textEntries(this.options.conf ?? {})));
    const keys = [...SHARED_DEFAULTS, ...configuration.entries().map(([key]) => key)];
    const conf = keys.filter((key) => !NOT_FOR_PYSPARK.test(key)).map((key) => [key, configuration.get(key)]);
    const threads = Math.max(1, this.options.threads ?? availableParallelism());
    // Python and Java show a timestamp to a UDF in the zone of the process. TZ would misread an offset.
    const { timeZone } = configuration.settings;
    this.driver = new DriverProcess({ TMPDIR: this.temp.path, ...(!/^[^/]*\d/.test(timeZone) && { TZ: timeZone }) });
    await this.driver.ask({ folder: this.temp.path, threads, conf });
    return this.driver;
  }

  /** Names the code's file and class, so that it is compiled once and can be found in a stack trace. */
  private idOf(code: SparkCode): string {
    if (!this.ids.has(code)) this.ids.set(code, `Transformer${this.ids.size}`);
    return this.ids.get(code)!;
  }
}

function errorOf({ code, message, line, mayLackRows }: Failure, { text }: SparkCode, { phase }: Context): TsqlError {
  return new TsqlError(code ?? 'USER_CODE_FAILED', {
    message,
    span: line ? spanOfLine(text, line) : undefined,
    hint: mayLackRows && phase === 'check' ? CHECK_HINT : undefined,
  });
}

function spanOfLine(text: string, line: number): Span | undefined {
  const found = [...text.matchAll(/^([^\S\r\n]*)(.*)(\r\n?|\n|$)/gm)].at(line - 1);
  if (!found) return undefined;
  const start = found.index + found[1].length;
  return { text, start, end: start + found[2].length };
}
