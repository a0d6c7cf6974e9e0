import { extend, filter } from '../../logical/build.js';
import { conjuncts, literal, type Expression } from '../../logical/expression.js';
import { outputOf, type Join } from '../../logical/plan.js';
import { isCall, rejectsNulls } from '../expression-facts.js';
import { idsOf } from '../plan-facts.js';
import type { Rule } from '../rule.js';

/** In `a LEFT JOIN b ON a.k = b.k WHERE b.k IS NULL`, no matched row has a NULL key: only unmatched rows are left. */
export const leftJoinToAnti: Rule = {
  name: 'leftJoinToAnti',
  rewrite(plan) {
    if (plan.kind !== 'filter') return plan;
    const { input, condition } = plan;
    if (input.kind !== 'join' || input.type !== 'left' || input.nearest) return plan;
    if (!conjuncts(condition).some((part) => dropsMatches(part, input))) return plan;
    const nulls = outputOf(input.right).map((column) => ({ column, expression: literal(null, column.type) }));
    return filter(extend({ ...input, type: 'anti' }, nulls), [condition]);
  },
};

function dropsMatches(condition: Expression, join: Join): boolean {
  if (!isCall(condition, 'isnull')) return false;
  const [tested] = condition.args;
  return (
    tested.kind === 'column' && idsOf(join.right).has(tested.id) && rejectsNulls(join.condition, new Set([tested.id]))
  );
}
