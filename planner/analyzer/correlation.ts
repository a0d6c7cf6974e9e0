/** Looks at the columns that expressions and plans read from outside themselves, subqueries included. */
import type { Column, ColumnId, Expression } from '../logical/expression.js';
import { outputOf, type Plan } from '../logical/plan.js';
import { operandsOf, rewriteExpression, someExpression } from '../logical/walk-expression.js';
import { expressionsOf, inputsOf, mapExpressions, rewritePlan } from '../logical/walk-plan.js';

/** Every mention of a column that the expression does not itself define. */
export function freeColumns(node: Expression): Column[] {
  if (node.kind === 'column') return [node];
  const free = operandsOf(node).flatMap(freeColumns);
  if (node.kind === 'subquery') return [...free, ...outerColumns(node.plan)];
  return node.kind === 'lambda' ? free.filter(({ id }) => !node.parameters.some((own) => own.id === id)) : free;
}

/** Every mention of a column that the plan does not produce. */
export function outerColumns(plan: Plan): Column[] {
  const produced = new Set<ColumnId>();
  const read: Column[][] = [];
  const visit = (node: Plan): void => {
    read.push(expressionsOf(node).flatMap(freeColumns));
    for (const input of inputsOf(node)) {
      visit(input);
      for (const column of outputOf(input)) produced.add(column.id);
    }
  };
  visit(plan);
  return read.flat().filter((column) => !produced.has(column.id));
}

/** Replaces columns inside subqueries too. */
export function replaceColumns(node: Expression, replacements: ReadonlyMap<ColumnId, Expression>): Expression {
  return rewriteExpression(node, (part) => {
    if (part.kind === 'column') return replacements.get(part.id) ?? part;
    if (part.kind !== 'subquery') return part;
    const replace = (inner: Expression): Expression => replaceColumns(inner, replacements);
    return { ...part, plan: rewritePlan(part.plan, (plan) => mapExpressions(plan, replace)) };
  });
}

/** The plans of the subqueries that stand in this node's own expressions. */
export function subqueryPlans(plan: Plan): Plan[] {
  const plans: Plan[] = [];
  for (const expression of expressionsOf(plan)) {
    someExpression(expression, (part) => {
      if (part.kind === 'subquery') plans.push(part.plan);
      return false;
    });
  }
  return plans;
}
