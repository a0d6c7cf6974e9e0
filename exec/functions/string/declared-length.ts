/** What the analyzer calls for CHAR(n) and VARCHAR(n) columns. */
import { quoteName, TsqlError } from '../../../planner/errors.js';
import { type Family, scalar, t, takes } from '../define.js';

function limit(text: string, size: number, column: string): string {
  if (text.length <= size) return text;
  const characters = [...text];
  if (characters.slice(size).every((character) => character === ' ')) return characters.slice(0, size).join('');
  throw new TsqlError('EXCEED_LIMIT_LENGTH', {
    message: `The column ${quoteName(column)} holds ${size} characters, and a value has ${characters.length}.`,
    hint: 'Shorten it with left(), or declare the column as STRING.',
  });
}

export const declaredLengthFunctions: Family = [
  scalar('#limit', 'Cuts off spaces past a length, and fails on any other character there.', [
    takes(t.string, t.int, t.string).gives(t.string).compute(limit),
  ]),
  scalar('#pad', 'Adds spaces up to a length. A longer string stays whole.', [
    takes(t.string, t.int)
      .gives(t.string)
      .total()
      .compute((text, size) => text + ' '.repeat(Math.max(0, size - [...text].length))),
  ]),
];
