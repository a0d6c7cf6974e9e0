import { filter } from '../../logical/build.js';
import { and, isTrue } from '../../logical/expression.js';
import { splitConditions } from '../conditions.js';
import { readsOnly } from '../expression-facts.js';
import { followsLeft, idsOf } from '../plan-facts.js';
import type { Rule } from '../rule.js';

/** A part of ON that reads one side filters that side, unless the join keeps that side's unmatched rows. */
export const pushJoinCondition: Rule = {
  name: 'pushJoinCondition',
  rewrite(plan) {
    if (plan.kind !== 'join' || !followsLeft(plan.type) || isTrue(plan.condition)) return plan;
    const dropsLeftRows = plan.type === 'inner' || plan.type === 'semi';
    const left = splitConditions(plan.condition, (part) => dropsLeftRows && readsOnly(part, idsOf(plan.left)));
    const right = splitConditions(and(left.kept), (part) => readsOnly(part, idsOf(plan.right)));
    if (left.moved.length === 0 && right.moved.length === 0) return plan;
    return {
      ...plan,
      left: filter(plan.left, left.moved),
      right: filter(plan.right, right.moved),
      condition: and(right.kept),
    };
  },
};
