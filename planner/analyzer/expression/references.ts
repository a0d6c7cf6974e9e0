/** Resolves a name: among lambda parameters, then in its own query, then in the queries around it. */
import { TsqlError } from '../../errors.js';
import type { Expression } from '../../logical/expression.js';
import type * as syntax from '../../sql/syntax.js';
import type { Analysis, Outer, QueryContext } from '../analysis.js';
import { freeColumns } from '../correlation.js';
import { type Match, sameName, type Scope } from '../scope.js';
import { bindCall } from './calls.js';
import { fieldsOf } from './nested.js';
import type { Clause, Site } from './site.js';

/** Functions that need no brackets, where no column has their name. */
export const BARE_FUNCTIONS = [
  'current_date',
  'current_timestamp',
  'current_user',
  'session_user',
  'user',
  'grouping__id',
];

export function bindReference(node: syntax.Reference, site: Site): Expression {
  const found = findParameter(node, site) ?? findLocal(node, site, site.clause) ?? findOuter(node, site.context);
  if (found) return found;
  const word = node.name.join('.').toLowerCase();
  if (!BARE_FUNCTIONS.includes(word)) throw site.scope.unresolved(node.name);
  const isGroupingId = word === 'grouping__id';
  site.context.analysis.labels.set(node, isGroupingId ? word : `${word}()`);
  return bindCall({ kind: 'call', name: isGroupingId ? 'grouping_id' : word, args: [] }, site);
}

export function matchReference({ name, of }: syntax.Reference, scope: Scope, analysis: Analysis): Match | undefined {
  return of === undefined ? scope.find(name) : analysis.statement.ties.find(of, name, scope);
}

export function findInScope(node: syntax.Reference, scope: Scope, analysis: Analysis): Expression | undefined {
  const match = matchReference(node, scope, analysis);
  if (!match && node.of !== undefined) throw analysis.statement.ties.unresolved(node.of, node.name, scope);
  if (!match) return undefined;
  analysis.labels.set(node, node.name.slice(-match.fields.length - 1).join('.'));
  return fieldsOf(match.named.column, match.fields, analysis);
}

/** Tries each way to read a name. One that fails, as an ambiguous one does, counts only if no other works. */
export function firstFound(...lookups: (() => Expression | undefined)[]): Expression | undefined {
  let failure: TsqlError | undefined;
  for (const lookup of lookups) {
    try {
      const found = lookup();
      if (found) return found;
    } catch (error) {
      if (!(error instanceof TsqlError)) throw error;
      failure ??= error;
    }
  }
  if (failure) throw failure;
  return undefined;
}

/** Asks the enclosing queries, nearest first. As in Spark, LATERAL shows its left side to one level only. */
export function searchOuter(
  context: QueryContext,
  search: (site: Site) => Expression[] | undefined,
): Expression[] | undefined {
  const crossed: Outer[] = [];
  for (let outer = context.outer; outer; outer = outer.site.context.outer) {
    crossed.push(outer);
    const found = outer.lateral && crossed.length > 1 ? undefined : search(outer.site);
    if (!found) continue;
    for (const { id } of found.flatMap(freeColumns)) for (const { read } of crossed) read.add(id);
    return found;
  }
  return undefined;
}

function findParameter(node: syntax.Reference, { parameters, context }: Site): Expression | undefined {
  const parameter = node.of === undefined && parameters?.find(({ name }) => sameName(name, node.name[0]));
  if (!parameter) return undefined;
  context.analysis.labels.set(node, ['namedlambdavariable()', ...node.name.slice(1)].join('.'));
  return fieldsOf(parameter, node.name.slice(1), context.analysis);
}

function findLocal(node: syntax.Reference, site: Site, clause: Clause): Expression | undefined {
  return site.resolver ? site.resolver(node, clause) : findInScope(node, site.scope, site.context.analysis);
}

function findOuter(node: syntax.Reference, context: QueryContext): Expression | undefined {
  return searchOuter(context, (site) => {
    const found = findLocal(node, site, 'a subquery');
    if (!found) return undefined;
    const { labels } = context.analysis;
    const qualifier = site.resolver ? [] : (site.scope.find(node.name)?.named.qualifier ?? []);
    labels.set(node, `outer(${[...qualifier, labels.get(node)].join('.')})`);
    return [found];
  })?.[0];
}
