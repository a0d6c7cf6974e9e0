import type { Limit, Plan } from '../../logical/plan.js';
import { mapSame, withSame } from '../../logical/walk-expression.js';
import { isStable } from '../expression-facts.js';
import { maxRowsOf } from '../plan-facts.js';
import type { Rule } from '../rule.js';

/**
 * A limit moves below a projection, where it may meet a sort. It is repeated on each input of a union, and on a side
 * of a join whose every row gives an output row.
 */
export const pushLimit: Rule = {
  name: 'pushLimit',
  rewrite(plan) {
    if (plan.kind !== 'limit') return plan;
    const { input, limit, offset } = plan;
    if (offset === 0 && maxRowsOf(input) <= limit) return input;
    const cap = (side: Plan): Plan => capped(side, limit + offset);
    switch (input.kind) {
      case 'limit':
        return merge(plan, input);
      case 'project':
        if (!input.items.every(({ expression }) => isStable(expression))) return plan;
        return { ...input, input: { ...plan, input: input.input } };
      case 'union':
        return withSame(plan, { input: withSame(input, { inputs: mapSame(input.inputs, cap) }) });
      case 'join':
        if (input.type !== 'left' && input.type !== 'mark') return plan;
        return withSame(plan, { input: withSame(input, { left: cap(input.left) }) });
      default:
        return plan;
    }
  },
};

function capped(input: Plan, limit: number): Plan {
  return maxRowsOf(input) <= limit ? input : { kind: 'limit', input, limit, offset: 0 };
}

function merge(upper: Limit, lower: Limit): Limit {
  const limit = Math.min(upper.limit, Math.max(0, lower.limit - upper.offset));
  return { ...lower, limit, offset: lower.offset + upper.offset };
}
