/** How Spark's CSV and JSON readers merge the types of single values. */
import {
  decimalType,
  DOUBLE,
  isNumeric,
  MAX_PRECISION,
  sameType,
  STRING,
  TIMESTAMP,
  type DataType,
  type DecimalType,
} from '../../../planner/types.js';
import type { Numeral } from './numbers.js';

export function sparkDecimalOf({ digits, scale }: Numeral): DecimalType | undefined {
  const precision = Math.max(digits.length - Math.min(scale, 0), scale, 1);
  return precision <= MAX_PRECISION ? decimalType(precision, Math.max(scale, 0)) : undefined;
}

function asDecimal(type: DataType): DecimalType {
  return type.kind === 'decimal' ? type : decimalType(type.kind === 'int' ? 10 : 20, 0);
}

export function widerSparkType(a: DataType, b: DataType): DataType {
  if (a.kind === 'void' || sameType(a, b)) return b;
  const kinds = [a.kind, b.kind];
  if (kinds.includes('date') && kinds.includes('timestamp')) return TIMESTAMP;
  if (!isNumeric(a) || !isNumeric(b)) return STRING;
  if (kinds.includes('double')) return DOUBLE;
  if (!kinds.includes('decimal')) return a.kind === 'bigint' ? a : b;
  const [x, y] = [asDecimal(a), asDecimal(b)];
  const scale = Math.max(x.scale, y.scale);
  const precision = Math.max(x.precision - x.scale, y.precision - y.scale) + scale;
  return precision <= MAX_PRECISION ? decimalType(precision, scale) : DOUBLE;
}
