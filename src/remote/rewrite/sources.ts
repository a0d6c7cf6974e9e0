/** Gives tables, paths and readers the names that they have on the server, and their own as aliases. */
import { stemOf } from '../../../planner/analyzer/from/tables.js';
import { isReaderCall, type Mention, tableSource } from '../../../planner/analyzer/open-sources.js';
import { sameName } from '../../../planner/analyzer/scope.js';
import { atSpan } from '../../../planner/errors.js';
import type * as syntax from '../../../planner/sql/syntax.js';
import { type Context, isCommonTable } from './context.js';
import { derived, mapChildren, selectAll, type Tree } from './tree.js';

/** Undefined for what is no source: a CTE, or a table function of Spark's. */
export async function rewriteSource(node: Mention, context: Context): Promise<syntax.Relation | undefined> {
  if (node.kind === 'table' && isCommonTable(node.name, context)) return undefined;
  if (node.kind === 'tableFunction' && !isReaderCall(node)) return undefined;
  const { host, analysis, renamed } = context;
  const { span } = node;
  const source = atSpan(span, () => tableSource(node, analysis));
  const found = await host.tableOf(source).catch((error: unknown) =>
    atSpan(span, () => {
      throw error;
    }),
  );
  const table: syntax.TableName = { kind: 'table', name: found.name, options: found.options, span };
  if (node.alias) return { ...table, alias: node.alias };
  if (node.kind === 'tableFunction') return derived(selectAll(table));
  if (node.kind === 'file') return { ...table, alias: { name: stemOf(node.path) } };

  const ownName = node.name[node.name.length - 1];
  if (found.name.at(-1) === ownName) return table;
  renamed.push(host.environment.catalog.fullName?.(node.name) ?? node.name);
  return { ...table, alias: { name: ownName } };
}

/** An alias has one part, so for a table that has been given one, `db.t.a` must become `t.a`. */
export function shortenQualifiers<T extends Tree>(tree: T, tables: readonly syntax.Name[]): T {
  const qualifiers = tables.flatMap((table) => table.slice(1).map((_, i) => table.slice(i)));
  if (qualifiers.length === 0) return tree;

  function shorten(name: syntax.Name, partsAfter: number): syntax.Name {
    const begins = (qualifier: syntax.Name): boolean =>
      name.length >= qualifier.length + partsAfter && qualifier.every((part, i) => sameName(part, name[i]));
    const qualifier = qualifiers.find(begins);
    return qualifier ? name.slice(qualifier.length - 1) : name;
  }
  function visit(node: Tree): Tree {
    if (node.kind === 'reference') return { ...node, name: shorten(node.name, 1) };
    return mapChildren(node.kind === 'star' ? { ...node, qualifier: shorten(node.qualifier, 0) } : node, visit);
  }
  return visit(tree) as T;
}
