/** What a name in the catalog can stand for. */
import type { FileSource } from '../../exec/formats/files/open.js';
import type { StoredRows } from '../../exec/formats/memory/stored-rows.js';
import type { Environment, View } from '../../planner/analyzer/catalog.js';
import type * as syntax from '../../planner/sql/syntax.js';

export type Entry = ViewEntry | TableEntry;
export type TableEntry = MemoryEntry | FilesEntry;

interface Described {
  /** Where the definition lists them. */
  readonly columns?: readonly Pick<syntax.ColumnDefinition, 'name' | 'comment' | 'default' | 'textLength'>[];
  readonly comment?: string;
}

/** A view keeps the database, settings and parameters of its CREATE. */
export interface ViewEntry
  extends Described, Pick<View, 'query' | 'columnNames'>, Pick<Environment, 'settings' | 'parameters'> {
  readonly kind: 'view';
  readonly database: string;
  readonly isTemporary: boolean;
}

interface TableBase extends Described {
  readonly partitionBy: readonly string[];
  /** Made by `register` or `-t`. Unlike a temporary view, it may be read by a permanent one. */
  readonly isRegistered?: boolean;
}

export interface MemoryEntry extends TableBase {
  readonly kind: 'memory';
  /** Replaced, never changed, so that a running query keeps the rows that it began with. */
  rows: StoredRows;
  /** From making the rows. Each query that reads them repeats these. */
  readonly warnings?: readonly string[];
}

export interface FilesEntry extends TableBase {
  readonly kind: 'files';
  readonly source: FileSource;
  /** A table whose folder its first INSERT will make. */
  readonly mayBeMissing?: boolean;
}

export function isRegistered(entry: Entry): boolean {
  return entry.kind !== 'view' && entry.isRegistered === true;
}

export function registeredFiles(paths: readonly string[], options: FileSource['options']): FilesEntry {
  return { kind: 'files', source: { paths, options, defaults: 'tsql' }, partitionBy: [], isRegistered: true };
}
