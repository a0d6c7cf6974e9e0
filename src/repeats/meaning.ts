/** What a table's name stands for, as far as a plan can tell. */
import type { StoredRows } from '../../exec/formats/memory/stored-rows.js';
import type { Name } from '../../planner/sql/syntax.js';
import type { Found, SessionCatalog } from '../catalog/catalog.js';

/** Larger tables deserve a plan that was made with the parameters' values in view. */
const MOST_ROWS = 100_000;
/** A table that grows or shrinks by more than this may want another order of joins. */
const MOST_GROWTH = 4;

export interface Meaning {
  readonly name: Name;
  /** The name of a CTE may stand for nothing. */
  readonly found: Found | undefined;
  /** Only of a small table in memory, which has nothing to warn of. */
  readonly rows: StoredRows | undefined;
}

export function meaningOf(name: Name, catalog: SessionCatalog): Meaning {
  const found = catalog.find(name);
  const entry = found?.entry;
  const isPlain = entry?.kind === 'memory' && !entry.warnings?.length && !catalog.cached.has(entry);
  return { name, found, rows: isPlain && entry.rows.rowCount <= MOST_ROWS ? entry.rows : undefined };
}

/** Whether a plan for the one is right for the other. Their rows may differ. */
export function isAlike(a: Meaning, b: Meaning): boolean {
  if (!a.found || !b.found) return a.found === b.found;
  if (a.found.namespace !== b.found.namespace || a.found.entry.columns !== b.found.entry.columns) return false;
  return (
    a.rows !== undefined && b.rows !== undefined && haveSameColumns(a.rows, b.rows) && haveLikeSizes(a.rows, b.rows)
  );
}

function haveSameColumns({ fields: a }: StoredRows, { fields: b }: StoredRows): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}

function haveLikeSizes({ rowCount: a }: StoredRows, { rowCount: b }: StoredRows): boolean {
  return Math.max(a, b) <= MOST_GROWTH * Math.max(1, Math.min(a, b));
}
