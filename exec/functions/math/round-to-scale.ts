/** Rounding any kind of number to a given count of decimals, in any direction. */
import { boundedDecimalType, wholeDigits } from '../../../planner/coercion/decimal-types.js';
import { typeName } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import { type DataType, type DecimalType, isFloating, isInteger, DOUBLE, INT } from '../../../planner/types.js';
import { type Overload, t, takes } from '../define.js';
import {
  type Decimal,
  decimalToDouble,
  doubleToDecimal,
  fitDecimal,
  magnitudeOf,
  powerOfTen,
} from '../values/decimal.js';
import { fitsInteger, wrapInteger } from '../values/integers.js';

/** Divides by a positive number. How it treats the remainder is the direction of rounding. */
export type Division = (dividend: bigint, divisor: bigint) => bigint;

/** No number has a digit this far before the point, so rounding further changes nothing. */
const LEAST_SCALE = -400;

export function divideHalfEven(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  const twiceRemainder = 2n * magnitudeOf(dividend % divisor);
  if (twiceRemainder < divisor || (twiceRemainder === divisor && quotient % 2n === 0n)) return quotient;
  return dividend < 0n ? quotient - 1n : quotient + 1n;
}

export function roundDecimal(value: Decimal, decimals: number, divide: Division): Decimal {
  if (decimals >= value.scale) return value;
  const scale = Math.max(decimals, LEAST_SCALE);
  return { unscaled: divide(value.unscaled, powerOfTen(value.scale - scale)), scale };
}

function roundedType(type: DecimalType, decimals: number): DecimalType {
  const whole = wholeDigits(type) + 1;
  if (decimals < 0) return boundedDecimalType(Math.max(whole, 1 - decimals), 0);
  const scale = Math.min(type.scale, decimals);
  return boundedDecimalType(whole + scale, scale);
}

export function decimalRounding(
  input: t.Parameter<bigint, DecimalType>,
  decimalsParameter: t.Parameter<number>,
  divide: Division,
): Overload {
  return takes(input, decimalsParameter)
    .gives(([type], { constants }) => roundedType(type, Number(constants[1])))
    .prepare(({ types: [{ scale }], type }) => (unscaled, decimals) => {
      const rounded = roundDecimal({ unscaled, scale }, decimals, divide);
      return fitDecimal(rounded.unscaled, rounded.scale, type as DecimalType);
    });
}

/** The overloads of `f(number[, decimals])`, which keeps the number's kind of type. */
export function roundingOverloads(divide: Division): Overload[] {
  const decimalsParameter = t.optional(t.constant(t.int), 0);
  const floating = t.oneOf(t.double, t.group<number>('FLOAT', isFloating, DOUBLE));
  return [
    takes(floating, decimalsParameter)
      .gives(([type]) => type)
      .total()
      .compute((value, decimals) => {
        const exact = doubleToDecimal(value);
        if (!exact) return value;
        const { unscaled, scale } = roundDecimal(exact, decimals, divide);
        return decimalToDouble(unscaled, scale);
      }),
    takes(t.group<number | bigint>('integer', isInteger, INT), decimalsParameter)
      .gives(([type]) => type)
      .total(({ constants, settings }) => !settings.ansi || Number(constants[1]) >= 0)
      .prepare(({ type, settings }) => (value, decimals) => {
        const { unscaled, scale } = roundDecimal({ unscaled: BigInt(value), scale: 0 }, decimals, divide);
        const rounded = unscaled * powerOfTen(-scale);
        if (settings.ansi && !fitsInteger(rounded, type)) throw overflow(value, type);
        return wrapInteger(rounded, type);
      }),
    decimalRounding(t.exactly(t.decimal), decimalsParameter, divide),
  ];
}

function overflow(value: number | bigint, type: DataType): TsqlError {
  return new TsqlError('ARITHMETIC_OVERFLOW', {
    message: `${value} does not fit ${typeName(type)} once rounded.`,
    hint: 'Cast it to a wider type first.',
  });
}
