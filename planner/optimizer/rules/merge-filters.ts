import { filter } from '../../logical/build.js';
import { isTrue } from '../../logical/expression.js';
import { isStable } from '../expression-facts.js';
import type { Rule } from '../rule.js';

/** Two filters are one. The lower condition stays first, since it may guard the upper one against errors. */
export const mergeFilters: Rule = {
  name: 'mergeFilters',
  rewrite(plan) {
    if (plan.kind !== 'filter') return plan;
    const { input, condition } = plan;
    if (isTrue(condition)) return input;
    if (input.kind !== 'filter' || !isStable(condition) || !isStable(input.condition)) return plan;
    return filter(input.input, [input.condition, condition]);
  },
};
