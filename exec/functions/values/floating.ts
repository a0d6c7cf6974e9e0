/** DOUBLE and FLOAT to and from text, in Java's notation. */
import { trimBlanks } from '../../datetime/parse.js';

const MAX_FLOAT_DIGITS = 9;

export function printDouble(value: number): string {
  return printFloating(value, () => (Math.abs(value) === Number.MIN_VALUE ? value.toExponential(1) : value.toExponential()));
}

export function printFloat(value: number): string {
  return printFloating(value, () => {
    for (let decimals = 1; ; decimals++) {
      const text = value.toExponential(decimals);
      if (decimals + 1 === MAX_FLOAT_DIGITS || Math.fround(Number(text)) === value) return text;
    }
  });
}

function printFloating(value: number, shortestDigits: () => string): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const withPoint = (text: string): string => (text.includes('.') ? text : `${text}.0`);
  const text = shortestDigits();
  const [mantissa, power] = text.split('e');
  const exponent = Number(power);
  return exponent >= -3 && exponent < 7 ? withPoint(String(Number(text))) : `${withPoint(mantissa)}E${exponent}`;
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
