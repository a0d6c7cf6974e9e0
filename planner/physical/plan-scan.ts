import { estimate } from '../optimizer/estimate.js';
import { conjuncts } from '../logical/expression.js';
import type { Filter, Scan } from '../logical/plan.js';
import { columnsReadBy } from '../logical/walk-expression.js';
import type { PlanningContext, Request } from './context.js';
import { isSmallScan } from './one-morsel.js';
import type { Operator } from './plan.js';

/** `top` is the scan, or a filter directly above it, which the scan then applies before it decodes other columns. */
export function planScan(scan: Scan, top: Scan | Filter, request: Request, context: PlanningContext): Operator {
  const filters = top.kind === 'filter' ? conjuncts(top.condition) : [];
  const runtimeFilters = request.filters.filter((filter) => scan.columns.some(({ id }) => id === filter.column.id));
  const read = columnsReadBy([...filters, ...runtimeFilters.map((filter) => filter.column)], new Set(request.needed));
  const operator = context.create({
    kind: 'scan',
    name: scan.table.name,
    columns: scan.columns.filter(({ id }) => request.needed.has(id)),
    reads: scan.columns
      .map((column, i) => ({ column, field: scan.fields[i] }))
      .filter(({ column }) => read.has(column.id)),
    filters,
    runtimeFilters,
    isOneMorsel: isSmallScan(scan, context),
    estimatedRows: estimate(top).rows,
  });
  context.tables.set(operator.id, scan.table);
  return operator;
}
