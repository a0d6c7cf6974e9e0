/** Functions that look for one string in another. */
import { TsqlError } from '../../../planner/errors.js';
import { kernels } from '../../memory/heap.js';
import { type Family, scalar, t, takes } from '../define.js';
import { flatKernel, type Slots } from '../flat-kernel.js';
import { countCharacters, offsetAfter } from './code-points.js';
import { checkResultSize } from './result-size.js';

function splitParts({ inputs: [texts, delimiters, numbers], validity, count, out }: Slots): void {
  if (kernels.holdsZero(numbers, validity, count)) {
    throw new TsqlError('INVALID_INDEX_OF_ZERO', {
      message: 'split_part has no part 0.',
      hint: 'The first part is 1, and the last is -1.',
    });
  }
  kernels.splitParts(texts, delimiters, numbers, count, out);
}

function replaceAll({ inputs: [texts, needles, replacements], count, out, scratch }: Slots): void {
  const size = kernels.replacedBytes(texts, needles, replacements, count);
  checkResultSize('replace', Math.ceil(size / Math.max(count, 1)));
  kernels.replaceTexts(texts, needles, replacements, count, scratch.allocate(size), out);
}

/** Unlike in split_part, occurrences of the delimiter may overlap. */
function substringIndex(text: string, delimiter: string, count: number): string {
  if (!delimiter || count === 0) return '';
  let at = count > 0 ? -1 : text.length;
  for (let left = Math.abs(count); left > 0; left--) {
    if (count > 0) at = text.indexOf(delimiter, at + 1);
    else at = at === 0 ? -1 : text.lastIndexOf(delimiter, at - 1);
    if (at < 0) return text;
  }
  return count > 0 ? text.slice(0, at) : text.slice(at + delimiter.length);
}

function locateFrom(needle: string | null, text: string | null, start: number | null): number | null {
  if (start === null) return 0;
  if (needle === null || text === null) return null;
  if (start < 1 || !needle) return Number(start >= 1);
  const found = text.indexOf(needle, offsetAfter(text, start - 1));
  return found < 0 ? 0 : countCharacters(text, found) + 1;
}

export const searchFunctions: Family = [
  scalar(
    {
      name: 'locate',
      aliases: ['position'],
      columnName: ([needle, text, start = '1'], name) => `${name}(${needle}, ${text}, ${start})`,
    },
    'The position of the first string in the second, from a starting position on, or 0.',
    [
      takes(t.string, t.string).rewrite(([needle, text], { call }) => call('instr', text, needle)),
      takes(t.nullable(t.string), t.nullable(t.string), t.nullable(t.int)).gives(t.int).total().compute(locateFrom),
    ],
  ),
  scalar('instr', 'The position of the second string in the first, or 0.', [
    takes(t.string, t.string)
      .gives(t.int)
      .total()
      .kernel(
        flatKernel(({ inputs: [texts, needles], count, out }) => kernels.locateTexts(texts, needles, count, out)),
      ),
  ]),
  scalar('find_in_set', 'The position of a string in a comma-separated list, or 0.', [
    takes(t.string, t.string)
      .gives(t.int)
      .total()
      .compute((item, list) => list.split(',').indexOf(item) + 1),
  ]),
  scalar('split_part', 'One of the parts between delimiters, counting from 1, or from -1 at the end.', [
    takes(t.string, t.string, t.int)
      .gives(t.string)
      .total(({ constants }) => Boolean(constants[2]))
      .kernel(flatKernel(splitParts)),
  ]),
  scalar('substring_index', 'What comes before the nth delimiter, or after it when n counts back from the end.', [
    takes(t.string, t.string, t.int).gives(t.string).total().compute(substringIndex),
  ]),
  scalar('replace', 'Replaces or removes every occurrence of a string.', [
    takes(t.string, t.string, t.optional(t.string, '')).gives(t.string).total().kernel(flatKernel(replaceAll)),
  ]),
];
