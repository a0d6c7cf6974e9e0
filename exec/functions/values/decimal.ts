/** Exact arithmetic on unscaled decimals. */
import { typeName } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import type { DecimalType } from '../../../planner/types.js';

/** The number `unscaled / 10^scale`. The scale may be negative. */
export interface Decimal {
  readonly unscaled: bigint;
  readonly scale: number;
}

const powers: bigint[] = [];

export function powerOfTen(exponent: number): bigint {
  return (powers[exponent] ??= 10n ** BigInt(exponent));
}

export function magnitudeOf(value: bigint): bigint {
  return value < 0n ? -value : value;
}

/** Rounds halves away from zero. */
export function divideHalfUp(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  if (2n * magnitudeOf(dividend % divisor) < magnitudeOf(divisor)) return quotient;
  return dividend < 0n === divisor < 0n ? quotient + 1n : quotient - 1n;
}

/** Divides, and rounds the quotient to a whole number. */
export type Divide = (dividend: bigint, divisor: bigint) => bigint;

/** Rounding further left than this gives zero for every number. */
const FEWEST_PLACES = -400;

export function divideHalfEven(dividend: bigint, divisor: bigint): bigint {
  const away = divideHalfUp(dividend, divisor);
  const isTie = (2n * dividend) % divisor === 0n && dividend % divisor !== 0n;
  return isTie && away % 2n !== 0n ? dividend / divisor : away;
}

export function roundDecimal(value: Decimal, places: number, divide: Divide): Decimal {
  const scale = Math.max(places, FEWEST_PLACES);
  return scale >= value.scale ? value : { unscaled: divide(value.unscaled, powerOfTen(value.scale - scale)), scale };
}

export function rescale(unscaled: bigint, from: number, to: number): bigint {
  if (to === from) return unscaled;
  return to > from ? unscaled * powerOfTen(to - from) : divideHalfUp(unscaled, powerOfTen(from - to));
}

/** Rounds a number of the given scale to a decimal type, and throws if it does not fit. */
export function fitDecimal(unscaled: bigint, scale: number, type: DecimalType): bigint {
  const rounded = rescale(unscaled, scale, type.scale);
  if (magnitudeOf(rounded) < powerOfTen(type.precision)) return rounded;
  throw new TsqlError('NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION', {
    message: `${printDecimal(unscaled, scale)} does not fit ${typeName(type)}.`,
    hint: 'Cast to a type with more digits before the point.',
  });
}

/** Plain digits, with no exponent. */
export function printDecimal(unscaled: bigint, scale: number): string {
  if (scale <= 0) return String(unscaled * powerOfTen(-scale));
  const digits = String(magnitudeOf(unscaled)).padStart(scale + 1, '0');
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** Reads `-1.5` or `1.5e3`. */
export function parseDecimal(text: string): Decimal | undefined {
  const match = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,9}))?$/i.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  return { unscaled: BigInt(sign + whole + fraction), scale: fraction.length - Number(exponent) };
}

/** The shortest decimal that identifies a double. Undefined for NaN and the infinities. */
export function doubleToDecimal(value: number): Decimal | undefined {
  return parseDecimal(String(value));
}

export function decimalToDouble(unscaled: bigint, scale: number): number {
  return Number(`${unscaled}e${-scale}`);
}
