/** The statements that change rows. Each takes effect whole or not at all. */
import { lowerCaseKeys } from '../../exec/formats/files/options.js';
import { fieldFinder } from '../../exec/formats/files/unify.js';
import { StoredRows } from '../../exec/formats/memory/stored-rows.js';
import { evaluateConstant } from '../../planner/analyzer/analyze.js';
import { storeInto, withoutEmptyPartitions } from '../../planner/analyzer/store.js';
import { explicitCast } from '../../planner/coercion/cast.js';
import { quoteName, TsqlError } from '../../planner/errors.js';
import { literal, type Literal } from '../../planner/logical/expression.js';
import type * as syntax from '../../planner/sql/syntax.js';
import { VOID, type Field } from '../../planner/types.js';
import { formatName } from '../catalog/catalog.js';
import type { FilesEntry, MemoryEntry, TableEntry } from '../catalog/entry.js';
import type { Execution, Rows } from '../execution.js';
import { saveFolder, type FolderOutput } from '../output.js';
import { refresh } from './cache.js';
import { fieldsOf, lookUpWritable } from './look-up.js';
import { keptFolders, keptRows, type Overwrite } from './overwrite.js';
import { reply } from './reply.js';

export async function insert(command: syntax.Insert, execution: Execution): Promise<void> {
  const entry = lookUpWritable(command.name, execution.session.catalog);
  const fields = await fieldsOf(command.name, execution);
  const fixed = fixedPartitions(command, { entry, fields }, execution);
  const rows = rowsToStore(command, { entry, fields, fixed }, execution);
  const overwrite = command.overwrite ? { fixed, isDynamic: isDynamic(entry, fixed, execution) } : undefined;
  if (entry.kind === 'memory') {
    await insertInMemory(rows, { entry, overwrite }, execution);
  } else {
    const keeps = overwrite && keptFolders(overwrite, execution);
    await saveFolder(rows, { ...folderOf(entry), mode: overwrite ? 'overwrite' : 'append', keeps }, execution);
  }
  refresh(entry, execution.session);
}

export async function insertDirectory(command: syntax.InsertDirectory, execution: Execution): Promise<void> {
  const { path, format, query } = command;
  const options = lowerCaseKeys(command.options);
  await saveFolder(execution.rowsOf(query), { path, format, options, defaults: 'spark', mode: 'overwrite' }, execution);
}

export async function truncate({ name }: syntax.TableCommand, execution: Execution): Promise<void> {
  const entry = lookUpWritable(name, execution.session.catalog);
  if (entry.kind === 'memory') entry.rows = new StoredRows(entry.rows.fields);
  else
    await saveFolder(reply(await fieldsOf(name, execution), []), { ...folderOf(entry), mode: 'overwrite' }, execution);
  refresh(entry, execution.session);
}

function folderOf({ source, partitionBy }: FilesEntry): Omit<FolderOutput, 'mode'> {
  const { paths, format = 'parquet', options, defaults } = source;
  return { path: paths[0] ?? '', format, options, defaults, partitionBy };
}

async function insertInMemory(
  rows: Rows,
  { entry, overwrite }: { entry: MemoryEntry; overwrite?: Overwrite },
  execution: Execution,
): Promise<void> {
  const added = await execution.collect(rows);
  const kept = overwrite ? await keptRows(entry, { ...overwrite, added }, execution) : entry.rows;
  entry.rows = StoredRows.concat(entry.rows.fields, [kept, added]);
}

interface Target {
  readonly entry: TableEntry;
  readonly fields: readonly Field[];
}

/** The values in `PARTITION (a = 1)`, under the table's own names and types. */
function fixedPartitions(command: syntax.Insert, target: Target, { environment }: Execution): Map<string, Literal> {
  const findField = fieldFinder(target.fields);
  const fixed = new Map<string, Literal>();
  for (const { column, value } of command.partition) {
    if (!target.entry.partitionBy.some((name) => name.toLowerCase() === column.toLowerCase())) {
      const message = `${quoteName(column)} is not a partition column of ${formatName(command.name)}.`;
      throw new TsqlError('PARTITIONS_NOT_FOUND', { message });
    }
    if (!value) continue;
    const { name, type } = target.fields[findField(column)];
    const cast = explicitCast(evaluateConstant(value, environment), type, 'ansi', value.span);
    fixed.set(name, literal(environment.functions.evaluate(cast, environment.settings), type));
  }
  return fixed;
}

function isDynamic(entry: TableEntry, fixed: Overwrite['fixed'], { session }: Execution): boolean {
  const own = entry.kind === 'files' ? entry.source.options.get('partitionoverwritemode') : undefined;
  const mode = own ?? session.configuration.get('spark.sql.sources.partitionOverwriteMode');
  return fixed.size < entry.partitionBy.length && mode?.toLowerCase() === 'dynamic';
}

function rowsToStore(
  { name, columns: columnNames, byName, query }: syntax.Insert,
  { entry, fields, fixed }: Target & Pick<Overwrite, 'fixed'>,
  execution: Execution,
): Rows {
  const defaults = new Map<string, Literal>();
  for (const column of entry.columns ?? []) {
    if (column.default) defaults.set(column.name, evaluateConstant(column.default, execution.environment));
  }
  const open = fields.map((field) => field.name).filter((column) => !fixed.has(column));
  const defaultAt = (position: number): Literal | undefined =>
    defaults.get(fields[fieldFinder(fields)((columnNames ?? open)[position] ?? '')]?.name);
  const rows = execution.rowsOf(withDefaults(query, defaultAt));
  const target = { table: name.join('.'), fields, columnNames, byName, constants: fixed, defaults };
  const { binding } = execution;
  return async () => withoutEmptyPartitions(storeInto(await rows(), target, binding), entry.partitionBy, binding);
}

/** Replaces the word DEFAULT in `VALUES (1, DEFAULT)`. */
function withDefaults(
  query: syntax.Query,
  defaultAt: (position: number) => syntax.Expression | undefined,
): syntax.Query {
  if (query.kind !== 'values') return query;
  const fill = (value: syntax.Expression, position: number): syntax.Expression =>
    value.kind === 'reference' && value.name.join('.').toLowerCase() === 'default'
      ? (defaultAt(position) ?? { kind: 'literal', type: VOID, value: null })
      : value;
  return { ...query, rows: query.rows.map((row) => row.map(fill)) };
}
