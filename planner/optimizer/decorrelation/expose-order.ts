import { extend, named } from '../../logical/build.js';
import type { SortKey } from '../../logical/expression.js';
import { passThrough, type Plan } from '../../logical/plan.js';

export interface Ordered {
  /** The same rows, with a column added for each key. */
  readonly plan: Plan;
  /** Empty if the rows are in no order. */
  readonly keys: readonly SortKey[];
}

/** Makes the order of sorted rows readable above the projections that hide it. */
export function exposeOrder(plan: Plan): Ordered {
  if (plan.kind === 'sort') {
    const items = plan.keys.map(({ expression }) => named(expression));
    const keys = plan.keys.map((key, i) => ({ ...key, expression: items[i].column }));
    return { plan: { ...plan, input: extend(plan.input, items), keys }, keys };
  }
  if (plan.kind !== 'project' && plan.kind !== 'filter' && plan.kind !== 'limit') return { plan, keys: [] };
  const { plan: input, keys } = exposeOrder(plan.input);
  if (keys.length === 0) return { plan, keys };
  if (plan.kind !== 'project') return { plan: { ...plan, input }, keys };
  const passed = keys.flatMap(({ expression }) => (expression.kind === 'column' ? passThrough(expression) : []));
  return { plan: { ...plan, input, items: [...plan.items, ...passed] }, keys };
}
