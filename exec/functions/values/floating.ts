/** DOUBLE and FLOAT to and from text, in Java's notation. */
import { trimBlanks } from '../../datetime/parse.js';
import { divideHalfUp, powerOfTen } from './decimal.js';

const MAX_FLOAT_DIGITS = 9;
const FLOAT_BITS = 24;
const DOUBLE_BITS = 53;

export function printDouble(value: number): string {
  // Java prints at least two digits, and only the smallest double has a second that is not zero.
  const decimals = Math.abs(value) === Number.MIN_VALUE ? 1 : undefined;
  return inJavaNotation(value, wholeNumberDigits(value, DOUBLE_BITS) ?? value.toExponential(decimals));
}

export function printFloat(value: number): string {
  return inJavaNotation(value, wholeNumberDigits(value, FLOAT_BITS) ?? shortestFloatDigits(value));
}

function shortestFloatDigits(value: number): string {
  let decimals = 1;
  while (decimals + 1 < MAX_FLOAT_DIGITS && Math.fround(Number(value.toExponential(decimals))) !== value) decimals++;
  // Of two that are equally near, JS takes the larger and Java the even one.
  const longer = value.toExponential(decimals + 1);
  const isTie = Number(longer) === value && /[02468]5e/.test(longer);
  return isTie ? longer.replace('5e', 'e') : value.toExponential(decimals);
}

/** For a large whole number below 2^63, Java 17 prints more digits than identify it: all but those under a quarter gap. */
function wholeNumberDigits(value: number, precisionBits: number): string | undefined {
  const magnitude = Math.abs(value);
  if (!(magnitude >= 2 ** precisionBits && magnitude < 2 ** 63)) return undefined;
  const whole = BigInt(magnitude);
  const spareBits = whole.toString(2).length - precisionBits - 2;
  const unit = powerOfTen(spareBits > 1 ? String(2 ** spareBits).length - 1 : 0);
  const digits = String(divideHalfUp(whole, unit) * unit);
  return `${value < 0 ? '-' : ''}${digits[0]}.${digits.slice(1).replace(/(?<=.)0+$/, '')}e${digits.length - 1}`;
}

/** `digits` are the value's, with an exponent. */
function inJavaNotation(value: number, digits: string): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const withPoint = (text: string): string => (text.includes('.') ? text : `${text}.0`);
  const [mantissa, power] = digits.split('e');
  const exponent = Number(power);
  return exponent >= -3 && exponent < 7 ? withPoint(String(Number(digits))) : `${withPoint(mantissa)}E${exponent}`;
}

/** Reads `1.5`, `1e3d`, `0x1.8p1`, `-Infinity`, `inf` and `NaN`. */
export function parseDouble(untrimmed: string): number | undefined {
  const text = trimBlanks(untrimmed);
  const plain = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)[df]?$/i.exec(text);
  if (plain) return Number(plain[1]);
  const sign = text.startsWith('-') ? -1 : 1;
  if (/^[+-]?inf(?:inity)?$/i.test(text)) return sign * Infinity;
  if (/^nan$/i.test(text) || /^[+-]NaN$/.test(text)) return NaN;
  const hex = /^[+-]?0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)[df]?$/i.exec(text);
  if (!hex) return undefined;
  const [, whole, fraction = '', exponent] = hex;
  return sign * Number(BigInt(`0x${whole}${fraction}`)) * 2 ** (Number(exponent) - 4 * fraction.length);
}
