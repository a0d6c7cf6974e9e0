/** The string functions of PostgreSQL that differ from Spark's of the same name. */
import type { BindContext } from '../../../planner/functions.js';
import type { Expression } from '../../../planner/logical/expression.js';
import { STRING } from '../../../planner/types.js';
import { type Family, t, takes } from '../define.js';
import { countCharacters, offsetAfter } from '../string/code-points.js';
import { cast } from './casts.js';
import { internal, invalidValue, unsupportedTypes } from './declare.js';

/** Positions before the first count towards the length. Spark counts them from the end. */
function substring(text: string, start: bigint, length: bigint | undefined): string {
  if (length !== undefined && length < 0n) throw invalidValue('The length of a substring cannot be negative.');
  const offsetOf = (position: bigint): number => offsetAfter(text, Math.max(Number(position) - 1, 0));
  return text.slice(offsetOf(start), length === undefined ? undefined : offsetOf(start + length));
}

/** The offset after that many characters, or, for a negative count, before that many from the end. */
function cut(text: string, count: number): number {
  return offsetAfter(text, count >= 0 ? count : Math.max(countCharacters(text) + count, 0));
}

function initcap(text: string): string {
  return text.toLowerCase().replace(/(?<![\p{L}\p{N}])\p{L}/gu, (letter) => letter.toUpperCase());
}

function character(code: number): string {
  if (code > 0 && code <= 0x10ffff && code >> 11 !== 0x1b) return String.fromCodePoint(code);
  throw invalidValue(`No character has the code ${code}.`);
}

function concatenate(args: readonly Expression[], context: BindContext): Expression {
  const kinds = args.map(({ type }) => type.kind);
  // A NULL array counts as empty there, and here would make the result NULL.
  if (kinds.includes('array')) throw unsupportedTypes('||', args);
  if (kinds.every((kind) => kind === 'binary')) return context.call('concat', ...args);
  return context.call('concat', ...args.map((arg) => cast(arg, STRING, context)));
}

export const text: Family = [
  internal('||', [takes(t.any, t.any).rewrite(concatenate)]),
  internal('substring', [
    takes(t.exactly(t.string), t.wholeNumber, t.optional(t.wholeNumber)).gives(t.string).compute(substring),
  ]),
  internal('left', [
    takes(t.string, t.int)
      .gives(t.string)
      .compute((text, count) => text.slice(0, cut(text, count))),
  ]),
  internal('right', [
    takes(t.string, t.int)
      .gives(t.string)
      .compute((text, count) => (count === 0 ? '' : text.slice(cut(text, -count)))),
  ]),
  internal('initcap', [takes(t.string).gives(t.string).compute(initcap)]),
  internal('chr', [takes(t.int).gives(t.string).compute(character)]),
];
