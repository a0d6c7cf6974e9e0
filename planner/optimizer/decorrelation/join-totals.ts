import type { BindContext } from '../../functions.js';
import { extend, join, named, noRows } from '../../logical/build.js';
import { literal, TRUE, type AggregateCall, type Expression } from '../../logical/expression.js';
import { outputOf, type Aggregate, type Item, type Plan } from '../../logical/plan.js';
import { copyPlan } from '../copy-plan.js';

const NULL_OF_NO_ROWS = new Set(['sum', 'avg', 'min', 'max', 'first', 'last', 'any_value']);

/**
 * Adds to each outer row the aggregates of its group. A row with no group gets what each aggregate gives for no rows,
 * and that is not always the NULL of a left join: a count is 0.
 */
export function joinTotals(
  outer: Plan,
  grouped: Aggregate,
  conditions: readonly Expression[],
  context: BindContext,
): Plan {
  const needsRepair = ({ expression }: Item<AggregateCall>): boolean => !NULL_OF_NO_ROWS.has(expression.name);
  const broken = grouped.aggregates.filter(needsRepair);
  const raw = broken.map(({ column, expression }) => named(expression, column.name));
  const right = { ...grouped, aggregates: [...grouped.aggregates.filter((item) => !needsRepair(item)), ...raw] };
  const repaired = (repair: (value: Expression, i: number) => Expression): Item[] =>
    broken.map(({ column }, i) => ({ column, expression: repair(raw[i].column, i) }));

  if (broken.every(({ expression }) => expression.name === 'count')) {
    const counts = repaired((count) => context.call('coalesce', count, literal(0n, count.type)));
    return extend(join('left', outer, right, conditions), counts);
  }

  const found = named(TRUE, 'found');
  const ofNoRows = copyPlan({ ...grouped, input: noRows(outputOf(grouped.input)), groups: [], aggregates: raw });
  const defaults = outputOf(ofNoRows);
  return extend(
    join('inner', join('left', outer, extend(right, [found]), conditions), ofNoRows),
    repaired((then, i) => ({
      kind: 'case',
      branches: [{ when: found.column, then }],
      otherwise: defaults[i],
      type: then.type,
    })),
  );
}
