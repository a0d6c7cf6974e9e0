import { select } from '../../logical/build.js';
import { outputOf, type Join, type JoinType } from '../../logical/plan.js';
import type { Rule } from '../rule.js';

const LEFT_FORMS: Partial<Record<JoinType, JoinType>> = { right: 'left', rightSemi: 'semi', rightAnti: 'anti' };

/** A right join is a left join with its sides swapped, so the other rules know only left joins. */
export const flipRightJoin: Rule = {
  name: 'flipRightJoin',
  rewrite(plan) {
    if (plan.kind !== 'join') return plan;
    const flipped = inLeftForm(plan);
    return flipped === plan ? plan : select(flipped, outputOf(plan));
  },
};

/** The same rows, though perhaps with the columns in another order. */
export function inLeftForm(join: Join): Join {
  const type = LEFT_FORMS[join.type];
  return type ? { ...join, type, left: join.right, right: join.left } : join;
}
