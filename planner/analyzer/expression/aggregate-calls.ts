/** Binds calls of aggregate functions. Each is handed to the query that computes it, and leaves a column behind. */
import { isOrderable, typeName } from '../../coercion/type-classes.js';
import { atSpan, internalError, TsqlError } from '../../errors.js';
import { type FunctionSignature, gathersInOrder } from '../../functions.js';
import type { AggregateCall, Column, Expression, SortKey } from '../../logical/expression.js';
import { isVolatile } from '../../logical/walk-expression.js';
import type * as syntax from '../../sql/syntax.js';
import { freeColumns } from '../correlation.js';
import { bindExpression } from './bind.js';
import { applyFunction, bindArguments, unsupportedClause } from './calls.js';
import { notOrderable } from './predicates.js';
import { searchOuter } from './references.js';
import type { Clause, Site } from './site.js';

const IGNORING_NULLS = ['first', 'last', 'any_value', 'nth_value', 'lag', 'lead'];
/** These take what they aggregate from WITHIN GROUP, and get it as their first argument. */
const DISTRIBUTION_FUNCTIONS = ['percentile_cont', 'percentile_disc', 'mode'];

const MISPLACED_CODES: Partial<Record<Clause, string>> = {
  WHERE: 'INVALID_WHERE_CONDITION',
  'GROUP BY': 'GROUP_BY_AGGREGATE',
  VALUES: 'INVALID_INLINE_TABLE.CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE',
  FILTER: 'INVALID_AGGREGATE_FILTER.CONTAINS_AGGREGATE',
  'an aggregate function': 'NESTED_AGGREGATE_FUNCTION',
};

export function bindAggregateCall(signature: FunctionSignature, node: syntax.Call, site: Site): Expression {
  const inner: Site = { ...site, clause: 'an aggregate function', aggregates: undefined, windows: undefined };
  const call = applyAggregate(signature, node, inner);
  if (!call.args.some(isVolatile)) return handOver(call, site);
  throw new TsqlError('AGGREGATE_FUNCTION_WITH_NONDETERMINISTIC_EXPRESSION', {
    message: `The argument of ${node.name} changes from one evaluation to the next.`,
    hint: 'Compute it in a subquery.',
  });
}

/** Binds the function with DISTINCT, FILTER, IGNORE NULLS and WITHIN GROUP. */
export function applyAggregate(signature: FunctionSignature, node: syntax.Call, site: Site): AggregateCall {
  const ignoreNulls = node.nulls === 'ignore';
  if (ignoreNulls && !IGNORING_NULLS.includes(signature.name)) throw unsupportedClause(node, 'IGNORE NULLS');
  const bound = applyFunction(signature, { ...node, args: argumentsWithOrder(signature, node) }, site);
  if (bound.kind !== 'aggregate') throw internalError(`${node.name} did not bind to an aggregate.`);
  const { distinct, span } = node;
  const filter = node.filter && bindFilter(node.filter, { ...site, clause: 'FILTER' });
  const orderBy = node.withinGroup?.map((item) => bindSortKey(item, site));
  const call = {
    ...bound,
    distinct: distinct || bound.distinct,
    filter,
    orderBy,
    ignoreNulls: ignoreNulls || bound.ignoreNulls,
    span,
  };
  if (distinct && orderBy) requireOrderedByArgument(call, site);
  return call;
}

function argumentsWithOrder({ name }: FunctionSignature, node: syntax.Call): readonly syntax.Expression[] {
  const { args, withinGroup } = node;
  if (!DISTRIBUTION_FUNCTIONS.includes(name)) {
    if (withinGroup && !gathersInOrder(name)) throw unsupportedClause(node, 'WITHIN GROUP');
    return args;
  }
  if (node.distinct) throw misusedWithinGroup('DISTINCT_UNSUPPORTED', `${name} takes no DISTINCT.`);
  if (name === 'mode' && args.length > 0) {
    if (withinGroup)
      throw misusedWithinGroup('WRONG_NUM_ORDERINGS', 'mode takes an argument or WITHIN GROUP, not both.');
    return args;
  }
  if (!withinGroup) throw misusedWithinGroup('WITHIN_GROUP_MISSING', `${name} needs WITHIN GROUP (ORDER BY …).`);
  if (withinGroup.length !== 1) throw misusedWithinGroup('WRONG_NUM_ORDERINGS', `${name} orders by one expression.`);
  return [withinGroup[0].expression, ...args];
}

function requireOrderedByArgument({ name, args, orderBy = [] }: AggregateCall, { context }: Site): void {
  const { equivalence } = context.analysis;
  if (orderBy.every((key) => equivalence.keyOf(key.expression) === equivalence.keyOf(args[0]))) return;
  throw misusedWithinGroup('MISMATCH_WITH_DISTINCT_INPUT', `With DISTINCT, ${name} can order only by its argument.`);
}

function misusedWithinGroup(fault: string, message: string): TsqlError {
  return new TsqlError(`INVALID_WITHIN_GROUP_EXPRESSION.${fault}`, { message });
}

function bindFilter(node: syntax.Expression, site: Site): Expression {
  const condition = bindExpression(node, site);
  const { span } = node;
  if (condition.type.kind !== 'boolean') {
    const message = `FILTER needs a BOOLEAN condition, but this one is ${typeName(condition.type)}.`;
    throw new TsqlError('INVALID_AGGREGATE_FILTER.NOT_BOOLEAN', { message, span });
  }
  if (!isVolatile(condition)) return condition;
  const message = 'The condition of FILTER changes from one evaluation to the next.';
  throw new TsqlError('INVALID_AGGREGATE_FILTER.NON_DETERMINISTIC', { message, span });
}

export function bindSortKey(item: syntax.SortItem, site: Site): SortKey {
  return sortKey(bindExpression(item.expression, site), item);
}

export function sortKey(expression: Expression, { descending, nulls, span }: syntax.SortItem): SortKey {
  return atSpan(span, () => {
    if (!isOrderable(expression.type)) throw notOrderable('ORDER BY', expression);
    return { expression, descending, nullsFirst: nulls ? nulls === 'first' : !descending };
  });
}

/** An aggregate that reads only columns of an outer query belongs to that query. */
function handOver(call: AggregateCall, site: Site): Column {
  const columns = freeColumns(call);
  const outer = columns.filter(({ id }) => site.context.outer?.read.has(id));
  if (columns.some(({ id }) => site.parameters?.some((parameter) => parameter.id === id))) {
    const message = 'An aggregate function cannot read the parameter of a lambda around it.';
    throw new TsqlError('UNSUPPORTED_EXPR_FOR_OPERATOR', { message });
  }
  if (outer.length === 0) {
    if (!site.aggregates) throw misplacedAggregate(site.clause);
    return site.aggregates.add(call);
  }
  if (outer.length < columns.length) {
    throw new TsqlError('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.AGGREGATE_FUNCTION_MIXED_OUTER_LOCAL_REFERENCES', {
      message: "An aggregate function cannot mix a subquery's own columns with those of the query around it.",
    });
  }
  const isInCondition = site.clause === 'WHERE' || site.clause === 'HAVING';
  const placed = searchOuter(site.context, ({ scope, aggregates }) =>
    isInCondition && aggregates && outer.every(({ id }) => scope.has(id)) ? [aggregates.add(call)] : undefined,
  );
  if (placed) return placed[0] as Column;
  throw new TsqlError('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE', {
    message: "An aggregate of an outer query's columns can stand only in a subquery's condition, under HAVING.",
  });
}

export function misplacedAggregate(clause: Clause): TsqlError {
  const place = clause === 'ORDER BY' ? 'the ORDER BY of a query without groups' : clause;
  return new TsqlError(MISPLACED_CODES[clause] ?? 'UNSUPPORTED_EXPR_FOR_OPERATOR', {
    message: `An aggregate function cannot stand in ${place}.`,
    hint: clause === 'WHERE' ? 'Filter groups with HAVING.' : 'Compute it in a subquery.',
  });
}

/** `grouping(a)` and `grouping_id()`. */
export function bindGroupingCall(node: syntax.Call, site: Site): Expression {
  if (!site.aggregates) throw misplacedGrouping();
  if (node.name === 'grouping' && node.args.length !== 1) {
    throw new TsqlError('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', { message: 'grouping takes one argument.' });
  }
  const args = bindArguments(node.args, { ...site, clause: 'an aggregate function', aggregates: undefined });
  return site.aggregates.addGroupingCall(node, args);
}

export function misplacedGrouping(): TsqlError {
  return new TsqlError('UNSUPPORTED_GROUPING_EXPRESSION', {
    message:
      'grouping() and grouping_id() describe the groups of ROLLUP, CUBE or GROUPING SETS, and there are none here.',
  });
}
