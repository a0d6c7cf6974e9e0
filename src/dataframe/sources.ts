/**
 * The trees that chains of DataFrames begin with. As in Spark, a name keeps the meaning that it had when the DataFrame
 * was made, so a DataFrame can replace the very view that it reads.
 */
import { TsqlError } from '../../planner/errors.js';
import { guardGroupKeys, guardSortKeys } from '../../planner/sql/parameter-keys.js';
import type * as syntax from '../../planner/sql/syntax.js';
import type { Entry, ViewEntry } from '../catalog/entry.js';
import type { QueryOptions } from '../options.js';
import { bindParameters } from '../parameters.js';
import type { Session } from '../session.js';

let lastId = 0;

export function frameNode(input: syntax.Query, step?: syntax.Step): syntax.DataFrame {
  return { kind: 'dataFrame', id: ++lastId, input, step };
}

export function allOf(from: syntax.Relation): syntax.Query {
  return { kind: 'select', items: [{ expression: { kind: 'star', qualifier: [] } }], from };
}

/** Reads an entry, whether or not the catalog has it. */
export function allOfEntry(name: syntax.Name, entry: Entry | undefined): syntax.Query {
  return allOf({ kind: 'table', name, pinned: entry });
}

/** The same, where `label` is only for plans and messages, and qualifies no column. */
export function allOfUnnamed(label: string, entry: Entry): syntax.Query {
  return allOf({ kind: 'derived', query: allOfEntry([label], entry) });
}

export function viewOf(query: syntax.Query, { catalog, configuration }: Session): ViewEntry {
  const database = catalog.currentDatabase;
  return { kind: 'view', query, settings: { ...configuration.settings, database }, database, isTemporary: true };
}

export function onlyQuery(statements: readonly syntax.Statement[]): syntax.Query {
  const [first, second] = statements;
  if (first.kind === 'query' && !second) return first.query;
  throw new TsqlError('INVALID_ARGUMENT', {
    message: 'A DataFrame is made from one query.',
    hint: 'Run other statements with engine.sql().',
    span: (first.kind === 'query' ? second : first).span,
  });
}

interface Meanings extends Pick<QueryOptions, 'params'> {
  /** Under names in lower case. They hide the catalog's. */
  readonly tables: ReadonlyMap<string, Entry>;
}

/** A copy of the query that needs neither its parameters nor the names of its tables any more. */
export function pin(query: syntax.Query, { params, tables }: Meanings, session: Session): syntax.Query {
  const values = bindParameters(params, { settings: session.configuration.settings, warn: () => {} });
  const byKey = new Map<string | number, syntax.Expression>(values?.entries());
  const entryNamed = (name: syntax.Name): Entry | undefined =>
    (name.length === 1 ? tables.get(name[0].toLowerCase()) : undefined) ?? session.catalog.find(name)?.entry;

  function copy(part: unknown): unknown {
    if (Array.isArray(part)) return part.map(copy);
    if (typeof part !== 'object' || part === null || Object.getPrototypeOf(part) !== Object.prototype) return part;
    const node = part as syntax.Query | syntax.Relation | syntax.Expression;
    if (node.kind === 'literal') return node;
    if (node.kind === 'table') return { ...node, pinned: entryNamed(node.name) };
    if (node.kind === 'parameter') return byKey.get(node.key) ?? node;
    const guarded =
      node.kind === 'select' ? guardGroupKeys(node) : node.kind === 'ordered' ? guardSortKeys(node) : node;
    return Object.fromEntries(
      Object.entries(guarded).map(([key, child]) => [key, key === 'span' ? child : copy(child)]),
    );
  }
  return copy(query) as syntax.Query;
}
