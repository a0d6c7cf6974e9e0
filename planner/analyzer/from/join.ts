/** Binds joins: ON, USING, NATURAL, LATERAL and ASOF. */
import { TsqlError } from '../../errors.js';
import { filter, ONE_ROW } from '../../logical/build.js';
import { isComparison, MIRRORED } from '../../logical/comparison.js';
import { type Expression, isTrue, TRUE } from '../../logical/expression.js';
import type { Join, Plan } from '../../logical/plan.js';
import { isVolatile } from '../../logical/walk-expression.js';
import type * as syntax from '../../sql/syntax.js';
import type { Outer, QueryContext } from '../analysis.js';
import { freeColumns } from '../correlation.js';
import { bindCondition } from '../expression/bind.js';
import type { Site } from '../expression/site.js';
import type { Relation } from '../relation.js';
import type { Scope } from '../scope.js';
import { bindFrom, type FromClause } from './from.js';
import { warnOfLossyKeys } from './lossy-keys.js';
import { joinUsing } from './using.js';

/** A chain of joins leans left and may be long, so it is followed by a loop. */
export function bindJoin(node: syntax.Join, from: FromClause): Relation {
  const chain: syntax.Join[] = [];
  let first: syntax.Relation = node;
  for (; first.kind === 'join'; first = first.left) chain.push(first);
  return chain.reduceRight((left, join) => addJoin(left, join, from), bindFrom(first, from));
}

function addJoin(left: Relation, node: syntax.Join, from: FromClause): Relation {
  const { context } = from;
  const outer: Outer = { site: { context, clause: 'FROM', scope: left.scope }, lateral: true, read: new Set() };
  const right = bindFrom(node.right, node.lateral ? { ...from, context: { ...context, outer } } : from);
  const lateral = [...outer.read].some((id) => left.scope.has(id));
  return joinRelations([left, right], { ...node, lateral }, context);
}

/** How a join matches rows. `lateral` is set only if the right side does read the left. */
export type JoinTerms = Omit<syntax.Join, 'kind' | 'left' | 'right'>;

export function joinRelations(
  [left, right]: readonly [Relation, Relation],
  node: JoinTerms,
  context: QueryContext,
): Relation {
  const site: Site = { context, clause: 'ON', scope: left.scope.concat(right.scope) };
  const join: Join = {
    kind: 'join',
    type: node.type === 'cross' ? 'inner' : node.type,
    left: left.plan,
    right: right.plan,
    condition: node.on ? bindOn(node.on, site) : TRUE,
    ...(node.matchCondition && { nearest: bindNearest(node.matchCondition, left.scope, site) }),
    ...(node.lateral && { lateral: true }),
  };
  if (node.using || node.natural) return joinUsing(join, node, [left.scope, right.scope], context.analysis);
  warnOfLossyKeys(join.condition, context.analysis);
  if (join.type === 'semi' || join.type === 'anti') return { plan: join, scope: left.scope };
  if (join.type === 'rightSemi' || join.type === 'rightAnti') return { plan: join, scope: right.scope };
  return { plan: (join.lateral && asGenerate(join)) || join, scope: site.scope };
}

function bindOn(node: syntax.Expression, site: Site): Expression {
  const condition = bindCondition(node, site);
  if (!isVolatile(condition)) return condition;
  throw new TsqlError('INVALID_NON_DETERMINISTIC_EXPRESSIONS', {
    message: 'The condition of a join must give the same answer each time.',
    hint: 'Compute the random value in a subquery.',
    span: node.span,
  });
}

function bindNearest(node: syntax.Expression, leftScope: Scope, site: Site): Join['nearest'] {
  const comparison = bindOn(node, site);
  const isOn = (side: 'left' | 'right', operand: Expression): boolean => {
    const columns = freeColumns(operand).filter(({ id }) => site.scope.has(id));
    return columns.length > 0 && columns.every(({ id }) => leftScope.has(id) === (side === 'left'));
  };
  if (isComparison(comparison) && comparison.name !== '=' && comparison.name !== '<=>') {
    const operator = comparison.name;
    const [a, b] = comparison.args;
    if (isOn('left', a) && isOn('right', b)) return { left: a, right: b, operator };
    if (isOn('right', a) && isOn('left', b)) return { left: b, right: a, operator: MIRRORED[operator] };
  }
  throw invalidMatchCondition(node);
}

export function invalidMatchCondition(node: syntax.Expression): TsqlError {
  return new TsqlError('AS_OF_JOIN.INVALID_MATCH_CONDITION', {
    message: 'MATCH_CONDITION must compare the left side with the right by <, <=, > or >=.',
    hint: 'Put any other condition in ON.',
    span: node.span,
  });
}

/** `t, LATERAL explode(t.items)` needs no join: the generator can run on the left side's own rows. */
function asGenerate({ type, left, right, condition, nearest }: Join): Plan | undefined {
  if (right.kind !== 'generate' || right.input !== ONE_ROW || nearest) return undefined;
  if (type === 'inner') return filter({ ...right, input: left }, [condition]);
  return isTrue(condition) ? { ...right, input: left, outer: true } : undefined;
}
