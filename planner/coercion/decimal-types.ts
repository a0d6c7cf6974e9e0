/** Spark's rules for the precision and scale of decimal results. */
import type { Expression } from '../logical/expression.js';
import type { Settings } from '../settings.js';
import { isOn } from '../switches.js';
import { type DataType, type DecimalType, decimalType, isInteger, MAX_PRECISION } from '../types.js';

/** A result that would pass 38 digits gives up fractional digits, but keeps at least this many. */
const MIN_ADJUSTED_SCALE = 6;

/** The decimal type that stands for a numeric type. Any other type gets Spark's default. */
export function asDecimalType(type: DataType): DecimalType {
  switch (type.kind) {
    case 'decimal':
      return type;
    case 'tinyint':
      return decimalType(3, 0);
    case 'smallint':
      return decimalType(5, 0);
    case 'int':
      return decimalType(10, 0);
    case 'bigint':
      return decimalType(20, 0);
    case 'float':
      return decimalType(14, 7);
    case 'double':
      return decimalType(30, 15);
    default:
      return decimalType(MAX_PRECISION, 18);
  }
}

/** The type of an operand whose partner has type `other`: next to a decimal, `100` is a DECIMAL(3,0). */
export function decimalOperandType(operand: Expression, other: DataType): DataType {
  if (other.kind !== 'decimal' || !isInteger(operand.type)) return operand.type;
  if (operand.kind !== 'literal' || operand.value === null || operand.type.kind === 'tinyint') {
    return asDecimalType(operand.type);
  }
  return decimalType(String(operand.value).replace('-', '').length, 0);
}

export function boundedDecimalType(precision: number, scale: number): DecimalType {
  return decimalType(Math.min(precision, MAX_PRECISION), Math.min(scale, MAX_PRECISION));
}

export function wholeDigits({ precision, scale }: DecimalType): number {
  return precision - scale;
}

export function widerDecimalType(a: DecimalType, b: DecimalType): DecimalType {
  const whole = Math.max(wholeDigits(a), wholeDigits(b));
  const scale = Math.min(Math.max(a.scale, b.scale), MAX_PRECISION - whole);
  return decimalType(whole + scale, scale);
}

/** The result type of an operator on two decimals. */
export type DecimalRule = (a: DecimalType, b: DecimalType, settings: Settings) => DecimalType;

function mayLosePrecision({ conf }: Settings): boolean {
  return isOn({ conf }, 'decimalOperations.allowPrecisionLoss');
}

function resultType(whole: number, scale: number, settings: Settings): DecimalType {
  if (whole + scale <= MAX_PRECISION || !mayLosePrecision(settings)) return boundedDecimalType(whole + scale, scale);
  return decimalType(MAX_PRECISION, Math.max(MAX_PRECISION - whole, Math.min(scale, MIN_ADJUSTED_SCALE)));
}

export const decimalSumType: DecimalRule = (a, b, settings) =>
  resultType(Math.max(wholeDigits(a), wholeDigits(b)) + 1, Math.max(a.scale, b.scale), settings);

export const decimalProductType: DecimalRule = (a, b, settings) =>
  resultType(wholeDigits(a) + wholeDigits(b) + 1, a.scale + b.scale, settings);

export const decimalRemainderType: DecimalRule = (a, b, settings) =>
  resultType(Math.min(wholeDigits(a), wholeDigits(b)), Math.max(a.scale, b.scale), settings);

export const decimalQuotientType: DecimalRule = (a, b, settings) => {
  const [whole, scale] = [wholeDigits(a) + b.scale, Math.max(MIN_ADJUSTED_SCALE, a.scale + b.precision + 1)];
  if (mayLosePrecision(settings) || whole + scale <= MAX_PRECISION) return resultType(whole, scale, settings);
  // Hive's rule: both sides of the point give up about half of the excess.
  const kept = Math.min(scale, MAX_PRECISION);
  const excess = Math.min(whole, MAX_PRECISION) + kept - MAX_PRECISION;
  return decimalType(MAX_PRECISION, excess > 0 ? kept - Math.floor(excess / 2) - 1 : kept);
};
