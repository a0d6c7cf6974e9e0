/** The digits of a decimal, for the functions that lay them out. */
import { type Decimal, magnitudeOf, printDecimal } from '../values/decimal.js';

/** The digits before and after the point, without leading and trailing zeros. */
export function digitsOf({ unscaled, scale }: Decimal): { whole: string; fraction: string } {
  const [whole, fraction = ''] = printDecimal(magnitudeOf(unscaled), scale).split('.');
  return { whole: whole === '0' ? '' : whole, fraction: fraction.replace(/0+$/, '') };
}

/** The power of ten of the first digit. */
export function exponentOf({ unscaled, scale }: Decimal): number {
  return unscaled === 0n ? 0 : String(magnitudeOf(unscaled)).length - 1 - scale;
}

/** Puts commas between groups, counted from the right. A size of 0 means no groups. */
export function groupDigits(digits: string, size: number): string {
  if (size === 0) return digits;
  let grouped = digits.slice(0, digits.length % size || size);
  for (let at = grouped.length; at < digits.length; at += size) grouped += `,${digits.slice(at, at + size)}`;
  return grouped;
}
