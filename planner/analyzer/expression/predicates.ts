/** Lowers AND, OR, IS, BETWEEN, IN, LIKE and CASE to the few forms that the rest of the engine knows. */
import { canCastImplicitly } from '../../coercion/cast-rules.js';
import { castTo, castToCommonType } from '../../coercion/cast.js';
import { isOrderable, typeName } from '../../coercion/type-classes.js';
import { TsqlError } from '../../errors.js';
import type { UnboundLambda } from '../../functions.js';
import { and, type Expression, FALSE, literal, newColumn, or, TRUE } from '../../logical/expression.js';
import { isVolatile, someExpression } from '../../logical/walk-expression.js';
import type * as syntax from '../../sql/syntax.js';
import { BOOLEAN, containsType, INT, STRING, type Value, VOID } from '../../types.js';
import type { Analysis } from '../analysis.js';
import { paddedAlike } from '../text-lengths.js';
import { bindExpression } from './bind.js';
import { bindArguments } from './calls.js';
import { constantValue } from './constants.js';
import type { Site } from './site.js';

export function bindConnective({ kind, operands }: syntax.Connective, site: Site): Expression {
  const { settings } = site.context.analysis;
  const parts = operands.map((node) => {
    const operand = bindExpression(node, site);
    if (canCastImplicitly(operand.type, BOOLEAN, settings)) return castTo(operand, BOOLEAN, settings);
    throw new TsqlError('DATATYPE_MISMATCH.BINARY_OP_DIFF_TYPES', {
      message: `${kind.toUpperCase()} takes BOOLEAN operands, but this one is ${typeName(operand.type)}.`,
      span: node.span,
    });
  });
  return kind === 'and' ? and(parts) : or(parts);
}

export function bindIs({ input: node, test, negated }: syntax.Is, site: Site): Expression {
  const { analysis } = site.context;
  const input = bindExpression(node, site);
  if (test === 'true' || test === 'false') {
    const holds = analysis.call('<=>', input, test === 'true' ? TRUE : FALSE);
    return negated ? analysis.call('not', holds) : holds;
  }
  if (test === 'unknown' && !canCastImplicitly(input.type, BOOLEAN, analysis.settings))
    throw notBoolean('IS UNKNOWN', input);
  return analysis.call(negated ? 'isnotnull' : 'isnull', input);
}

export function bindBetween({ input, low, high }: syntax.Between, site: Site): Expression {
  // Unlike the analysis's own calls, these do not pad a CHAR. Nor does Spark's BETWEEN.
  const { binding } = site.context.analysis;
  return withOperand(input, site, (operand) =>
    and([
      binding.call('>=', operand(), bindExpression(low, site)),
      binding.call('<=', operand(), bindExpression(high, site)),
    ]),
  );
}

export function bindInList(node: syntax.InList, site: Site): Expression {
  const { analysis } = site.context;
  const written = bindArguments(node.items, site);
  return withOperand(node.input, site, (operand) => {
    const first = operand();
    if (!isOrderable(first.type)) throw notOrderable('IN', first);
    // Unlike `=`, a common type would need the structs' fields to have the same names.
    if (containsType(first.type, ({ kind }) => kind === 'struct')) {
      return or(written.map((item) => analysis.call('=', operand(), item)));
    }
    const [input, ...items] = castToCommonType(
      paddedAlike([first, ...written], analysis.binding),
      'the values of IN',
      analysis.settings,
    );
    const values = items.map((item) => valueIfSafe(item, analysis));
    if (!values.includes(undefined)) return { kind: 'in', input, values: values as Value[], type: BOOLEAN };
    return or(items.map((item) => analysis.call('=', castTo(operand(), input.type, analysis.settings), item)));
  });
}

/** An item that fails must do so only if a row reaches it, which in a CASE none may. */
function valueIfSafe(item: Expression, analysis: Analysis): Value | undefined {
  try {
    return constantValue(item, analysis);
  } catch (error) {
    if (error instanceof TsqlError) return undefined;
    throw error;
  }
}

export function bindLike({ operator, input, pattern, escape }: syntax.Like, site: Site): Expression {
  const args = [bindExpression(input, site), bindExpression(pattern, site)];
  if (escape !== undefined) args.push(literal(escape, STRING));
  return site.context.analysis.call(operator, ...args);
}

export function bindQuantifiedLike(node: syntax.QuantifiedLike, site: Site): Expression {
  const { analysis } = site.context;
  return withOperand(node.input, site, (operand) => {
    const tests = node.patterns.map((pattern) => {
      const matches = analysis.call(node.operator, operand(), bindExpression(pattern, site));
      return node.negated ? analysis.call('not', matches) : matches;
    });
    return node.quantifier === 'all' ? and(tests) : or(tests);
  });
}

export function bindCase(node: syntax.Case, site: Site): Expression {
  const { analysis } = site.context;
  const build = (test: (when: Expression) => Expression): Expression => {
    const conditions = node.branches.map(({ when }) => test(bindExpression(when, site)));
    const written = node.branches.map(({ then }) => bindExpression(then, site));
    written.push(node.otherwise ? bindExpression(node.otherwise, site) : literal(null, VOID));
    const results = castToCommonType(written, 'the branches of CASE', analysis.settings);
    const branches = conditions.map((when, i) => ({ when, then: results[i] }));
    return { kind: 'case', branches, otherwise: results[branches.length], type: results[0].type };
  };
  if (node.operand)
    return withOperand(node.operand, site, (operand) => build((when) => analysis.call('=', operand(), when)));
  return build((when) => {
    if (when.type.kind !== 'boolean') throw notBoolean('WHEN', when);
    return when;
  });
}

/**
 * For a form that mentions its operand several times. A subquery is bound anew for each mention, so that no two plans
 * share column ids. A volatile operand must have one value in all of them, so it goes through a lambda.
 */
function withOperand(
  node: syntax.Expression,
  site: Site,
  build: (operand: () => Expression) => Expression,
): Expression {
  const { analysis } = site.context;
  const bound = bindExpression(node, site);
  if (!isVolatile(bound)) {
    const hasSubquery = someExpression(bound, ({ kind }) => kind === 'subquery');
    let mentions = 0;
    return build(() => (hasSubquery && mentions++ > 0 ? bindExpression(node, site) : bound));
  }
  const parameter = newColumn('value', bound.type);
  const body = build(() => parameter);
  const lambda: UnboundLambda = {
    kind: 'unboundLambda',
    arity: 1,
    bind: () => ({ kind: 'lambda', parameters: [parameter], body, type: body.type }),
  };
  return analysis.call('[]', analysis.call('transform', analysis.call('array', bound), lambda), literal(0, INT));
}

function notBoolean(construct: string, { type }: Expression): TsqlError {
  return new TsqlError('DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE', {
    message: `${construct} needs a BOOLEAN, but this value is ${typeName(type)}.`,
  });
}

export function notOrderable(construct: string, { type }: Expression): TsqlError {
  return new TsqlError('DATATYPE_MISMATCH.INVALID_ORDERING_TYPE', {
    message: `${construct} cannot compare values of type ${typeName(type)}.`,
  });
}
