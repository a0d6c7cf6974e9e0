/** Gives a name to files, to an array of objects, or to an Arrow table. */
import type { RecordBatch, Table } from 'apache-arrow';
import { arrowBatches, arrowFields, isArrowData } from '../exec/formats/arrow/from-arrow.js';
import { lowerCaseKeys } from '../exec/formats/files/options.js';
import type { Options } from '../exec/formats/format.js';
import { storeObjects } from '../exec/formats/memory/objects.js';
import { StoredRows } from '../exec/formats/memory/stored-rows.js';
import { withLocalTask } from '../exec/task.js';
import { parseSchema } from '../planner/sql/parse.js';
import { registeredFiles, type TableEntry } from './catalog/entry.js';
import { invalidArgument, textEntries, type TableOptions } from './options.js';
import type { Session } from './session.js';

/** A path, folder or glob, or several; an array of objects; or Arrow data. */
export type TableData = string | URL | readonly string[] | readonly object[] | Table | RecordBatch;

const IN_MEMORY = { kind: 'memory', partitionBy: [], isRegistered: true } as const;

/** @internal */
export function register(session: Session, name: string, data: TableData, options: TableOptions = {}): void {
  session.checkOpen();
  if (typeof name !== 'string' || name === '') throw invalidArgument('The name of a table must be a string.');
  session.catalog.temporary.set(name, entryOf(data, options, session));
}

/** @internal */
export function entryOf(data: TableData, given: TableOptions, { configuration: { settings } }: Session): TableEntry {
  const options = lowerCaseKeys(textEntries(given));
  const paths = pathsOf(data);
  if (paths) return registeredFiles(paths, options);
  if (Array.isArray(data)) {
    refuseOptions(options, ['schema']);
    const warnings: string[] = [];
    const schemaText = options.get('schema');
    const schema = schemaText === undefined ? undefined : parseSchema(schemaText);
    const rows = storeObjects(data, { schema, settings, warn: (message) => warnings.push(message) });
    return { ...IN_MEMORY, rows, warnings };
  }
  if (!isArrowData(data)) throw invalidArgument('A table must be a path, an array of objects or an Arrow table.');
  refuseOptions(options, []);
  const rows = new StoredRows(arrowFields(data));
  withLocalTask(settings, (task) => {
    for (const batch of task.recycling(arrowBatches(data, task))) rows.append(batch, task.scratch);
  });
  return { ...IN_MEMORY, rows };
}

/** @internal */
export function pathsOf(data: unknown): string[] | undefined {
  const isPath = (item: unknown): boolean => typeof item === 'string' || item instanceof URL;
  if (isPath(data)) return [String(data)];
  return Array.isArray(data) && data.length > 0 && data.every(isPath) ? data.map(String) : undefined;
}

function refuseOptions(options: Options, allowed: readonly string[]): void {
  const stray = [...options.keys()].find((name) => !allowed.includes(name));
  if (stray !== undefined) throw invalidArgument(`The option ${stray} does not apply to this kind of table.`);
}
