/** The checks that `spark.sql.planChangeValidation` runs after every rule. */
import { sameColumns } from '../logical/build.js';
import type { ColumnId } from '../logical/expression.js';
import { outputOf, type Plan } from '../logical/plan.js';
import { someExpression } from '../logical/walk-expression.js';
import { expressionsOf, inputsOf } from '../logical/walk-plan.js';
import { formatType } from '../types.js';
import { memoize } from './memoize.js';
import { idsOf, outerColumnsOf } from './plan-facts.js';

/** What is wrong with a rewritten plan, in words that follow "a plan that". */
export function findFault(before: Plan, after: Plan): string | undefined {
  if (!sameColumns(outputOf(before), outputOf(after))) return 'has other output columns';
  const allowed = outerColumnsOf(before);
  const stray = [...outerColumnsOf(after)].find((id) => !allowed.has(id));
  return stray === undefined ? findNodeFault(after) : `reads column ${stray}, which nothing gives`;
}

/** Most of a rewritten plan was checked after an earlier rule. */
const isSound = memoize((plan: Plan): boolean => findNodeFault(plan) === undefined);

function findNodeFault(plan: Plan): string | undefined {
  if (expressionsOf(plan).some((part) => someExpression(part, ({ kind }) => kind === 'subquery'))) {
    return 'still has a subquery';
  }
  if (plan.kind === 'join' && plan.lateral) return 'still has a lateral join';
  if (plan.kind === 'join' && overlap(idsOf(plan.left), idsOf(plan.right))) return 'has a column on both join sides';
  if (plan.kind === 'union' && plan.inputs.some((input) => typesOf(input) !== typesOf(plan))) {
    return 'unites inputs of different types';
  }
  const faulty = inputsOf(plan).find((input) => !isSound(input));
  return faulty && findNodeFault(faulty);
}

function overlap(a: ReadonlySet<ColumnId>, b: ReadonlySet<ColumnId>): boolean {
  return [...a].some((id) => b.has(id));
}

function typesOf(plan: Plan): string {
  // Field names may differ between the inputs of a union.
  return outputOf(plan)
    .map(({ type }) => formatType(type).replace(/<.*/s, ''))
    .join();
}
