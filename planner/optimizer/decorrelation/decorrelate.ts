/**
 * Turns every subquery and lateral join into plain joins, innermost first. Each is first a dependent join, whose right
 * side reads the left's columns; dependent-join.ts removes that dependence.
 */
import { notImplemented } from '../../errors.js';
import type { BindContext } from '../../functions.js';
import { filter, select } from '../../logical/build.js';
import { conjuncts, TRUE, type Expression } from '../../logical/expression.js';
import { outputOf, type Filter, type Join, type Plan } from '../../logical/plan.js';
import { mapOperands, someExpression } from '../../logical/walk-expression.js';
import { expressionsOf, mapExpressions, mapInputs } from '../../logical/walk-plan.js';
import { idsOf, readsWithSubqueries } from '../plan-facts.js';
import type { Rule } from '../rule.js';
import { inLeftForm } from '../rules/flip-right-join.js';
import { DependentJoins } from './dependent-join.js';
import { exposeOrder } from './expose-order.js';
import { splitFullJoin } from './split-full-join.js';
import { hasSubquery, SubqueryJoins } from './subquery-joins.js';

export const decorrelate: Rule = {
  name: 'decorrelate',
  required: true,
  rewrite: visit,
};

function visit(original: Plan, context: BindContext): Plan {
  const plan = mapInputs(original, (input) => visit(input, context));
  if (plan.kind === 'join' && plan.lateral) return select(rewriteLateral(plan, context), outputOf(plan));
  if (!expressionsOf(plan).some(hasSubquery)) return plan;
  return select(plan.kind === 'join' ? rewriteJoin(plan, context) : rewriteReader(plan, context), outputOf(plan));
}

function subqueryJoins(input: Plan, context: BindContext): SubqueryJoins {
  return new SubqueryJoins(input, context, (plan) => visit(plan, context));
}

/** Joins keep no order, so rows that were sorted are sorted again. */
function rewriteReader(plan: Plan, context: BindContext): Plan {
  if (!('input' in plan)) return plan;
  const { plan: input, keys } = plan.kind === 'sort' ? { plan: plan.input, keys: [] } : exposeOrder(plan.input);
  const inOrder = (rows: Plan): Plan => (keys.length > 0 ? { kind: 'sort', input: rows, keys } : rows);
  if (plan.kind === 'filter') return inOrder(rewriteFilter({ ...plan, input }, context));
  const subqueries = subqueryJoins(input, context);
  const reader = mapExpressions(plan, (expression) => subqueries.replaceIn(expression)) as typeof plan;
  return { ...reader, input: inOrder(subqueries.plan) };
}

function rewriteFilter({ input, condition }: Filter, context: BindContext): Plan {
  const parts = conjuncts(condition);
  const plain = parts.filter((part) => !hasSubquery(part));
  const subqueries = subqueryJoins(filter(input, plain), context);
  for (const part of parts) if (hasSubquery(part)) subqueries.filterBy(part);
  return subqueries.plan;
}

function rewriteLateral(plan: Join, context: BindContext): Plan {
  const joins = new DependentJoins(plan.left, context);
  if (!hasSubquery(plan.condition)) joins.join({ ...plan, lateral: undefined });
  else joins.join({ type: plan.type, right: visit(filter(plan.right, [plan.condition]), context), condition: TRUE });
  return joins.plan;
}

/** A subquery in ON that reads one side is joined to that side. One that reads both needs the pairs. */
function rewriteJoin(original: Join, context: BindContext): Plan {
  const plan = inLeftForm(original);
  if (plan.type === 'inner' && !plan.nearest) {
    return rewriteFilter({ kind: 'filter', input: { ...plan, condition: TRUE }, condition: plan.condition }, context);
  }
  const reads = (node: Expression, side: Plan): boolean => readsWithSubqueries(node).some((id) => idsOf(side).has(id));
  const readsBoth = (node: Expression): boolean =>
    node.kind === 'subquery' && reads(node, plan.left) && reads(node, plan.right);
  if (someExpression(plan.condition, readsBoth)) {
    if (plan.nearest) throw notImplemented('a subquery that reads both sides of an ASOF join');
    const joinPairs = (half: Join): Plan => rewriteLateral(half, context);
    return plan.type === 'full' ? splitFullJoin(plan, joinPairs) : joinPairs(plan);
  }

  const [left, right] = [subqueryJoins(plan.left, context), subqueryJoins(plan.right, context)];
  const replace = (node: Expression): Expression => {
    if (node.kind !== 'subquery') return mapOperands(node, replace);
    return (reads(node, plan.right) ? right : left).resultOf(node);
  };
  const nearest = plan.nearest && { ...plan.nearest, right: right.replaceIn(plan.nearest.right) };
  return { ...(mapExpressions({ ...plan, nearest }, replace) as Join), left: left.plan, right: right.plan };
}
