import type { Plan } from '../../logical/plan.js';
import { expressionsOf, mapInputs } from '../../logical/walk-plan.js';
import { isFloating } from '../../types.js';
import { isStable } from '../expression-facts.js';
import type { Rule } from '../rule.js';

const ORDERLESS_AGGREGATES = new Set(['count', 'min', 'max', 'sum', 'avg']);

/** A sort is dropped under a node that does not depend on the order of its input and does not keep it. */
export const dropNeedlessSorts: Rule = {
  name: 'dropNeedlessSorts',
  rewrite: (plan) => visit(plan, 'needed'),
};

type Order = 'needed' | 'ignored';

function visit(plan: Plan, order: Order): Plan {
  if (plan.kind === 'sort' && order === 'ignored') return visit(plan.input, order);
  const below = orderBelow(plan, order);
  return mapInputs(plan, (input) => visit(input, below));
}

function orderBelow(plan: Plan, order: Order): Order {
  switch (plan.kind) {
    case 'project':
    case 'filter':
      return order === 'ignored' && expressionsOf(plan).every(isStable) ? 'ignored' : 'needed';
    case 'hint':
    case 'union':
      return order;
    case 'sort':
    case 'join':
      return 'ignored';
    case 'window':
      return plan.orderBy.length > 0 ? 'ignored' : 'needed';
    case 'aggregate': {
      const calls = plan.aggregates.map(({ expression }) => expression);
      return calls.every(({ name, type }) => ORDERLESS_AGGREGATES.has(name) && !isFloating(type))
        ? 'ignored'
        : 'needed';
    }
    default:
      return 'needed';
  }
}
