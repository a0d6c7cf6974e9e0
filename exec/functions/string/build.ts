/** Functions that make longer strings from shorter ones. */
import { TsqlError } from '../../../planner/errors.js';
import type { BindContext } from '../../../planner/functions.js';
import { type Expression, literal } from '../../../planner/logical/expression.js';
import { INT, STRING } from '../../../planner/types.js';
import { kernels } from '../../memory/heap.js';
import { outOfLineBytes } from '../../vector/flatten.js';
import { type Definition, type Family, type Overload, scalar, t, takes } from '../define.js';
import type { Accelerator, CallSite } from '../definition.js';
import { countCharacters, offsetAfter } from './code-points.js';
import { checkResultSize } from './result-size.js';

const WIDEST_IN_KERNEL = 256;

const binaryAsGiven = t.exactly(t.binary);

/** The first `count` characters of `filler`, repeated without end. */
function filling(filler: string, count: number): string {
  const length = countCharacters(filler);
  if (length <= 1) return filler.repeat(count);
  return filler.repeat(Math.floor(count / length)) + filler.slice(0, offsetAfter(filler, count % length));
}

/** For a constant, modest width and a filler of one byte. */
function padWithByte(atStart: boolean, { constants }: CallSite): Accelerator | undefined {
  const [, width, filler] = constants.length > 2 ? constants : [...constants, ' '];
  if (typeof width !== 'number' || width < 0 || width > WIDEST_IN_KERNEL) return undefined;
  if (typeof filler !== 'string' || Buffer.byteLength(filler) !== 1) return undefined;
  return ([texts], run) => {
    const room = run.scratch.allocate(outOfLineBytes(texts) + run.length * (width + 12));
    return run.unary(STRING, texts, (views, count, out) =>
      kernels.padTexts(atStart, width, filler.charCodeAt(0), room, views, count, out),
    );
  };
}

function padder(name: string, side: 'start' | 'end'): Definition {
  const inOrder = <T>(value: T, padding: T): T[] => (side === 'start' ? [padding, value] : [value, padding]);
  const padText = (text: string, length: number, filler: string): string => {
    const missing = length - countCharacters(text);
    if (missing <= 0) return text.slice(0, offsetAfter(text, Math.max(length, 0)));
    if (filler) checkResultSize(name, length);
    return side === 'start' ? filling(filler, missing) + text : text + filling(filler, missing);
  };
  const padBytes = (bytes: Uint8Array, length: number, filler: Uint8Array = Uint8Array.of(0)): Uint8Array => {
    if (length <= bytes.length || filler.length === 0) return bytes.subarray(0, Math.max(length, 0));
    checkResultSize(name, length);
    return Buffer.concat(inOrder(bytes, Buffer.alloc(length - bytes.length, filler)));
  };
  const columnName = ([value, length, filler = value.startsWith("X'") ? "X'00'" : ' ']: readonly string[]): string =>
    `${name}(${value}, ${length}, ${filler})`;
  return scalar({ name, columnName }, `Fills at the ${side} up to a length, or cuts down to it.`, [
    takes(t.string, t.int, t.optional(t.string, ' '))
      .gives(t.string)
      .accelerate((site) => padWithByte(side === 'start', site))
      .compute(padText),
    takes(binaryAsGiven, t.int, t.optional(binaryAsGiven)).gives(t.binary).compute(padBytes),
  ]);
}

function repeated(name: string, text: string, times: number): string {
  checkResultSize(name, text.length * times);
  return text.repeat(Math.max(times, 0));
}

function choosing<V extends t.Present>(choice: t.Parameter<V>): Overload {
  return takes(t.int, t.nullable(choice), t.rest(t.nullable(choice)))
    .gives(([, type]) => type)
    .failsOnlyInAnsi()
    .compute((position, first, others) => {
      if (position >= 1 && position <= others.length + 1) return position === 1 ? first : others[position - 2];
      throw new TsqlError('INVALID_ARRAY_INDEX', {
        message: `elt has choices 1 to ${others.length + 1}, and no choice ${position}.`,
      });
    });
}

function overlay([input, insert, position, length]: readonly Expression[], { call }: BindContext): Expression {
  const [zero, one] = [literal(0, INT), literal(1, INT)];
  const dropped = call('if', call('<', length, zero), call('length', insert), length);
  const before = call('substring', input, one, call('-', position, one));
  return call('concat', before, insert, call('substring', input, call('+', position, dropped)));
}

export const buildingFunctions: Family = [
  padder('lpad', 'start'),
  padder('rpad', 'end'),
  scalar('repeat', 'Repeats a string.', [
    takes(t.string, t.int)
      .gives(t.string)
      .compute((text, times) => repeated('repeat', text, times)),
  ]),
  scalar('space', 'That many spaces.', [
    takes(t.int)
      .gives(t.string)
      .compute((count) => repeated('space', ' ', count)),
  ]),
  scalar('elt', 'The nth of the other arguments, counting from 1.', [choosing(t.string), choosing(binaryAsGiven)]),
  scalar(
    'overlay',
    'Writes a string over another from a position on, in place of as many characters or a given count.',
    [
      takes(t.string, t.string, t.int, t.optional(t.int, -1)).rewrite(overlay),
      takes(binaryAsGiven, binaryAsGiven, t.int, t.optional(t.int, -1)).rewrite(overlay),
    ],
  ),
  scalar('quote', 'Puts a string in single quotes, with a backslash before those inside it.', [
    takes(t.string)
      .gives(t.string)
      .total()
      .compute((text) => `'${text.replaceAll("'", "\\'")}'`),
  ]),
];
