/** Chooses the join that stands for each form of subquery. */
import type { BindContext } from '../../functions.js';
import { extend, filter, named } from '../../logical/build.js';
import { and, literal, newColumn, TRUE, type Expression, type Subquery } from '../../logical/expression.js';
import { outputOf, type Join, type Plan } from '../../logical/plan.js';
import { mapOperands, someExpression, type Rewrite } from '../../logical/walk-expression.js';
import { BOOLEAN } from '../../types.js';
import { copyPlan } from '../copy-plan.js';
import { isCall, isNullLiteral, isStable } from '../expression-facts.js';
import { simplifyNegation } from '../expression-rules/simplify-negation.js';
import { DependentJoins } from './dependent-join.js';
import { nullIsNeverInAnything, withLegacyCounts } from './legacy-switches.js';

type Match = Pick<Join, 'right' | 'condition' | 'nullAware'>;

export function hasSubquery(expression: Expression): boolean {
  return someExpression(expression, ({ kind }) => kind === 'subquery');
}

/** Joins subqueries to one input, one after another. */
export class SubqueryJoins extends DependentJoins {
  private readonly results = new Map<Subquery, Expression>();

  /** `decorrelate` frees a subquery's plan of the subqueries inside it. */
  constructor(
    input: Plan,
    context: BindContext,
    private readonly decorrelate: Rewrite<Plan>,
  ) {
    super(input, context);
  }

  filterBy(original: Expression): void {
    const condition = this.withNegationInside(original);
    const negated = isCall(condition, 'not') ? condition.args[0] : undefined;
    if (isTest(condition)) this.join({ type: 'semi', ...this.match(condition) });
    else if (negated && isTest(negated)) this.join({ type: 'anti', ...this.threeValuedMatch(negated) });
    else {
      const replaced = this.replaceIn(condition);
      this.plan = filter(this.plan, [replaced]);
    }
  }

  /**
   * Gives the expression with a column of `plan` in place of each subquery. Where the standard makes IN or NOT IN
   * unknown, Spark makes both false, unless the operand is the constant NULL.
   */
  replaceIn(original: Expression): Expression {
    const node = this.withNegationInside(original);
    if (isInOfValues(node)) return this.mark(this.match(node));
    if (isCall(node, 'not') && isInOfValues(node.args[0])) {
      return { ...node, args: [this.context.call('coalesce', this.resultOf(node.args[0]), TRUE)] };
    }
    return node.kind === 'subquery' ? this.resultOf(node) : mapOperands(node, (operand) => this.replaceIn(operand));
  }

  /** The subquery's value by the standard. */
  resultOf(subquery: Subquery): Expression {
    const result = this.results.get(subquery) ?? this.joinForValue(subquery);
    this.results.set(subquery, result);
    return result;
  }

  private joinForValue(subquery: Subquery): Expression {
    if (isInOfNull(subquery) && nullIsNeverInAnything(this.context.settings)) return literal(null, BOOLEAN);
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
    const nullAware = outputOf(right).map((column, i) => ({ left: this.operand(subquery.operands[i]), right: column }));
    return { right, condition: TRUE, nullAware };
  }

  /** A volatile operand is computed once for its row, and not once for each pair. */
  private operand(original: Expression): Expression {
    const expression = this.replaceIn(original);
    if (isStable(expression)) return expression;
    const item = named(expression);
    this.plan = extend(this.plan, [item]);
    return item.column;
  }

  /** One subquery can stand in several places of a plan, and each needs its own ids. */
  private prepare({ form, plan }: Subquery): Plan {
    return copyPlan(this.decorrelate(withLegacyCounts(form, plan, this.context.settings)));
  }

  /** Brings a NOT, or `= FALSE`, closer to the subquery that it negates. */
  private withNegationInside(node: Expression): Expression {
    if (isCall(node, '=')) {
      const [test, value] = node.args;
      if (isTest(test) && value.kind === 'literal' && value.value === false) return this.context.call('not', test);
    }
    const moved = isCall(node, 'not') && hasSubquery(node) ? simplifyNegation.rewrite(node, this.context) : node;
    return moved === node ? node : this.withNegationInside(moved);
  }
}

function isInOfNull({ operands }: Subquery): boolean {
  return operands.length === 1 && isNullLiteral(operands[0]);
}

function isTest(node: Expression): node is Subquery & { readonly form: 'exists' | 'in' } {
  return node.kind === 'subquery' && node.form !== 'scalar' && !isInOfNull(node);
}

function isInOfValues(node: Expression): node is Subquery & { readonly form: 'in' } {
  return isTest(node) && node.form === 'in' && !node.isStandard;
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
