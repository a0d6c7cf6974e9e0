/** Finds what a command names. */
import { tableNotFound } from '../../planner/analyzer/from/tables.js';
import { quoteName, TsqlError } from '../../planner/errors.js';
import type { Column } from '../../planner/logical/expression.js';
import type { Name, Query } from '../../planner/sql/syntax.js';
import { formatName, type Found, type SessionCatalog } from '../catalog/catalog.js';
import type { TableEntry } from '../catalog/entry.js';
import type { Execution } from '../execution.js';

export function lookUp(name: Name, catalog: SessionCatalog): Found {
  const found = catalog.find(name);
  if (!found) throw tableNotFound(name, catalog.visibleNames());
  return found;
}

/** Files that were only registered are not ours to change. */
export function lookUpWritable(name: Name, catalog: SessionCatalog): TableEntry {
  const { entry } = lookUp(name, catalog);
  if (entry.kind === 'memory' || (entry.kind === 'files' && !entry.isRegistered)) return entry;
  throw new TsqlError('EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE', {
    message: `${formatName(name)} is a view, and only a table can be changed.`,
  });
}

export async function fieldsOf(name: Name, execution: Execution): Promise<readonly Column[]> {
  const query: Query = {
    kind: 'select',
    items: [{ expression: { kind: 'star', qualifier: [] } }],
    from: { kind: 'table', name },
  };
  return (await execution.rowsOf(query)()).columns;
}

export function checkDistinctNames(columns: readonly { readonly name: string }[]): void {
  const seen = new Set<string>();
  for (const { name } of columns) {
    if (seen.has(name.toLowerCase())) {
      throw new TsqlError('COLUMN_ALREADY_EXISTS', {
        message: `Two columns are named ${quoteName(name)}.`,
        hint: 'Give one of them another name.',
      });
    }
    seen.add(name.toLowerCase());
  }
}

export function nameTaken(name: Name): TsqlError {
  return new TsqlError('TABLE_OR_VIEW_ALREADY_EXISTS', {
    message: `A table or view named ${formatName(name)} already exists.`,
    hint: 'Drop it first, or add IF NOT EXISTS.',
  });
}
