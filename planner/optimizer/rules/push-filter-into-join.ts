import { filter } from '../../logical/build.js';
import { and } from '../../logical/expression.js';
import { splitConditions } from '../conditions.js';
import { isStable, readsOnly } from '../expression-facts.js';
import { followsLeft, idsOf } from '../plan-facts.js';
import type { Rule } from '../rule.js';

/**
 * A filter above an inner join is part of its condition. Above other joins, only what reads the left side alone can
 * move: a right row dropped early would leave a padded row in its place.
 */
export const pushFilterIntoJoin: Rule = {
  name: 'pushFilterIntoJoin',
  rewrite(plan) {
    if (plan.kind !== 'filter' || plan.input.kind !== 'join') return plan;
    const join = plan.input;
    if (!followsLeft(join.type) || !isStable(join.condition)) return plan;
    const isPlainInner = join.type === 'inner' && !join.nearest;
    const { moved, kept } = splitConditions(
      plan.condition,
      (part) => isPlainInner || readsOnly(part, idsOf(join.left)),
    );
    if (moved.length === 0) return plan;
    if (isPlainInner) return filter({ ...join, condition: and([join.condition, ...moved]) }, kept);
    return filter({ ...join, left: filter(join.left, moved) }, kept);
  },
};
