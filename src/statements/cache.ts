/** CACHE TABLE and its kin. A cached table is read through a view of a cached DataFrame. */
import type * as syntax from '../../planner/sql/syntax.js';
import type { Entry } from '../catalog/entry.js';
import { allOfEntry, frameNode, pin, viewOf } from '../dataframe/sources.js';
import type { Execution } from '../execution.js';
import type { Session } from '../session.js';
import { createView } from './create-view.js';
import { lookUp } from './look-up.js';

export async function cacheTable({ name, query, lazy }: syntax.CacheTable, execution: Execution): Promise<void> {
  const { session } = execution;
  const { catalog, cache } = session;
  if (query) {
    const pinned = pin(query, { tables: new Map() }, session);
    await createView({ kind: 'createView', name, query: pinned, scope: 'temporary', whenExists: 'fail' }, execution);
  }
  const { entry, namespace, name: own } = lookUp(name, catalog);
  if (entry.kind === 'memory') return;
  if (!catalog.cached.has(entry)) {
    // The copy is not in the cache, so reading it gives the table itself.
    const frame = frameNode(allOfEntry(name, { ...entry }));
    catalog.cached.set(entry, viewOf(frame, session));
    cache.add(frame);
  }
  if (lazy) return;
  try {
    await execution.retrying(() => execution.prerequisites.meet(execution.rowsOf(allOfEntry(name, entry))));
  } catch (error) {
    uncache(entry, session);
    if (query) namespace.delete(own);
    throw error;
  }
}

export function uncache(entry: Entry, { catalog, cache }: Session): void {
  for (const view of [entry, catalog.cached.get(entry)]) {
    if (view?.kind === 'view' && view.query.kind === 'dataFrame') cache.remove(view.query);
  }
  catalog.cached.delete(entry);
}

export function clearCache({ catalog, cache }: Session): void {
  catalog.cached.clear();
  cache.clear();
}

/** Has every cache that was computed from the table computed anew. */
export function refresh(entry: Entry, { catalog, cache }: Session): void {
  const own = catalog.cached.get(entry)?.query;
  cache.invalidate((frame, sources) => frame === own || sources.has(entry));
}
