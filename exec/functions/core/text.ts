/** Measuring, cutting, trimming and joining strings and binary values. */
import { limitExceeded } from '../../../planner/errors.js';
import { INT } from '../../../planner/types.js';
import { KernelRun } from '../../expression/kernel-run.js';
import { kernels, uint32 } from '../../memory/heap.js';
import { flatten } from '../../vector/flatten.js';
import { bothValid } from '../../vector/masks.js';
import { widthOf } from '../../vector/storage.js';
import { flatVector } from '../../vector/vector.js';
import { type Definition, type Family, type Overload, scalar, t, takes } from '../define.js';
import { unitsAt } from '../string/code-points.js';

const LARGEST_INT = 2 ** 31 - 1;

const textOrBytes = t.oneOf(t.string, t.binary);

function measuring({ alwaysInBytes }: { alwaysInBytes: boolean }): Overload {
  return takes(textOrBytes)
    .gives(t.int)
    .total()
    .kernel(({ types: [type] }, { scratch }) => {
      const inBytes = alwaysInBytes || type.kind === 'binary';
      return ([texts], length) =>
        new KernelRun(length, scratch).unary(INT, texts, (views, count, out) =>
          kernels.textLengths(inBytes, views, count, out),
        );
    });
}

const substring = takes(textOrBytes, t.int, t.optional(t.int, LARGEST_INT))
  .gives(([type]) => type)
  .total()
  .kernel(({ type }, { scratch }) => ([input, positions, lengths], length) => {
    const run = new KernelRun(length, scratch);
    const [texts, from, count] = [flatten(input, scratch), run.operand(positions), run.operand(lengths)];
    const out = scratch.allocate(length * widthOf(type));
    kernels.substrings(type.kind === 'binary', texts.data, from.data, from.step, count.data, count.step, length, out);
    return flatVector(type, length, out, bothValid(texts.validity, run.validityOf([from, count]), length, scratch));
  });

function concatenating(part: t.Fixed<string | Uint8Array>): Overload {
  return takes(t.rest(part))
    .gives(part)
    .total()
    .kernel(({ type }, { scratch }) => (args, length) => {
      const run = new KernelRun(length, scratch);
      const parts = args.map((arg) => run.operand(arg));
      const operands = scratch.allocate(8 * parts.length);
      uint32.set(
        parts.flatMap(({ data, step }) => [data, step]),
        operands / 4,
      );
      const size = kernels.concatenatedBytes(operands, parts.length, length);
      if (size > LARGEST_INT)
        throw limitExceeded({ message: 'concat would make more than 2 GB of text for one batch of rows.' });
      const out = scratch.allocate(length * widthOf(type));
      kernels.concatenate(operands, parts.length, length, scratch.allocate(size), out);
      return flatVector(type, length, out, run.validityOf(parts));
    });
}

type Side = 'BOTH' | 'LEADING' | 'TRAILING';

function trimCharacters(text: string, unwanted: string, side: Side): string {
  let [start, end] = [0, text.length];
  while (side !== 'TRAILING' && start < end) {
    const units = unitsAt(text, start);
    if (!unwanted.includes(text.slice(start, start + units))) break;
    start += units;
  }
  while (side !== 'LEADING' && start < end) {
    const units = unitsAt(text, end - 2);
    if (!unwanted.includes(text.slice(end - units, end))) break;
    end -= units;
  }
  return text.slice(start, end);
}

function trimming(name: string, side: Side, where: string): Definition {
  const columnName = (args: readonly string[]): string =>
    args.length === 1 ? `${name}(${args[0]})` : `TRIM(${side} ${args[0]} FROM ${args[1]})`;
  return scalar(
    { name, columnName },
    `Removes spaces from ${where}. With two arguments, removes the first one's characters from the second.`,
    [
      takes(t.string)
        .gives(t.string)
        .total()
        .kernel(
          ({ type }, { scratch }) =>
            ([texts], length) =>
              new KernelRun(length, scratch).unary(type, texts, (views, count, out) =>
                kernels.trimSpaces(side !== 'TRAILING', side !== 'LEADING', views, count, out),
              ),
        ),
      takes(t.string, t.string)
        .gives(t.string)
        .total()
        .compute((unwanted, text) => trimCharacters(text, unwanted, side)),
    ],
  );
}

export const textFunctions: Family = [
  scalar(
    { name: 'length', aliases: ['len', 'char_length', 'character_length'] },
    'The number of characters, or of bytes in a binary value.',
    [measuring({ alwaysInBytes: false })],
  ),
  scalar('octet_length', 'The number of bytes.', [measuring({ alwaysInBytes: true })]),
  scalar(
    { name: 'substring', aliases: ['substr'] },
    'The part from a position, counted from 1 or back from the end, up to a length.',
    [substring],
  ),
  scalar('concat', 'The values end to end: `a || b`.', [concatenating(t.string), concatenating(t.binary)]),
  trimming('trim', 'BOTH', 'both ends'),
  trimming('ltrim', 'LEADING', 'the start'),
  trimming('rtrim', 'TRAILING', 'the end'),
  scalar('btrim', "Removes spaces, or the second argument's characters, from both ends.", [
    takes(t.string, t.optional(t.string)).rewrite((args, { call }) => call('trim', ...args.toReversed())),
  ]),
];
