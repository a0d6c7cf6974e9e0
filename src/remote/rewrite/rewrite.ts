/**
 * Turns a tree into one that plain Spark can run, with the same columns and rows. What is tsql's own goes: paths and
 * readers in FROM, parameters, RIGHT SEMI, RIGHT ANTI and ASOF joins, DataFrames, and the marks of PostgreSQL's dialect.
 */
import { Analysis } from '../../../planner/analyzer/analysis.js';
import { bindParameter } from '../../../planner/analyzer/expression/literals.js';
import { atSpan } from '../../../planner/errors.js';
import { guardGroupKeys, guardSortKeys } from '../../../planner/sql/parameter-keys.js';
import type * as syntax from '../../../planner/sql/syntax.js';
import { lowerAsOf } from './as-of.js';
import { pointAtHiddenKeys, withoutHiddenNames } from './as-of-keys.js';
import type { Context } from './context.js';
import { lowerDataFrame } from './dataframe/steps.js';
import type { RewriteHost } from './host.js';
import { sortBySelectedKeys, withPlainFilter, withStandardNulls } from './postgresql.js';
import { shortenQualifiers } from './qualifiers.js';
import { swapSides } from './right-joins.js';
import { rewriteSource } from './sources.js';
import { childrenOf, mapChildren, nodesIn, type Tree } from './tree.js';

export function rewriteQuery(query: syntax.Query, host: RewriteHost): Promise<syntax.Query> {
  return rewriteWhole(query, host);
}

/** Rewrites the queries and expressions inside it. What it creates, drops or writes to keeps its name. */
export function rewriteStatement(statement: syntax.Statement, host: RewriteHost): Promise<syntax.Statement> {
  return rewriteWhole(statement, host);
}

async function rewriteWhole<T extends Tree>(tree: T, host: RewriteHost): Promise<T> {
  // Calls come first, so that no work starts for a query that must fail.
  for (const node of nodesIn(tree)) if (node.kind === 'call') host.checkCall(node);
  const context: Context = { host, analysis: new Analysis(host.environment), clauses: [] };
  return shortenQualifiers((await rewrite(tree, context)) as T);
}

/** A query stays a query, a relation a relation and an expression an expression. */
async function rewrite(node: Tree, context: Context): Promise<Tree> {
  switch (node.kind) {
    case 'parameter':
      return { ...atSpan(node.span, () => bindParameter(node, context.analysis)), span: node.span };
    case 'inQuery':
      return withStandardNulls(await rewriteInside(node, context));
    case 'table':
    case 'file':
    case 'tableFunction':
      return (await rewriteSource(node, context)) ?? rewriteInside(node, context);
    case 'join': {
      const join = await rewriteInside(node, context);
      return join.matchCondition ? lowerAsOf(join, context) : swapSides(join, context);
    }
    case 'select': {
      const prepared = pointAtHiddenKeys(withPlainFilter(guardGroupKeys(node)));
      return withoutHiddenNames(await rewriteInside(prepared, context), context);
    }
    case 'ordered':
      return sortBySelectedKeys(await rewriteInside(pointAtHiddenKeys(guardSortKeys(node)), context));
    case 'with':
      return rewriteWith(node, context);
    case 'dataFrame':
      return lowerDataFrame(node, context);
    default:
      return rewriteInside(node, context);
  }
}

/** Rewrites what a node, or a list of them, holds. */
export async function rewriteInside<T extends object>(node: T, context: Context): Promise<T> {
  const children = childrenOf(node);
  for (const [i, child] of children.entries()) {
    if (child.kind !== 'literal' && child.kind !== 'reference') children[i] = await rewrite(child, context);
  }
  let next = 0;
  return mapChildren(node, () => children[next++]);
}

async function rewriteWith(node: syntax.With, context: Context): Promise<syntax.With> {
  const seeing = (tables: readonly syntax.CommonTable[]): Context => {
    return { ...context, clauses: [{ kind: 'with', recursive: node.recursive, tables }, ...context.clauses] };
  };
  const tables: syntax.CommonTable[] = [];
  for (const table of node.tables) {
    tables.push(await rewriteInside(table, seeing(node.recursive ? [...tables, table] : tables)));
  }
  return { ...node, tables, body: (await rewrite(node.body, seeing(tables))) as syntax.Query };
}
