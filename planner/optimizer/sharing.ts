/** Making and finding the uses of rows that are computed once. */
import type { Plan, Shared } from '../logical/plan.js';
import { inputsOf, somePlan } from '../logical/walk-plan.js';

/** The analyzer counts up from zero, so these count down. */
let lastKey = 0;

export function newSharedKey(): number {
  return --lastKey;
}

/** Copies of the result give the same rows, even if the plan is volatile. */
export function share(input: Plan): Plan {
  return isShareable(input) ? { kind: 'shared', key: newSharedKey(), input } : input;
}

/** The step of a recursion gives other rows in each round, so no part of it that reads them is computed once. */
export function isShareable(plan: Plan): boolean {
  const withoutOwnRecursions = (node: Plan): boolean =>
    node.kind === 'recursion'
      ? !somePlan(node, (part) => part.kind === 'recursionInput' && part.key !== node.key)
      : node.kind !== 'recursionInput' && inputsOf(node).every(withoutOwnRecursions);
  return withoutOwnRecursions(plan);
}

/** How often the rows of each key are read. Only one input of a key is run, so uses inside the others do not count. */
export function countUses(plan: Plan, uses = new Map<Shared['key'], number>()): Map<Shared['key'], number> {
  if (plan.kind === 'shared') {
    const earlier = uses.get(plan.key) ?? 0;
    uses.set(plan.key, earlier + 1);
    if (earlier > 0) return uses;
  }
  for (const input of inputsOf(plan)) countUses(input, uses);
  return uses;
}
