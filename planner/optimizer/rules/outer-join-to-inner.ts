import { isTrue, type Expression } from '../../logical/expression.js';
import type { Join, JoinType, Plan } from '../../logical/plan.js';
import { withSame } from '../../logical/walk-expression.js';
import { isStable, rejectsNulls } from '../expression-facts.js';
import { followsLeft, idsOf } from '../plan-facts.js';
import type { Rule } from '../rule.js';

/**
 * An outer join need not pad rows that a condition above it will drop for their NULLs:
 * `a LEFT JOIN b ON … WHERE b.x > 0` is an inner join. The condition may also be that of a later join.
 */
export const outerJoinToInner: Rule = {
  name: 'outerJoinToInner',
  rewrite(plan) {
    if (plan.kind === 'filter') return withSame(plan, { input: dropPadding(plan.input, plan.condition) });
    if (plan.kind !== 'join' || !followsLeft(plan.type) || isTrue(plan.condition)) return plan;
    const dropsLeftRows = plan.type === 'inner' || plan.type === 'semi';
    return withSame(plan, {
      left: dropsLeftRows ? dropPadding(plan.left, plan.condition) : plan.left,
      right: dropPadding(plan.right, plan.condition),
    });
  },
};

function dropPadding(plan: Plan, condition: Expression): Plan {
  if (plan.kind === 'filter' && isStable(plan.condition)) {
    return withSame(plan, { input: dropPadding(plan.input, condition) });
  }
  if (plan.kind !== 'join') return plan;
  const type = typeUnder(plan, condition);
  return withSame(plan, {
    type,
    left: followsLeft(type) ? dropPadding(plan.left, condition) : plan.left,
    right: type === 'inner' && !plan.nearest ? dropPadding(plan.right, condition) : plan.right,
  });
}

function typeUnder({ type, left, right }: Join, condition: Expression): JoinType {
  if (type !== 'left' && type !== 'right' && type !== 'full') return type;
  const padsLeft = type !== 'left' && !rejectsNulls(condition, idsOf(left));
  const padsRight = type !== 'right' && !rejectsNulls(condition, idsOf(right));
  if (padsLeft) return padsRight ? 'full' : 'right';
  return padsRight ? 'left' : 'inner';
}
