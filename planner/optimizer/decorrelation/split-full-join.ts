import { extend, named, select } from '../../logical/build.js';
import { literal } from '../../logical/expression.js';
import { outputOf, type Join, type Plan } from '../../logical/plan.js';
import { copyPlan } from '../copy-plan.js';
import { share } from '../sharing.js';

/**
 * A full join is a left join and the right rows that match nothing. Both can be lateral, which a full join cannot.
 * `rewrite` frees each half of its subqueries, after which it can be copied.
 */
export function splitFullJoin(plan: Join, rewrite: (half: Join) => Plan): Plan {
  const [left, right] = [share(plan.left), share(plan.right)];
  const matched = rewrite({ ...plan, type: 'left', left, right });
  const unmatched = rewrite({ ...plan, type: 'anti', left: right, right: left });
  const columns = outputOf(plan);
  const nulls = outputOf(left).map(({ name, type }) => named(literal(null, type), name));
  const padded = select(extend(unmatched, nulls), [...nulls.map(({ column }) => column), ...outputOf(right)]);
  return { kind: 'union', columns, inputs: [copyPlan(select(matched, columns)), copyPlan(padded)] };
}
