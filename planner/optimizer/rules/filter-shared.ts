import { byPosition, filter } from '../../logical/build.js';
import { isTrue, or, TRUE, type Column, type Expression } from '../../logical/expression.js';
import { outputOf, type Plan, type Shared } from '../../logical/plan.js';
import { substitute } from '../../logical/walk-expression.js';
import { inputsOf, rewritePlan } from '../../logical/walk-plan.js';
import { impliedOn } from '../conditions.js';
import { readsOf } from '../expression-facts.js';
import type { Rule } from '../rule.js';

interface Reader {
  readonly columns: readonly Column[];
  readonly condition: Expression;
}

/**
 * Shared rows that no reader wants need not be computed. If one reader asks for `year = 2001` and the other for
 * `year = 2002`, the shared plan gets `year = 2001 OR year = 2002`. Each reader keeps its own filter.
 */
export const filterShared: Rule = {
  name: 'filterShared',
  rewrite(plan) {
    const readers = new Map<Shared['key'], Reader[]>();
    findReaders(plan, TRUE, readers);
    if (readers.size === 0) return plan;
    return rewritePlan(plan, (node) => {
      if (node.kind !== 'shared') return node;
      const input = filter(node.input, wantedByAny(readers.get(node.key) ?? [], outputOf(node)));
      return input === node.input ? node : { ...node, input };
    });
  },
};

function findReaders(plan: Plan, condition: Expression, readers: Map<Shared['key'], Reader[]>): void {
  if (plan.kind === 'shared') {
    readers.set(plan.key, [...(readers.get(plan.key) ?? []), { columns: outputOf(plan), condition }]);
  }
  for (const input of inputsOf(plan)) findReaders(input, plan.kind === 'filter' ? plan.condition : TRUE, readers);
}

/** One condition for each column that every reader restricts, so that each can be pushed down on its own. */
function wantedByAny(readers: readonly Reader[], columns: readonly Column[]): Expression[] {
  if (readers.some(({ condition }) => isTrue(condition))) return [];
  const conditions = readers.map((reader) => substitute(reader.condition, byPosition(reader.columns, columns)));
  return readsOf(conditions[0]).map((id) => impliedOn(or(conditions), new Set([id])));
}
