/** `groupBy(…).pivot(…)`. Unlike SQL's PIVOT, it is told what to group by, and may pivot on any expression. */
import type * as syntax from '../../sql/syntax.js';
import type { QueryContext } from '../analysis.js';
import { bindExpression } from '../expression/bind.js';
import { pivotOver } from '../from/pivot.js';
import type { Relation } from '../relation.js';
import { Scope } from '../scope.js';
import { bindSelectOver, STAR } from '../select/select.js';

export function pivotBy(input: Relation, step: syntax.PivotStep, context: QueryContext): Relation {
  const { groups, column, aggregates } = step;
  const { plan, scope } = bindSelectOver(input, { kind: 'select', items: [STAR, ...groups] }, context);
  const key = bindExpression(column, { context, clause: 'PIVOT', scope: input.scope });
  const values = 'kind' in step.values ? context.analysis.statement.pivotValues.get(step.values)! : step.values;
  const kept = scope.visible.slice(input.scope.visible.length);
  return pivotOver({ plan, scope: new Scope(input.scope.visible) }, { key, kept, aggregates, values }, context);
}
