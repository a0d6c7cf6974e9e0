import type { Plan } from '../../logical/plan.js';
import { rewritePlan, somePlan } from '../../logical/walk-plan.js';
import { hasVolatileCall } from '../plan-facts.js';
import type { Rule } from '../rule.js';
import { countUses } from '../sharing.js';

const CHEAP_KINDS = new Set<Plan['kind']>(['scan', 'values', 'range', 'project', 'filter', 'union', 'hint']);

/**
 * Keeping rows for later costs memory, and keeps each reader's filters from reaching the scans. It does not pay for
 * rows that are read once, or that are as cheap to compute again and sure to come out the same.
 */
export const inlineShared: Rule = {
  name: 'inlineShared',
  rewrite(plan) {
    const uses = countUses(plan);
    if (uses.size === 0) return plan;
    return rewritePlan(plan, (node) =>
      node.kind === 'shared' && (uses.get(node.key) === 1 || isCheap(node.input)) ? node.input : node,
    );
  },
};

function isCheap(plan: Plan): boolean {
  return !somePlan(plan, ({ kind }) => !CHEAP_KINDS.has(kind)) && !hasVolatileCall(plan);
}
