/** Expressions whose value is needed during analysis: limits, paths, the rows of VALUES, the items of IN. */
import { TsqlError } from '../../errors.js';
import { type Expression, type Literal, literal } from '../../logical/expression.js';
import type * as syntax from '../../sql/syntax.js';
import { type DataType, isInteger, type Value } from '../../types.js';
import type { Analysis, QueryContext } from '../analysis.js';
import { bindExpression } from './bind.js';
import { siteWithoutColumns } from './site.js';

/** `subject` starts the message if the expression is not a constant. */
export function bindConstant(node: syntax.Expression, context: QueryContext, subject: string): Literal {
  const constant = context.analysis.binding.fold(bindExpression(node, siteWithoutColumns(context, 'a constant')));
  if (constant) return constant;
  throw new TsqlError('NON_FOLDABLE_ARGUMENT', { message: `${subject} must be a constant.`, span: node.span });
}

/** Undefined if the expression is not a constant. */
export function constantValue(expression: Expression, analysis: Analysis): Value | undefined {
  const isCastLiteral = expression.kind === 'cast' && expression.input.kind === 'literal';
  return ((isCastLiteral && widenNumber(expression.input, expression.type)) || analysis.binding.fold(expression))
    ?.value;
}

/** Long lists of numbers mix their types, and running a cast for each item would take seconds. */
function widenNumber({ value, type: from }: Literal, to: DataType): Literal | undefined {
  if (value === null || !(isInteger(from) || from.kind === 'decimal')) return undefined;
  const digits = BigInt(value as number | bigint);
  if (isInteger(from) && to.kind === 'bigint') return literal(digits, to);
  if (isInteger(from) && to.kind === 'double') return literal(Number(digits), to);
  const scale = from.kind === 'decimal' ? from.scale : 0;
  if (to.kind !== 'decimal' || to.scale < scale) return undefined;
  const unscaled = digits * 10n ** BigInt(to.scale - scale);
  return (unscaled < 0n ? -unscaled : unscaled) < 10n ** BigInt(to.precision) ? literal(unscaled, to) : undefined;
}
