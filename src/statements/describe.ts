import { fieldFinder } from '../../exec/formats/files/unify.js';
import { TsqlError } from '../../planner/errors.js';
import type { Column } from '../../planner/logical/expression.js';
import type * as syntax from '../../planner/sql/syntax.js';
import { formatType } from '../../planner/types.js';
import { CATALOG_NAME, formatName, type Found } from '../catalog/catalog.js';
import type { Execution, Rows } from '../execution.js';
import { fieldsOf, lookUp } from './look-up.js';
import { reply } from './reply.js';

const HEADING = ['col_name', 'data_type', 'comment'];

type Line = (string | null)[];

export async function describeTable(command: syntax.DescribeTable, execution: Execution): Promise<Rows> {
  const { catalog } = execution.session;
  // What is in no catalog may still be a file, as in DESCRIBE parquet.`f`.
  const found = command.name.length === 1 ? lookUp(command.name, catalog) : catalog.find(command.name);
  const fields = await fieldsOf(command.name, execution);
  const comments = new Map(found?.entry.columns?.map(({ name, comment }) => [name, comment]));
  const lineOf = (column: Column): Line => [column.name, declaredType(column), comments.get(column.name) ?? null];
  const find = fieldFinder(fields);

  if (command.column) {
    const field = fields[find(command.column[command.column.length - 1])];
    if (field) return describeColumn(lineOf(field));
    const message = `${formatName(command.name)} has no column ${formatName(command.column)}.`;
    throw new TsqlError('COLUMN_NOT_FOUND', { message });
  }
  const partitionBy = found && found.entry.kind !== 'view' ? found.entry.partitionBy : [];
  const partitions = partitionBy.map((name) => lineOf(fields[find(name)]));
  const partitionHeading = [
    ['# Partition Information', '', ''],
    ['# col_name', 'data_type', 'comment'],
  ];
  return reply(HEADING, [
    ...fields.map(lineOf),
    ...(partitions.length > 0 ? [...partitionHeading, ...partitions] : []),
    ...(command.extended && found && !found.namespace.isTemporary ? details(found) : []),
  ]);
}

function declaredType({ type, textLength }: Column): string {
  return textLength ? `${textLength.kind}(${textLength.size})` : formatType(type);
}

function describeColumn(line: Line): Rows {
  const rows = HEADING.map((label, i) => [label, line[i] ?? 'NULL']);
  return reply(['info_name', 'info_value'], rows);
}

function details({ namespace, name, entry }: Found): Line[] {
  const source = entry.kind === 'files' ? entry.source : undefined;
  const facts = [
    ['', ''],
    ['# Detailed Table Information', ''],
    ['Catalog', CATALOG_NAME],
    ['Database', namespace.name],
    ['Table', name.toLowerCase()],
    ['Type', { view: 'VIEW', memory: 'MANAGED', files: 'EXTERNAL' }[entry.kind]],
    ['Provider', source?.format],
    ['Comment', entry.comment],
    ['Location', source?.paths[0]],
  ];
  return facts.flatMap(([label = '', value]) => (value === undefined ? [] : [[label, value, '']]));
}

export async function describeQuery({ query }: syntax.DescribeQuery, execution: Execution): Promise<Rows> {
  const { columns } = await execution.retrying(execution.rowsOf(query));
  const lines = columns.map(({ name, type }) => [name, formatType(type), null]);
  return reply(HEADING, lines);
}

export function describeFunction({ name }: syntax.DescribeFunction, { environment }: Execution): Rows {
  const signature = environment.functions.find(name.toLowerCase());
  if (!signature) {
    const message = `There is no function named ${formatName([name])}.`;
    throw new TsqlError('UNRESOLVED_ROUTINE', { message, hint: 'SHOW FUNCTIONS lists them.' });
  }
  return reply(['function_desc'], [[`Function: ${name.toLowerCase()}`], [`Usage: ${signature.summary}`]]);
}
