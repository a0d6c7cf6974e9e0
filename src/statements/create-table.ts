/** A table with a location is a folder of files. Any other is kept in memory, whatever its format. */
import { inputFormatNamed } from '../../exec/formats/files/detect-format.js';
import { lowerCaseKeys } from '../../exec/formats/files/options.js';
import { FileTable } from '../../exec/formats/files/table.js';
import { partitionPositions } from '../../exec/formats/files/write/output-format.js';
import { StoredRows } from '../../exec/formats/memory/stored-rows.js';
import { withoutEmptyPartitions } from '../../planner/analyzer/store.js';
import { TsqlError } from '../../planner/errors.js';
import type * as syntax from '../../planner/sql/syntax.js';
import { isOn } from '../../planner/switches.js';
import type { Field } from '../../planner/types.js';
import { formatName } from '../catalog/catalog.js';
import type { Entry, FilesEntry, MemoryEntry } from '../catalog/entry.js';
import type { Execution, Rows } from '../execution.js';
import { saveFolder } from '../output.js';
import { checkDistinctNames, nameTaken } from './look-up.js';

export async function createTable(command: syntax.CreateTable, execution: Execution): Promise<void> {
  const { name, whenExists, query, columns } = command;
  const slot = execution.session.catalog.slot(name);
  const isFree = (): boolean => {
    const existing = slot.namespace.get(slot.name);
    if (existing && (whenExists === 'fail' || (whenExists === 'replace' && existing.kind === 'view')))
      throw nameTaken(name);
    return !existing || whenExists === 'replace';
  };
  if (!isFree()) return;
  if (query && columns) {
    const message = 'A table takes its columns from a list or from a query, not from both.';
    throw new TsqlError('INVALID_SQL_SYNTAX', { message });
  }
  const path = command.location ?? lowerCaseKeys(command.options).get('path');
  const entry = path === undefined ? await inMemory(command, execution) : await atLocation(path, command, execution);
  const declared = await keptColumns(command, execution);
  if (isFree()) slot.namespace.set(slot.name, { ...entry, columns: declared });
}

/** A table made from a query takes over the CHAR and VARCHAR lengths of its columns. */
async function keptColumns({ columns, query }: syntax.CreateTable, execution: Execution): Promise<Entry['columns']> {
  const { settings } = execution;
  const given: Entry['columns'] = query ? (await execution.rowsOf(query)()).columns : columns;
  return given?.map(({ textLength, ...column }) => {
    if (!textLength || isOn(settings, 'legacy.charVarcharAsString')) return column;
    return { ...column, textLength: isOn(settings, 'charAsVarchar') ? { ...textLength, kind: 'varchar' } : textLength };
  });
}

async function inMemory(command: syntax.CreateTable, execution: Execution): Promise<MemoryEntry> {
  const { name, columns, comment, partitionBy, query } = command;
  if (!query && !columns) {
    const message = `The table ${formatName(name)} needs columns, a query or a LOCATION.`;
    throw new TsqlError('UNABLE_TO_INFER_SCHEMA', { message });
  }
  const rows = query
    ? await execution.collect(tableRows(query, command, execution))
    : new StoredRows(declaredFields(command) ?? []);
  return { kind: 'memory', rows, comment, partitionBy };
}

async function atLocation(path: string, command: syntax.CreateTable, execution: Execution): Promise<FilesEntry> {
  const { comment, partitionBy, query } = command;
  const format = command.format ?? execution.session.configuration.get('spark.sql.sources.default') ?? 'parquet';
  inputFormatNamed(format);
  const storage = { format, options: lowerCaseKeys(command.options), defaults: 'spark' } as const;
  let schema = declaredFields(command);
  if (query) {
    const rows: Rows = async () => {
      const analyzed = await tableRows(query, command, execution)();
      schema = asFields(analyzed.columns);
      return analyzed;
    };
    const mode = command.whenExists === 'replace' ? 'overwrite' : 'error';
    await saveFolder(rows, { ...storage, path, partitionBy, mode }, execution);
  }
  const source = { ...storage, paths: [path], schema };
  const entry: FilesEntry = { kind: 'files', source, comment, partitionBy, mayBeMissing: true };
  if (query) return entry;
  const table = await execution.tables.openEntry(formatName(command.name), entry);
  return partitionBy.length === 0 && table instanceof FileTable ? { ...entry, partitionBy: table.partitionBy } : entry;
}

function declaredFields({ columns, partitionBy }: syntax.CreateTable): Field[] | undefined {
  return columns && asFields(inTableOrder(columns, partitionBy));
}

function tableRows(query: syntax.Query, { partitionBy }: syntax.CreateTable, execution: Execution): Rows {
  return async () => {
    const { plan, columns } = withoutEmptyPartitions(await execution.rowsOf(query)(), partitionBy, execution.binding);
    return { plan, columns: inTableOrder(columns, partitionBy) };
  };
}

/** As in Spark, partition columns move to the end. */
function inTableOrder<T extends Field>(columns: readonly T[], partitionBy: readonly string[]): T[] {
  checkDistinctNames(columns);
  const positions = partitionPositions(partitionBy, columns);
  return [...columns.filter((_, i) => !positions.includes(i)), ...positions.map((i) => columns[i])];
}

function asFields(columns: readonly Field[]): Field[] {
  return columns.map(({ name, type }) => ({ name, type }));
}
