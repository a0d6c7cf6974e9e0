/** Gives tables, paths and readers the names that they have on the server, and their own as aliases. */
import { stemOf } from '../../../planner/analyzer/from/tables.js';
import { isReaderCall, type Mention, tableSource } from '../../../planner/analyzer/open-sources.js';
import { atSpan } from '../../../planner/errors.js';
import type * as syntax from '../../../planner/sql/syntax.js';
import { type Context, isCommonTable } from './context.js';
import type { ImpliedAlias } from './qualifiers.js';
import { derived, selectAll } from './tree.js';

/** Undefined for what is no source: a CTE, or a table function of Spark's. */
export async function rewriteSource(node: Mention, context: Context): Promise<syntax.Relation | undefined> {
  if (node.kind === 'table' && isCommonTable(node.name, context)) return undefined;
  if (node.kind === 'tableFunction' && !isReaderCall(node)) return undefined;
  const { host, analysis } = context;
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
  const alias: ImpliedAlias = { name: ownName, fullName: host.environment.catalog.fullName?.(node.name) ?? node.name };
  return { ...table, alias };
}
