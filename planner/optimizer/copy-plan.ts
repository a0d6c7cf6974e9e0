import { renew } from '../logical/build.js';
import type { Column, ColumnId } from '../logical/expression.js';
import { outputOf, type Item, type Plan } from '../logical/plan.js';
import { substitute } from '../logical/walk-expression.js';
import { inputsOf, mapExpressions, mapInputs } from '../logical/walk-plan.js';

/** The same plan under new column ids, so that it can stand in one query with the original. It has no subqueries. */
export function copyPlan(plan: Plan): Plan {
  const copies = new Map<ColumnId, Column>();
  const withCopiedInputs = mapInputs(plan, copyPlan);
  const newInputs = inputsOf(withCopiedInputs);
  inputsOf(plan).forEach((input, i) => {
    const columns = outputOf(newInputs[i]);
    outputOf(input).forEach(({ id }, position) => copies.set(id, columns[position]));
  });
  const node = mapExpressions(withCopiedInputs, (expression) => substitute(expression, copies));
  return renewOwnColumns(node, (column) => copies.get(column.id) ?? renew(column));
}

function renewOwnColumns(plan: Plan, copy: (column: Column) => Column): Plan {
  const copyItem = <T extends Item>(item: T): T => ({ ...item, column: copy(item.column) });
  switch (plan.kind) {
    case 'range':
      return { ...plan, column: renew(plan.column) };
    case 'project':
      return { ...plan, items: plan.items.map(copyItem) };
    case 'aggregate':
      return { ...plan, groups: plan.groups.map(copyItem), aggregates: plan.aggregates.map(copyItem) };
    case 'window':
      return { ...plan, functions: plan.functions.map(copyItem) };
    case 'join':
      return plan.mark ? { ...plan, mark: renew(plan.mark) } : plan;
    default:
      return 'columns' in plan ? { ...plan, columns: plan.columns.map(renew) } : plan;
  }
}
