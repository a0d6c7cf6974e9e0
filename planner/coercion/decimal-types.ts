/** Spark's rules for the precision and scale of decimal results. */
import type { Expression } from '../logical/expression.js';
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

export function adjustedDecimalType(precision: number, scale: number): DecimalType {
  if (precision <= MAX_PRECISION) return decimalType(precision, scale);
  const room = MAX_PRECISION - (precision - scale);
  return decimalType(MAX_PRECISION, Math.max(room, Math.min(scale, MIN_ADJUSTED_SCALE)));
}

export function decimalSumType(a: DecimalType, b: DecimalType): DecimalType {
  const scale = Math.max(a.scale, b.scale);
  return adjustedDecimalType(Math.max(wholeDigits(a), wholeDigits(b)) + scale + 1, scale);
}

export function decimalProductType(a: DecimalType, b: DecimalType): DecimalType {
  return adjustedDecimalType(a.precision + b.precision + 1, a.scale + b.scale);
}

export function decimalQuotientType(a: DecimalType, b: DecimalType): DecimalType {
  const scale = Math.max(MIN_ADJUSTED_SCALE, a.scale + b.precision + 1);
  return adjustedDecimalType(wholeDigits(a) + b.scale + scale, scale);
}

export function decimalRemainderType(a: DecimalType, b: DecimalType): DecimalType {
  const scale = Math.max(a.scale, b.scale);
  return adjustedDecimalType(Math.min(wholeDigits(a), wholeDigits(b)) + scale, scale);
}
