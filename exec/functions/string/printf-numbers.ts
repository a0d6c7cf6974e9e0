/** The numeric conversions of format_string. Java rounds a double's shortest digits, with halves going up. */
import { digitsOf, exponentOf, groupDigits } from '../conversion/digits.js';
import { type Decimal, divideHalfUp, doubleToDecimal, magnitudeOf, roundDecimal } from '../values/decimal.js';
import type { Specifier } from './printf-syntax.js';

const DEFAULT_PRECISION = 6;
const LEAST_PLAIN_EXPONENT = -4;

function withSign(digits: string, sign: number, { flags, width }: Specifier): string {
  const negative = flags.includes('(') ? ['(', ')'] : ['-', ''];
  const [before, after] = sign < 0 ? negative : [/[+ ]/.exec(flags)?.[0] ?? '', ''];
  return before + digits.padStart(flags.includes('0') ? width - before.length - after.length : 0, '0') + after;
}

export function printInteger(value: bigint, bits: number, specifier: Specifier): string {
  const { conversion, flags, width } = specifier;
  if (conversion === 'd') {
    return withSign(groupDigits(String(magnitudeOf(value)), flags.includes(',') ? 3 : 0), Number(value), specifier);
  }
  const [radix, marker] = conversion === 'x' ? [16, '0x'] : [8, '0'];
  const prefix = flags.includes('#') ? marker : '';
  const digits = BigInt.asUintN(bits, value).toString(radix);
  return prefix + digits.padStart(flags.includes('0') ? width - prefix.length : 0, '0');
}

export function printFloating(value: number, specifier: Specifier): string {
  if (Number.isNaN(value)) return 'NaN';
  const sign = value || 1 / value;
  const magnitude = doubleToDecimal(Math.abs(value));
  if (!magnitude) return withSign('Infinity', sign, { ...specifier, width: 0 });
  return withSign(printMagnitude(magnitude, specifier), sign, specifier);
}

function printMagnitude(value: Decimal, { conversion, flags, precision = DEFAULT_PRECISION }: Specifier): string {
  if (conversion === 'f') return plain(value, precision, flags);
  const decimals = conversion === 'e' ? precision : Math.max(precision - 1, 0);
  const rounded = roundDecimal(value, decimals - exponentOf(value), divideHalfUp);
  const exponent = exponentOf(rounded);
  if (conversion === 'g' && exponent >= LEAST_PLAIN_EXPONENT && exponent <= decimals) {
    return plain(rounded, decimals - exponent, flags);
  }
  const mantissa = plain({ ...rounded, scale: rounded.scale + exponent }, decimals, flags);
  return `${mantissa}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

function plain(value: Decimal, decimals: number, flags: string): string {
  const { whole, fraction } = digitsOf(roundDecimal(value, decimals, divideHalfUp));
  const point = decimals > 0 || flags.includes('#') ? '.' : '';
  return groupDigits(whole || '0', flags.includes(',') ? 3 : 0) + point + fraction.padEnd(decimals, '0');
}
