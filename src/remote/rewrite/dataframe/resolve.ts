/** Points the names in the expressions of a step at the columns that they mean. */
import { BARE_FUNCTIONS, matchReference } from '../../../../planner/analyzer/expression/references.js';
import { type Match, type NamedColumn, sameName, Scope } from '../../../../planner/analyzer/scope.js';
import { atSpan, TsqlError } from '../../../../planner/errors.js';
import type * as syntax from '../../../../planner/sql/syntax.js';
import type { Context } from '../context.js';
import { rewriteInside } from '../rewrite.js';
import { mapChildren, nodesIn, type Tree } from '../tree.js';
import type { Input } from './frame.js';

export interface Site {
  readonly context: Context;
  /** The first that has a name decides what it means. */
  readonly scopes: readonly Scope[];
  readonly refer: Input['refer'];
  /** Names that are not columns of the input: the aliases of a select list. */
  readonly aliases?: readonly string[];
  readonly lambdaParameters?: readonly string[];
}

export function siteOf({ frame, refer }: Input, context: Context): Site {
  return { context, scopes: [frame.scope], refer };
}

/** Resolves the expressions that a node, or a list of them, holds, and makes them plain Spark. */
export function lowerInside<T extends object>(holder: T, site: Site): Promise<T> {
  return rewriteInside(resolveInside(holder, site), site.context);
}

export function resolveInside<T extends object>(holder: T, site: Site): T {
  return mapChildren(holder, (child) => resolve(child, site));
}

function resolve(node: Tree, site: Site): Tree {
  switch (node.kind) {
    case 'reference':
      return atSpan(node.span, () => resolveReference(node, site));
    case 'lambda':
      return resolveInside(node, { ...site, lambdaParameters: [...node.parameters, ...(site.lambdaParameters ?? [])] });
    case 'row':
      return { ...node, items: node.items.flatMap((item) => resolveField(item, site)) };
    case 'call':
      return resolveCall(node, site);
    case 'select':
    case 'values':
    case 'setOperation':
    case 'ordered':
    case 'with':
      return resolveInSubquery(node, site);
    default:
      return resolveInside(node, site);
  }
}

export function findColumn(node: syntax.Reference, { scopes, context }: Site): Match | undefined {
  for (const scope of scopes) {
    const match = matchReference(node, scope, context.analysis);
    if (match) return match;
  }
  return undefined;
}

function resolveReference(node: syntax.Reference, site: Site): syntax.Reference {
  const { name, of } = node;
  const isAmong = (names: readonly string[] = []): boolean =>
    of === undefined && names.some((each) => sameName(each, name[0]));
  if (isAmong(site.lambdaParameters)) return node;
  const match = findColumn(node, site);
  if (match) return referenceTo(match, node, site);
  if (isAmong(site.aliases) || isAmong(BARE_FUNCTIONS)) return node;
  const [scope] = site.scopes;
  throw of === undefined ? scope.unresolved(name) : site.context.analysis.statement.ties.unresolved(of, name, scope);
}

function referenceTo({ named, fields }: Match, { name, span }: syntax.Reference, site: Site): syntax.Reference {
  const column = site.refer(named.column, name[name.length - fields.length - 1]);
  return { ...column, name: [...column.name, ...fields], span };
}

/** Spark finds an unqualified name by itself. It does not know the qualifiers of the DataFrame. */
function resolveInSubquery(query: syntax.Query, site: Site): Tree {
  const ownQualifiers = nodesIn(query).flatMap((node) => {
    if ('alias' in node && node.alias) return node.alias.name;
    return node.kind === 'table' ? node.name.slice(-1) : [];
  });
  function visit(node: Tree): Tree {
    if (node.kind !== 'reference') return mapChildren(node, visit);
    const isOuter = node.name.length > 1 && !ownQualifiers.some((own) => sameName(own, node.name[0]));
    const match = isOuter ? findColumn(node, site) : undefined;
    return match && match.fields.length < node.name.length - 1 ? referenceTo(match, node, site) : node;
  }
  return visit(query);
}

function resolveCall(node: syntax.Call, site: Site): syntax.Expression {
  const { name, args, distinct, span } = node;
  const [first] = args;
  if (name === 'struct')
    return resolve({ kind: 'row', items: args.map((expression) => ({ expression })), span }, site) as syntax.Row;
  const countsRows =
    name === 'count' && !distinct && args.length === 1 && first.kind === 'star' && first.of === undefined;
  const resolved = countsRows
    ? args
    : args.flatMap((expression) => resolveField({ expression }, site).map((item) => item.expression));
  return { ...resolveInside({ ...node, args: [] }, site), args: resolved };
}

/** A field is named after its column, so it needs an alias where Spark knows that by another name. */
function resolveField(item: syntax.SelectItem, site: Site): syntax.SelectItem[] {
  const named = (expression: syntax.Reference, name: string): syntax.SelectItem => ({
    expression,
    alias: expression.name.at(-1) === name ? undefined : name,
  });
  const { expression, alias } = item;
  if (expression.kind === 'star') {
    const columns = expandStar(expression, site);
    return (
      columns?.map(({ name, column }) => named(site.refer(column, name), name)) ?? [
        { expression: starForSpark(expression, site) },
      ]
    );
  }
  if (expression.kind !== 'reference' || alias !== undefined) return [resolveInside(item, site)];
  return [named(resolve(expression, site) as syntax.Reference, expression.name[expression.name.length - 1])];
}

/** Undefined where the star reaches into a struct, whose fields only Spark knows. */
export function expandStar(
  { qualifier, of, except = [] }: syntax.Star,
  site: Site,
): readonly NamedColumn[] | undefined {
  const [scope] = site.scopes;
  const tied = of === undefined ? undefined : site.context.analysis.statement.ties.findAll(of, scope);
  const all = tied ?? (qualifier.length === 0 ? scope.visible : scope.under(qualifier));
  if (all.length === 0 && qualifier.length > 0) return undefined;
  const among = new Scope(all);
  const excluded = except.map(({ name }) => {
    const match = among.find(name);
    if (!match) throw among.unresolved(name);
    return match;
  });
  if (excluded.some(({ fields }) => fields.length > 0)) return undefined;
  return all.filter((entry) => !excluded.some(({ named }) => named === entry));
}

/** `struct.*`, which `expandStar` has left. */
export function starForSpark(node: syntax.Star, site: Site): syntax.Star {
  const struct: syntax.Reference = { kind: 'reference', name: node.qualifier };
  const match = findColumn(struct, site);
  if (match) return { ...node, qualifier: referenceTo(match, struct, site).name };
  if (node.qualifier.length > 0 && site.scopes[0].under(node.qualifier).length === 0) return node;
  throw new TsqlError('NOT_IMPLEMENTED', {
    message: 'On Spark, the * EXCEPT of a DataFrame cannot leave out a field of a struct.',
    hint: 'Write that step in SQL, with engine.frame().',
    span: node.span,
  });
}
