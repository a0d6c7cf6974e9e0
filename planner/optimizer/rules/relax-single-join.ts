import { join, ONE_ROW } from '../../logical/build.js';
import { isTrue } from '../../logical/expression.js';
import { hasExactlyOneRow, matchesAtMostOnce } from '../plan-facts.js';
import type { Rule } from '../rule.js';

/**
 * A scalar subquery that cannot give two rows needs no check, and one that always gives a row needs no padding. An
 * uncorrelated one is checked and padded once, on its own. Left and inner joins are freer to move.
 */
export const relaxSingleJoin: Rule = {
  name: 'relaxSingleJoin',
  rewrite(plan) {
    if (plan.kind !== 'join' || plan.nearest) return plan;
    const { type, left, right, condition } = plan;
    if (type === 'single' && matchesAtMostOnce(plan)) return { ...plan, type: 'left' };
    if (!isTrue(condition)) return plan;
    if (type === 'single' && left.kind !== 'values') return join('inner', left, { ...plan, left: ONE_ROW });
    return type === 'left' && hasExactlyOneRow(right) ? { ...plan, type: 'inner' } : plan;
  },
};
