import { definitionsOf, isPassThrough, sameColumns } from '../../logical/build.js';
import type { ColumnId, Expression } from '../../logical/expression.js';
import { columnsOf, outputOf, type Item, type Plan } from '../../logical/plan.js';
import { operandsOf, substitute } from '../../logical/walk-expression.js';
import { expressionsOf, mapExpressions } from '../../logical/walk-plan.js';
import { isStable, sizeOf } from '../expression-facts.js';
import type { Rule } from '../rule.js';

/** Keeps a long chain of projections from becoming one expression too deep to walk. */
const LARGEST_INLINED = 200;

/** A projection is merged into the projection above it, unless that would compute something twice. */
export const mergeProjects: Rule = {
  name: 'mergeProjects',
  rewrite(plan) {
    if (plan.kind !== 'project') return plan;
    const { input, items } = plan;
    if (input.kind === 'project' && canInline(input.items, plan)) {
      const definitions = definitionsOf(input.items);
      return mapExpressions({ ...plan, input: input.input }, (expression) => substitute(expression, definitions));
    }
    return items.every(isPassThrough) && sameColumns(columnsOf(items), outputOf(input)) ? input : plan;
  },
};

function canInline(items: readonly Item[], reader: Plan): boolean {
  const computed = items.filter(({ expression }) => expression.kind !== 'column' && expression.kind !== 'literal');
  if (computed.length === 0) return true;
  const uses = new Map<ColumnId, number>();
  for (const expression of expressionsOf(reader)) countReads(expression, 1, uses);
  return computed.every(({ column, expression }) => {
    const count = uses.get(column.id) ?? 0;
    return count === 0 || (count === 1 && isStable(expression) && sizeOf(expression) <= LARGEST_INLINED);
  });
}

function countReads(node: Expression, times: number, uses: Map<ColumnId, number>): void {
  if (node.kind === 'column') uses.set(node.id, (uses.get(node.id) ?? 0) + times);
  else for (const operand of operandsOf(node)) countReads(operand, node.kind === 'lambda' ? Infinity : times, uses);
}
