/**
 * Turns every subquery and lateral join into plain joins, innermost first. Each is first a dependent join, whose right
 * side reads the left's columns; dependent-join.ts removes that dependence.
 */
import { notImplemented } from '../../errors.js';
import type { BindContext } from '../../functions.js';
import { extend, filter, named, select } from '../../logical/build.js';
import { and, conjuncts, newColumn, TRUE, type Expression, type Subquery } from '../../logical/expression.js';
import { outputOf, type Filter, type Join, type KeyPair, type Plan } from '../../logical/plan.js';
import { mapOperands, rewriteExpression, someExpression } from '../../logical/walk-expression.js';
import { expressionsOf, mapExpressions, mapInputs } from '../../logical/walk-plan.js';
import { BOOLEAN } from '../../types.js';
import { copyPlan } from '../copy-plan.js';
import { isCall, isStable } from '../expression-facts.js';
import { idsOf, readsWithSubqueries } from '../plan-facts.js';
import type { Rule } from '../rule.js';
import { inLeftForm } from '../rules/flip-right-join.js';
import { DependentJoins } from './dependent-join.js';
import { exposeOrder } from './expose-order.js';
import { splitFullJoin } from './split-full-join.js';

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

function hasSubquery(expression: Expression): boolean {
  return someExpression(expression, ({ kind }) => kind === 'subquery');
}

/** Joins keep no order, so rows that were sorted are sorted again. */
function rewriteReader(plan: Plan, context: BindContext): Plan {
  if (!('input' in plan)) return plan;
  const { plan: input, keys } = plan.kind === 'sort' ? { plan: plan.input, keys: [] } : exposeOrder(plan.input);
  const inOrder = (rows: Plan): Plan => (keys.length > 0 ? { kind: 'sort', input: rows, keys } : rows);
  if (plan.kind === 'filter') return inOrder(rewriteFilter({ ...plan, input }, context));
  const subqueries = new SubqueryJoins(input, context);
  const reader = mapExpressions(plan, (expression) => subqueries.replaceIn(expression)) as typeof plan;
  return { ...reader, input: inOrder(subqueries.plan) };
}

function rewriteFilter({ input, condition }: Filter, context: BindContext): Plan {
  const parts = conjuncts(condition);
  const plain = parts.filter((part) => !hasSubquery(part));
  const subqueries = new SubqueryJoins(filter(input, plain), context);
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

  const [left, right] = [new SubqueryJoins(plan.left, context), new SubqueryJoins(plan.right, context)];
  const replace = (node: Expression): Expression => {
    if (node.kind !== 'subquery') return mapOperands(node, replace);
    return (reads(node, plan.right) ? right : left).replaceIn(node);
  };
  const nearest = plan.nearest && { ...plan.nearest, right: right.replaceIn(plan.nearest.right) };
  return { ...(mapExpressions({ ...plan, nearest }, replace) as Join), left: left.plan, right: right.plan };
}

/** Joins subqueries to one input, one after another. */
class SubqueryJoins extends DependentJoins {
  private readonly results = new Map<Subquery, Expression>();

  /** Gives the expression with a column of `plan` in place of each subquery. */
  replaceIn(expression: Expression): Expression {
    return rewriteExpression(expression, (node) => {
      if (node.kind !== 'subquery') return node;
      const result = this.results.get(node) ?? this.valueOfSubquery(node);
      this.results.set(node, result);
      return result;
    });
  }

  filterBy(condition: Expression): void {
    const { test, isNegated } = withoutNegations(condition);
    if (test.kind !== 'subquery' || test.form === 'scalar') {
      const replaced = this.replaceInCondition(condition);
      this.plan = filter(this.plan, [replaced]);
    } else if (isNegated) this.join({ type: 'anti', ...this.threeValuedMatch(test) });
    else this.join({ type: 'semi', ...this.match(test) });
  }

  /** Under nothing but AND and OR, an unknown IN drops the row as a false one does, and is cheaper to find. */
  private replaceInCondition(node: Expression): Expression {
    if (node.kind === 'and' || node.kind === 'or') return mapOperands(node, (part) => this.replaceInCondition(part));
    return node.kind === 'subquery' && node.form === 'in' ? this.mark(this.match(node)) : this.replaceIn(node);
  }

  private valueOfSubquery(subquery: Subquery): Expression {
    if (subquery.form !== 'scalar') return this.mark(this.threeValuedMatch(subquery));
    const right = this.prepare(subquery);
    this.join({ type: 'single', right, condition: TRUE });
    return outputOf(right)[0];
  }

  private mark(match: Match): Expression {
    const mark = newColumn('found', BOOLEAN);
    this.join({ type: 'mark', mark, ...match });
    return mark;
  }

  private match(subquery: Subquery): Match {
    const { right, nullAware = [] } = this.threeValuedMatch(subquery);
    return { right, condition: and(nullAware.map((pair) => this.context.call('=', pair.left, pair.right))) };
  }

  private threeValuedMatch(subquery: Subquery): Match {
    const right = this.prepare(subquery);
    if (subquery.form === 'exists') return { right: forExistence(right), condition: TRUE };
    const pairs = outputOf(right).map((column, i): KeyPair => ({
      left: this.operand(subquery.operands[i]),
      right: column,
    }));
    return { right, condition: TRUE, nullAware: pairs };
  }

  /** A volatile operand is computed once for its row, and not once for each pair. */
  private operand(original: Expression): Expression {
    const expression = this.replaceIn(original);
    if (isStable(expression)) return expression;
    const item = named(expression);
    this.plan = extend(this.plan, [item]);
    return item.column;
  }

  /** One subquery can stand in several places, such as both comparisons of BETWEEN, and each needs its own ids. */
  private prepare({ plan }: Subquery): Plan {
    return copyPlan(visit(plan, this.context));
  }
}

type Match = Pick<Join, 'right' | 'condition' | 'nullAware'>;

function withoutNegations(condition: Expression): { test: Expression; isNegated: boolean } {
  if (!isCall(condition, 'not')) return { test: condition, isNegated: false };
  const { test, isNegated } = withoutNegations(condition.args[0]);
  return { test, isNegated: !isNegated };
}

/** Strips the nodes that cannot change whether there is a row. */
function forExistence(plan: Plan): Plan {
  const isIdle =
    plan.kind === 'project' ||
    plan.kind === 'sort' ||
    plan.kind === 'window' ||
    (plan.kind === 'limit' && plan.limit > 0 && plan.offset === 0) ||
    (plan.kind === 'aggregate' && plan.groups.length > 0);
  return isIdle ? forExistence(plan.input) : plan;
}
