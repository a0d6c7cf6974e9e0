/** Numbers as text: which spellings are numbers, and which type holds them without changing them. */
import {
  BIGINT,
  decimalType,
  DOUBLE,
  MAX_PRECISION,
  type DataType,
  type DecimalType,
  type IntegerKind,
} from '../../../planner/types.js';
import type { DecimalSeparator } from './column.js';

/** The number `digits` × 10^-`scale`. */
export interface Numeral {
  readonly text: string;
  /** Without sign or zeros in front, so empty for zero. */
  readonly digits: string;
  readonly scale: number;
  readonly form: 'whole' | 'fraction' | 'scientific';
}

export const INTEGER_BITS: Readonly<Record<IntegerKind, number>> = { tinyint: 8, smallint: 16, int: 32, bigint: 64 };

export function readNumeral(text: string): Numeral | undefined {
  const match = /^[+-]?(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text);
  if (!match) return undefined;
  const [, whole, fraction, exponent] = match as (string | undefined)[];
  return {
    text,
    digits: `${whole}${fraction ?? ''}`.replace(/^0+/, ''),
    scale: (fraction?.length ?? 0) - Number(exponent ?? 0),
    form: exponent !== undefined ? 'scientific' : fraction !== undefined ? 'fraction' : 'whole',
  };
}

/**
 * The text with a decimal point and without thousands separators, if it is a number as people write one. A plus sign
 * or a zero in front marks a telephone number or a code.
 */
export function plainNumber(text: string, separator: DecimalSeparator): string | undefined {
  if (separator === '.') {
    if (/^-?(?:(?:0|[1-9]\d*)(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?$/i.test(text)) return text;
    const isGrouped = /^-?[1-9]\d{0,2}([,'’\u00a0\u202f])\d{3}(?:\1\d{3})*(?:\.\d+)?$/.test(text);
    return isGrouped ? text.replace(/[^-\d.]/g, '') : undefined;
  }
  if (/^-?(?:0|[1-9]\d*)(?:,\d+)?(?:e[+-]?\d+)?$/i.test(text)) return text.replace(',', '.');
  const isGrouped = /^-?[1-9]\d{0,2}([.'’\u00a0\u202f])\d{3}(?:\1\d{3})*(?:,\d+)?$/.test(text);
  return isGrouped ? text.replace(/[^-\d,]/g, '').replace(',', '.') : undefined;
}

/** NaN and the infinities, as Spark, JavaScript, Python and R print them. */
export function nonFiniteNumber(text: string): number | undefined {
  if (text === 'NaN') return NaN;
  if (!/^[+-]?(?:Infinity|[Ii]nf|INF)$/.test(text)) return undefined;
  return text.startsWith('-') ? -Infinity : Infinity;
}

/** The value as its type stores it, if the text is a whole number in range. */
export function toInteger(text: string, kind: IntegerKind): number | bigint | undefined {
  if (!/^[+-]?0*\d{1,19}$/.test(text)) return undefined;
  const value = BigInt(text);
  if (BigInt.asIntN(INTEGER_BITS[kind], value) !== value) return undefined;
  return kind === 'bigint' ? value : Number(value);
}

/** Unscaled, and rounded half up. */
export function toDecimal({ text, digits, scale }: Numeral, type: DecimalType): bigint | undefined {
  const length = digits.length - scale + type.scale;
  if (digits === '' || length < 0) return 0n;
  if (length > type.precision) return undefined;
  const magnitude = BigInt(digits.slice(0, length).padEnd(length, '0')) + (digits.charAt(length) >= '5' ? 1n : 0n);
  if (magnitude >= 10n ** BigInt(type.precision)) return undefined;
  return text.startsWith('-') ? -magnitude : magnitude;
}

/** Whether the nearest double, printed to as many digits, gives the same digits. */
export function doubleHolds({ text, digits, form }: Numeral): boolean {
  const significant = digits.slice(0, digits.search(/[1-9]0*$/) + 1);
  if (significant === '') return true;
  const magnitude = Math.abs(Number(text));
  if (magnitude === 0 || magnitude === Infinity) return false;
  if (significant.length <= 15 && magnitude > 1e-300) return true;
  // Programs print doubles to more digits than they have, but then in scientific notation.
  if (significant.length > (form === 'scientific' ? 21 : 17)) return false;
  const printed = [magnitude.toExponential(), magnitude.toExponential(significant.length - 1)];
  return printed.some((one) => one.slice(0, one.indexOf('e')).replace('.', '') === significant);
}

/** Finds the first of BIGINT, DOUBLE and DECIMAL that holds every number that it is shown. */
export class NumberRange {
  private wholeDigits = 0;
  private scale = 0;
  private allWhole = true;
  private fitsBigint = true;
  private fitsDouble = true;
  private fitsDecimal = true;

  add(numeral: Numeral): void {
    this.wholeDigits = Math.max(this.wholeDigits, numeral.digits.length - numeral.scale);
    this.scale = Math.max(this.scale, numeral.scale);
    this.allWhole &&= numeral.form === 'whole';
    this.fitsBigint &&= this.allWhole && toInteger(numeral.text, 'bigint') !== undefined;
    this.fitsDouble &&= doubleHolds(numeral);
  }

  addNonFinite(): void {
    this.allWhole = this.fitsBigint = this.fitsDecimal = false;
  }

  type(): DataType | undefined {
    if (this.fitsBigint) return BIGINT;
    if (this.fitsDouble && !this.allWhole) return DOUBLE;
    const precision = Math.max(1, this.wholeDigits + this.scale);
    return this.fitsDecimal && precision <= MAX_PRECISION ? decimalType(precision, this.scale) : undefined;
  }
}
