import { extend, noRows, select } from '../../logical/build.js';
import { conjuncts, FALSE, isTrue, literal, type Expression } from '../../logical/expression.js';
import { outputOf, type Join, type Plan } from '../../logical/plan.js';
import { isEmpty } from '../plan-facts.js';
import type { Rule } from '../rule.js';

/** Work on no rows is left out, and so is work whose rows a constant condition drops. */
export const propagateEmpty: Rule = {
  name: 'propagateEmpty',
  rewrite(plan) {
    if (plan.kind === 'join') return simplifyJoin(plan);
    if (plan.kind === 'union' && plan.inputs.some(isEmpty)) {
      const inputs = plan.inputs.filter((input) => !isEmpty(input));
      return inputs.length === 0 ? noRows(plan.columns) : { ...plan, inputs };
    }
    return givesNoRows(plan) ? noRows(outputOf(plan)) : plan;
  },
};

function givesNoRows(plan: Plan): boolean {
  if (plan.kind === 'filter' && neverHolds(plan.condition)) return true;
  if (plan.kind === 'limit' && plan.limit === 0) return true;
  if (plan.kind === 'aggregate' && plan.groups.length === 0) return false;
  return 'input' in plan && isEmpty(plan.input);
}

function neverHolds(condition: Expression): boolean {
  if (condition.kind === 'and') return conjuncts(condition).some(neverHolds);
  return condition.kind === 'literal' && !isTrue(condition);
}

function simplifyJoin(plan: Join): Plan {
  const { type, left, right, mark } = plan;
  if (!isEmpty(left) && !isEmpty(right) && !neverHolds(plan.condition)) return plan;
  const padded = (kept: Plan, missing: Plan): Plan => {
    const nulls = outputOf(missing).map((column) => ({ column, expression: literal(null, column.type) }));
    return select(extend(kept, nulls), outputOf(plan));
  };

  if (mark) return extend(left, [{ column: mark, expression: FALSE }]);
  switch (type) {
    case 'left':
    case 'single':
      return padded(left, right);
    case 'right':
      return padded(right, left);
    case 'full':
      if (isEmpty(left)) return padded(right, left);
      return isEmpty(right) ? padded(left, right) : plan;
    case 'anti':
      return left;
    case 'rightAnti':
      return right;
    default:
      return noRows(outputOf(plan));
  }
}
