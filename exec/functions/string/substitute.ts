/** Functions that replace a string's characters one by one. */
import { TsqlError } from '../../../planner/errors.js';
import { STRING } from '../../../planner/types.js';
import { type Family, rememberLast, scalar, t, takes } from '../define.js';
import type { Arguments } from '../definition.js';
import { countCharacters } from './code-points.js';

const MASK_PARAMETERS = ['str', 'upperChar', 'lowerChar', 'digitChar', 'otherChar'];

function substitute(text: string, replacementOf: (character: string) => string | null | undefined): string {
  let result = '';
  for (const character of text) result += replacementOf(character) ?? character;
  return result;
}

/** The first mention of a character counts. One without a partner, or whose partner is NUL, is dropped. */
function translator(from: string, to: string): (text: string) => string {
  const partners = Array.from(to, (partner) => (partner === '\0' ? '' : partner));
  const table = new Map(Array.from(from, (character, i) => [character, partners[i] ?? ''] as const).reverse());
  const escaped = Array.from(table.keys(), (character) => `\\u{${character.codePointAt(0)!.toString(16)}}`);
  const anyOfThem = new RegExp(`[${escaped.join('')}]`, 'gu');
  return (text) => text.replace(anyOfThem, (character) => table.get(character)!);
}

function checkMaskCharacters({ constants }: Arguments): void {
  for (const [position, value] of constants.entries()) {
    if (position === 0 || typeof value !== 'string' || countCharacters(value) === 1) continue;
    throw new TsqlError('DATATYPE_MISMATCH.INPUT_SIZE_NOT_ONE', {
      message: `The ${MASK_PARAMETERS[position]} of mask must be one character, not '${value}'.`,
    });
  }
}

function mask(text: string, ...[upper, lower, digit, other]: (string | null)[]): string {
  return substitute(text, (character) => {
    if (/\p{Lu}/u.test(character)) return upper;
    if (/\p{Ll}/u.test(character)) return lower;
    return /\p{Nd}/u.test(character) ? digit : other;
  });
}

function maskCharacter(fallback: string | null): t.Parameter<string | null> {
  return t.optional(t.nullable(t.constant(t.exactly(t.string))), fallback);
}

export const substitutionFunctions: Family = [
  scalar('translate', 'Replaces each character of the second string with the one at its place in the third.', [
    takes(t.string, t.string, t.string)
      .gives(t.string)
      .total()
      .prepare(() => {
        const translatorFor = rememberLast((from: string) => rememberLast((to: string) => translator(from, to)));
        return (text, from, to) => translatorFor(from)(to)(text);
      }),
  ]),
  scalar(
    { name: 'mask', parameterNames: MASK_PARAMETERS },
    'Hides capitals, small letters, digits and other characters, each kind behind one character. NULL keeps a kind.',
    [
      takes(t.exactly(t.string), maskCharacter('X'), maskCharacter('x'), maskCharacter('n'), maskCharacter(null))
        .gives((_, site) => {
          checkMaskCharacters(site);
          return STRING;
        })
        .total()
        .compute(mask),
    ],
  ),
];
