import { constantComparisonOf, type Operator } from '../../logical/comparison.js';
import { literal, type Cast, type Expression } from '../../logical/expression.js';
import type { DataType, Value } from '../../types.js';
import type { Rule } from '../rule.js';

/**
 * A cast that keeps every value and their order can be applied, in reverse, to the constant that it is compared with.
 * `CAST(i AS DECIMAL(11,1)) > 2.5` is `i > 2`, which is cheaper and lets a scan skip row groups.
 */
export const unwrapCast: Rule<Expression> = {
  name: 'unwrapCast',
  rewrite(node, context) {
    if (node.kind === 'in' && node.input.kind === 'cast') {
      const cast = node.input;
      const values = node.values.map((value) => (value === null ? null : narrow(value, cast, '=')));
      return values.every((value) => value !== undefined) ? { ...node, input: cast.input, values } : node;
    }
    const comparison = constantComparisonOf(node);
    if (comparison?.operand.kind !== 'cast') return node;
    const { input } = comparison.operand;
    const value = narrow(comparison.value, comparison.operand, comparison.operator);
    return value === undefined ? node : context.call(comparison.operator, input, literal(value, input.type));
  },
};

/** A type whose values are the multiples of `10^-scale` from `-largest` to `largest`, give or take one. */
interface Grid {
  readonly scale: number;
  readonly largest: bigint;
}

const INTEGER_BITS: Partial<Record<DataType['kind'], number>> = { tinyint: 8, smallint: 16, int: 32, bigint: 64 };

function gridOf(type: DataType): Grid | undefined {
  if (type.kind === 'decimal') return { scale: type.scale, largest: 10n ** BigInt(type.precision) - 1n };
  const bits = INTEGER_BITS[type.kind];
  return bits ? { scale: 0, largest: 2n ** BigInt(bits - 1) - 1n } : undefined;
}

/** The value of the cast's input type that compares under `operator` as `value` does, if there is one. */
function narrow(value: Value, { input, type }: Cast, operator: Operator): Value | undefined {
  const [from, to] = [gridOf(input.type), gridOf(type)];
  if (!from || !to || to.scale < from.scale) return undefined;
  if (typeof value !== 'number' && typeof value !== 'bigint') return undefined;
  const step = 10n ** BigInt(to.scale - from.scale);
  if (from.largest * step > to.largest) return undefined;

  const rounded = divide(BigInt(value), step, operator);
  if (rounded === undefined || rounded > from.largest || rounded < -from.largest) return undefined;
  return input.type.kind === 'bigint' || input.type.kind === 'decimal' ? rounded : Number(rounded);
}

function divide(value: bigint, step: bigint, operator: Operator): bigint | undefined {
  if (value % step === 0n) return value / step;
  const floor = value / step - (value < 0n ? 1n : 0n);
  if (operator === '>' || operator === '<=') return floor;
  return operator === '>=' || operator === '<' ? floor + 1n : undefined;
}
