/**
 * An ASOF join asks, for each row on the left, for the first row on the right in the order of nearness:
 *
 * ```sql
 * a ASOF JOIN b MATCH_CONDITION (a.t >= b.t) ON a.k = b.k
 * a JOIN LATERAL (SELECT * FROM b WHERE a.k = b.k AND a.t >= b.t ORDER BY b.t DESC LIMIT 1) b
 * ```
 *
 * A lateral join takes no USING. For that, the right side's keys get other names, which `*` leaves out.
 */
import { invalidMatchCondition } from '../../../planner/analyzer/from/join.js';
import { sameName } from '../../../planner/analyzer/scope.js';
import { stemOf } from '../../../planner/analyzer/from/tables.js';
import { TsqlError } from '../../../planner/errors.js';
import type * as syntax from '../../../planner/sql/syntax.js';
import { columnsOf, type Context } from './context.js';
import { scopeOf } from './right-joins.js';
import {
  allOf,
  call,
  derived,
  equals,
  int,
  mapChildren,
  nodesIn,
  NULL,
  reference,
  select,
  selectAll,
  starExcept,
  type Tree,
} from './tree.js';

const NEARNESS = '#nearness';
const UNNAMED = '#right';

export async function lowerAsOf(join: syntax.Join, context: Context): Promise<syntax.Join> {
  const { type, left, right, on, using = [], matchCondition, span } = join;
  const alias = { name: qualifierOf(right) };
  const nearness = await nearnessOf(join, context);
  // Inside the subquery, a name that both sides have would not be refused, but mean the right side's.
  if (on) await columnsOf(selectAll({ kind: 'join', type, left, right, on }), context);

  const withKeysRenamed = select(
    [starExcept(using), ...using.map((key) => ({ expression: reference(key), alias: hiddenName(key) }))],
    right,
  );
  const sameKeys = using.map((key) => equals(reference(key), reference(alias.name, hiddenName(key))));
  const conditions = [...sameKeys, ...(on ? [on] : []), matchCondition!];
  const candidates: syntax.Select = {
    ...select(
      [starExcept([]), { expression: nearness.expression, alias: NEARNESS }],
      using.length > 0 ? derived(withKeysRenamed, alias) : right,
    ),
    where: allOf(conditions),
  };
  const orderBy = [{ ...nearness, expression: reference(NEARNESS) }];
  const nearest = selectAll(derived({ kind: 'ordered', input: candidates, orderBy, limit: int(1) }), [NEARNESS]);
  return { kind: 'join', type, left: withKeysFirst(left, using), right: derived(nearest, alias), lateral: true, span };
}

function hiddenName(key: string): string {
  return `#key ${key.toLowerCase()}`;
}

function qualifierOf(node: syntax.Relation): string {
  if (node.kind === 'sample') return qualifierOf(node.input);
  if (node.kind === 'join' || node.kind === 'lateralView' || node.kind === 'pivot' || node.kind === 'unpivot') {
    throw new TsqlError('NOT_IMPLEMENTED', {
      message: 'On Spark, the right side of an ASOF JOIN must be one table or subquery.',
      hint: 'Give the whole of it an alias.',
      span: node.span,
    });
  }
  if (node.alias) return node.alias.name;
  if (node.kind === 'file') return stemOf(node.path);
  return node.kind === 'table' ? node.name[node.name.length - 1] : UNNAMED;
}

/** The right side's operand of MATCH_CONDITION. `coalesce` gives it the type in which the two are compared. */
async function nearnessOf({ right, matchCondition, using }: syntax.Join, context: Context): Promise<syntax.SortItem> {
  const match = matchCondition!;
  if (match.kind !== 'binary' || !['<', '<=', '>', '>='].includes(match.operator)) throw invalidMatchCondition(match);
  const qualifier = qualifierOf(right);
  const scope = await scopeOf(right, context);
  const isOnRight = ({ name }: syntax.Reference): boolean =>
    name.slice(0, -1).some((part) => sameName(part, qualifier)) ||
    (scope.named(name[0]).length > 0 && !using?.some((key) => sameName(key, name[0])));
  const [first, second] = [match.left, match.right].map((operand) => {
    const sides = new Set(nodesIn(operand).flatMap((node) => (node.kind === 'reference' ? isOnRight(node) : [])));
    if (sides.size !== 1) throw invalidMatchCondition(match);
    return { operand, isOnRight: sides.has(true) };
  });
  if (first.isOnRight === second.isOnRight) throw invalidMatchCondition(match);
  const [own, other] = first.isOnRight ? [first, second] : [second, first];
  const isBelow = match.operator.startsWith('<') === first.isOnRight;
  return { expression: call('coalesce', own.operand, other.operand), descending: isBelow };
}

/** An anti join with no rows keeps every row and qualifier, and its USING moves the keys to the front. */
function withKeysFirst(left: syntax.Relation, using: readonly string[]): syntax.Relation {
  if (using.length === 0) return left;
  const noRows: syntax.Query = {
    kind: 'ordered',
    input: select(using.map((alias) => ({ expression: NULL, alias }))),
    limit: int(0),
  };
  return { kind: 'join', type: 'anti', left, right: derived(noRows), using };
}

interface HiddenKey {
  readonly qualifier: string;
  readonly key: string;
}

/** Makes the clauses of a query that has an ASOF join with USING find the right side's keys as they expect to. */
export function restoreAsOfKeys<T extends syntax.Select | syntax.Ordered>(query: T): T {
  const block = query.kind === 'ordered' ? query.input : query;
  const keys = block.kind === 'select' && block.from ? hiddenKeysIn(block.from) : [];
  if (keys.length === 0) return query;
  const keysUnder = (name: syntax.Name): HiddenKey[] =>
    keys.filter(({ qualifier }) => name.length === 0 || sameName(qualifier, name[name.length - 1]));
  const referTo = ({ qualifier, key }: HiddenKey): syntax.Reference => reference(qualifier, hiddenName(key));
  const keyOf = (node: Tree): HiddenKey | undefined =>
    node.kind === 'reference' && node.name.length === 2
      ? keysUnder(node.name.slice(0, 1)).find(({ key }) => sameName(key, node.name[1]))
      : undefined;

  function visit(node: Tree): Tree {
    if (node.kind === 'select' || (node.kind === 'call' && isCountOfAll(node))) return node;
    const hidden = node.kind === 'star' ? keysUnder(node.qualifier).map(referTo) : [];
    if (node.kind === 'star' && hidden.length > 0) return { ...node, except: [...(node.except ?? []), ...hidden] };
    const key = keyOf(node);
    return key ? referTo(key) : mapChildren(node, visit);
  }
  function withKeysNamed(item: syntax.SelectItem): syntax.SelectItem[] {
    const { expression, alias } = item;
    const shown = expression.kind === 'star' && expression.qualifier.length > 0 ? keysUnder(expression.qualifier) : [];
    const before = shown.map((each) => ({ expression: referTo(each), alias: each.key }));
    return [...before, { ...item, alias: alias ?? keyOf(expression)?.key }];
  }
  return mapChildren(query.kind === 'select' ? { ...query, items: query.items.flatMap(withKeysNamed) } : query, visit);
}

function isCountOfAll({ name, args }: syntax.Call): boolean {
  return name === 'count' && args[0]?.kind === 'star';
}

function hiddenKeysIn(node: syntax.Relation): HiddenKey[] {
  if (node.kind === 'lateralView' || node.kind === 'sample') return node.input ? hiddenKeysIn(node.input) : [];
  if (node.kind === 'aliased' || node.kind === 'pivot' || node.kind === 'unpivot') {
    if (hiddenKeysIn(node.input).length === 0) return [];
    throw new TsqlError('NOT_IMPLEMENTED', {
      message: 'On Spark, an ASOF JOIN with USING cannot be given an alias or be pivoted.',
      hint: 'Put it in a subquery.',
      span: node.span,
    });
  }
  if (node.kind !== 'join') return [];
  const { type, left, right, using = [], matchCondition } = node;
  const own = matchCondition ? using.map((key) => ({ qualifier: qualifierOf(right), key })) : [];
  const [fromLeft, fromRight] = [hiddenKeysIn(left), hiddenKeysIn(right)];
  if (type === 'semi' || type === 'anti') return fromLeft;
  return type === 'rightSemi' || type === 'rightAnti' ? fromRight : [...fromLeft, ...fromRight, ...own];
}
