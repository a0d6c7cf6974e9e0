/**
 * An ASOF join asks, for each row on the left, for the first row on the right in the order of nearness:
 *
 * ```sql
 * a ASOF JOIN b MATCH_CONDITION (a.t >= b.t) ON a.k = b.k
 * a JOIN LATERAL (SELECT * FROM b WHERE a.k = b.k AND a.t >= b.t ORDER BY b.t DESC LIMIT 1) b
 * ```
 */
import { invalidMatchCondition } from '../../../planner/analyzer/from/join.js';
import { sameName } from '../../../planner/analyzer/scope.js';
import type * as syntax from '../../../planner/sql/syntax.js';
import { hiddenName, qualifierOf } from './as-of-keys.js';
import { comparedType } from './compared-type.js';
import type { Context } from './context.js';
import { scopeOf } from './right-joins.js';
import { allOf, derived, equals, int, nodesIn, NULL, reference, select, selectAll, starExcept } from './tree.js';

const NEARNESS = '#nearness';

export async function lowerAsOf(join: syntax.Join, context: Context): Promise<syntax.Join> {
  const { type, left, right, on, using = [], matchCondition, span } = join;
  const alias = { name: qualifierOf(right) };
  const renamedKeys = using.map((key) => ({ expression: reference(key), alias: hiddenName(key) }));
  const source = using.length > 0 ? derived(select([starExcept(using), ...renamedKeys], right), alias) : right;
  const { own, other, descending } = await nearnessOf(join, context);
  // This also refuses a name that both sides have, which inside the subquery would mean the right side's.
  const compared = await comparedType([own, other], { kind: 'join', type, left, right: source, on }, context);

  const sameKeys = using.map((key) => equals(reference(key), reference(alias.name, hiddenName(key))));
  const candidates: syntax.Select = {
    ...select([starExcept([]), { expression: { kind: 'cast', input: own, type: compared }, alias: NEARNESS }], source),
    where: allOf([...sameKeys, ...(on ? [on] : []), matchCondition!]),
  };
  const orderBy = [{ expression: reference(NEARNESS), descending }];
  const nearest = selectAll(derived({ kind: 'ordered', input: candidates, orderBy, limit: int(1) }), [NEARNESS]);
  return { kind: 'join', type, left: withKeysFirst(left, using), right: derived(nearest, alias), lateral: true, span };
}

interface Nearness {
  /** The right side's operand of MATCH_CONDITION. */
  readonly own: syntax.Expression;
  readonly other: syntax.Expression;
  readonly descending: boolean;
}

async function nearnessOf({ right, matchCondition, using }: syntax.Join, context: Context): Promise<Nearness> {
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
  return { own: own.operand, other: other.operand, descending: match.operator.startsWith('<') === first.isOnRight };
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
