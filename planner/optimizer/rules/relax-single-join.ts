import { isTrue } from '../../logical/expression.js';
import { hasExactlyOneRow, matchesAtMostOnce } from '../plan-facts.js';
import type { Rule } from '../rule.js';

/**
 * A scalar subquery that cannot give two rows needs no check, and one that always gives a row needs no padding.
 * Left and inner joins are freer to move.
 */
export const relaxSingleJoin: Rule = {
  name: 'relaxSingleJoin',
  rewrite(plan) {
    if (plan.kind !== 'join' || plan.nearest) return plan;
    if (plan.type === 'single' && matchesAtMostOnce(plan)) return { ...plan, type: 'left' };
    if (plan.type === 'left' && isTrue(plan.condition) && hasExactlyOneRow(plan.right))
      return { ...plan, type: 'inner' };
    return plan;
  },
};
