/** Upper and lower case. Kernels take ASCII, and JS's Unicode tables the rest. */
import { STRING } from '../../../planner/types.js';
import { kernels } from '../../memory/heap.js';
import { outOfLineBytes } from '../../vector/flatten.js';
import { type Family, type Overload, scalar, t, takes } from '../define.js';

/** As numbered in strings.ts. */
const LetterCase = { upper: 0, lower: 1, capitalized: 2 } as const;

function changingCase(letterCase: number, change: (text: string) => string): Overload {
  return takes(t.string)
    .gives(t.string)
    .total()
    .accelerate(() => ([texts], run) => {
      const room = run.scratch.allocate(outOfLineBytes(texts));
      return run.unary(STRING, texts, (...operands) => kernels.changeLetterCase(letterCase, room, ...operands));
    })
    .compute(change);
}

/** The title case of a lower-case letter. It is the upper case, except for digraphs, ligatures and Georgian. */
function titleCase(letter: string): string {
  const digraph = 'ǆǉǌǳ'.indexOf(letter);
  if (digraph >= 0) return 'ǅǈǋǲ'[digraph];
  if (/[ა-ჿ]/.test(letter)) return letter;
  const [first, ...others] = letter.toUpperCase();
  return first + others.join('').toLowerCase();
}

export const letterCaseFunctions: Family = [
  scalar({ name: 'upper', aliases: ['ucase'] }, 'The string in upper case.', [
    changingCase(LetterCase.upper, (text) => text.toUpperCase()),
  ]),
  scalar({ name: 'lower', aliases: ['lcase'] }, 'The string in lower case.', [
    changingCase(LetterCase.lower, (text) => text.toLowerCase()),
  ]),
  scalar('initcap', 'The string in lower case, with a capital at the start and after each space.', [
    changingCase(LetterCase.capitalized, (text) => text.toLowerCase().replace(/(?<=^| )[^ ]/gu, titleCase)),
  ]),
];
