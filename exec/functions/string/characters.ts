/** Functions that take a string apart by its characters. */
import { literal } from '../../../planner/logical/expression.js';
import { INT, STRING } from '../../../planner/types.js';
import { kernels } from '../../memory/heap.js';
import { outOfLineBytes } from '../../vector/flatten.js';
import { type Family, scalar, t, takes } from '../define.js';
import type { Accelerator, CallSite } from '../definition.js';
import { countCharacters, offsetAfter } from './code-points.js';

const stringOrBinary = t.oneOf(t.string, t.binary);

function passesLuhn(text: string): boolean {
  if (!/^\d+$/.test(text)) return false;
  let sum = 0;
  for (let place = 0; place < text.length; place++) {
    const digit = Number(text[text.length - 1 - place]) * (1 + (place % 2));
    sum += digit > 9 ? digit - 9 : digit;
  }
  return sum % 10 === 0;
}

function lastCharacters({ constants: [, count] }: CallSite): Accelerator | undefined {
  if (typeof count !== 'number' || count < 0) return undefined;
  return ([texts], run) =>
    run.unary(STRING, texts, (views, rows, out) => kernels.lastCharacters(count, views, rows, out));
}

const reverseAscii: Accelerator = ([texts], run) => {
  const room = run.scratch.allocate(outOfLineBytes(texts));
  return run.unary(STRING, texts, (...operands) => kernels.reverseTexts(room, ...operands));
};

export const characterFunctions: Family = [
  scalar('ascii', 'The code point of the first character, or 0 for an empty string.', [
    takes(t.string)
      .gives(t.int)
      .total()
      .compute((text) => text.codePointAt(0) ?? 0),
  ]),
  scalar({ name: 'chr', aliases: ['char'] }, 'The character whose code is the number modulo 256.', [
    takes(t.bigint)
      .gives(t.string)
      .total()
      .compute((code) => (code < 0n ? '' : String.fromCharCode(Number(code % 256n)))),
  ]),
  scalar('bit_length', 'The length in bits.', [
    takes(stringOrBinary).rewrite(([value], { call }) => call('*', call('octet_length', value), literal(8, INT))),
  ]),
  scalar('left', 'That many characters or bytes from the start.', [
    takes(stringOrBinary, t.int).rewrite(([value, length], { call }) =>
      call('substring', value, literal(1, INT), length),
    ),
  ]),
  scalar('right', 'That many characters from the end.', [
    takes(t.string, t.int)
      .gives(t.string)
      .total()
      .accelerate(lastCharacters)
      .compute((text, length) => text.slice(offsetAfter(text, Math.max(countCharacters(text) - length, 0)))),
  ]),
  scalar('reverse', 'The characters of a string, or the elements of an array, in reverse order.', [
    takes(t.string)
      .gives(t.string)
      .total()
      .accelerate(() => reverseAscii)
      .compute((text) => Array.from(text).reverse().join('')),
  ]),
  scalar('luhn_check', 'Whether a string of digits ends in the right Luhn check digit, as card numbers do.', [
    takes(t.string).gives(t.boolean).total().compute(passesLuhn),
  ]),
];
