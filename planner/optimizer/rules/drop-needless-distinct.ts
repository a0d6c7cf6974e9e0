import { project } from '../../logical/build.js';
import type { Aggregate, Plan } from '../../logical/plan.js';
import { mapSame, withSame } from '../../logical/walk-expression.js';
import { expressionsOf } from '../../logical/walk-plan.js';
import { isStable } from '../expression-facts.js';
import { isUniqueOn, plainColumnIds } from '../plan-facts.js';
import type { Rule } from '../rule.js';

/**
 * DISTINCT does nothing to rows that are already unique. Nor does it matter under another DISTINCT, or on the right of
 * a semi, anti or mark join, which only ask whether a match exists.
 */
export const dropNeedlessDistinct: Rule = {
  name: 'dropNeedlessDistinct',
  rewrite(plan) {
    if (plan.kind === 'join' && (plan.type === 'semi' || plan.type === 'anti' || plan.type === 'mark')) {
      return isStable(plan.condition) ? withSame(plan, { right: allowingRepeats(plan.right) }) : plan;
    }
    if (!isDistinct(plan)) return plan;
    if (isUniqueOn(plan.input, plainColumnIds(expressionsOf(plan)))) return project(plan.input, plan.groups);
    return expressionsOf(plan).every(isStable) ? withSame(plan, { input: allowingRepeats(plan.input) }) : plan;
  },
};

function isDistinct(plan: Plan): plan is Aggregate {
  return plan.kind === 'aggregate' && plan.aggregates.length === 0 && plan.groups.length > 0;
}

function allowingRepeats(plan: Plan): Plan {
  if (plan.kind === 'union') return withSame(plan, { inputs: mapSame(plan.inputs, allowingRepeats) });
  if (plan.kind === 'project' && expressionsOf(plan).every(isStable)) {
    return withSame(plan, { input: allowingRepeats(plan.input) });
  }
  return isDistinct(plan) ? project(plan.input, plan.groups) : plan;
}
