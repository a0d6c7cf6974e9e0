/** Integers in other bases. */
import { TsqlError } from '../../../planner/errors.js';
import { type Family, scalar, t, takes } from '../define.js';

const MAX_UNSIGNED = 2n ** 64n - 1n;

function isRadix(base: number): boolean {
  return base >= 2 && base <= 36;
}

/** Stops at the first character that is no digit, or once the value has passed 64 bits. */
function readDigits(digits: string, base: number): bigint {
  let value = 0n;
  for (const character of digits) {
    const digit = parseInt(character, base);
    if (Number.isNaN(digit) || value > MAX_UNSIGNED) break;
    value = value * BigInt(base) + BigInt(digit);
  }
  return value;
}

/** A positive base writes the 64 bits as unsigned, and a negative one as signed. */
function writeDigits(bits: bigint, sign: string, base: number): string {
  const signed = BigInt.asIntN(64, bits);
  if (base < 0) return signed < 0n ? signed.toString(-base) : sign + signed.toString(-base);
  if (!sign) return bits.toString(base);
  return (signed < 0n ? MAX_UNSIGNED : BigInt.asUintN(64, -bits)).toString(base);
}

export const radixFunctions: Family = [
  scalar('bin', 'The binary digits of a BIGINT.', [
    takes(t.bigint)
      .gives(t.string)
      .total()
      .compute((value) => BigInt.asUintN(64, value).toString(2)),
  ]),
  scalar('conv', 'Rewrites a 64-bit number from one base to another. A negative target base gives a signed result.', [
    takes(t.string, t.int, t.int)
      .gives(t.string)
      .prepare(({ settings }) => (untrimmed, from, to) => {
        const text = untrimmed.replace(/^ +/, '');
        if (!text || !isRadix(from) || !isRadix(Math.abs(to))) return null;
        const sign = text.startsWith('-') ? '-' : '';
        const value = readDigits(text.slice(sign.length), from);
        if (value > MAX_UNSIGNED && settings.ansi) {
          throw new TsqlError('ARITHMETIC_OVERFLOW', { message: `The number given to conv does not fit 64 bits.` });
        }
        return writeDigits(value > MAX_UNSIGNED ? MAX_UNSIGNED : value, sign, to).toUpperCase();
      }),
  ]),
];
