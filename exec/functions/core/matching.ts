/** LIKE, and the tests for a part of a string. */
import { TsqlError } from '../../../planner/errors.js';
import { BINARY, BOOLEAN } from '../../../planner/types.js';
import { KernelRun } from '../../expression/kernel-run.js';
import { accelerated, liftValues } from '../../expression/lift.js';
import { kernels } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import { outOfLineBytes } from '../../vector/flatten.js';
import { vectorOf } from '../../vector/values.js';
import { constantVector, type Vector } from '../../vector/vector.js';
import { type Definition, type Family, type Overload, scalar, t, takes } from '../define.js';
import type { Accelerator, Arguments, VectorFunction } from '../definition.js';
import { orNull } from '../values/cast-errors.js';

/** As in like.ts. */
const ANY_CHARACTER = 0xfe;
const ANY_TEXT = 0xff;

function encodePattern(pattern: string, escape: string): Uint8Array {
  const encoded: number[] = [];
  const characters = pattern[Symbol.iterator]();
  for (const character of characters) {
    if (character === escape) {
      const { value: next } = characters.next();
      if (next !== '_' && next !== '%' && next !== escape) throw badEscape(pattern, escape, next);
      encoded.push(...Buffer.from(next));
    } else if (character === '%') {
      if (encoded.at(-1) !== ANY_TEXT) encoded.push(ANY_TEXT);
    } else if (character < '\x80') {
      encoded.push(character === '_' ? ANY_CHARACTER : character.charCodeAt(0));
    } else {
      encoded.push(...Buffer.from(character));
    }
  }
  return Uint8Array.from(encoded);
}

function patternEncoder(escape: string, task: Task): VectorFunction {
  const general = liftValues(BINARY, task, ([pattern]) =>
    typeof pattern === 'string' ? encodePattern(pattern, escape) : null,
  );
  const plain: Accelerator = ([patterns], run) => {
    const room = run.scratch.allocate(outOfLineBytes(patterns));
    return run.unary(BINARY, patterns, (...operands) =>
      kernels.encodeLikePatterns(escape.charCodeAt(0), room, ...operands),
    );
  };
  return accelerated(general, plain, task);
}

function badEscape(pattern: string, escape: string, next: string | undefined): TsqlError {
  return new TsqlError(`INVALID_FORMAT.${next === undefined ? 'ESC_AT_THE_END' : 'ESC_IN_THE_MIDDLE'}`, {
    message: `In the pattern '${pattern}', the escape character ${escape} must come before _, % or itself.`,
    hint: 'Write it twice to match it.',
  });
}

function escapeOf({ constants: [, , escape = '\\'] }: Arguments): string {
  if (typeof escape === 'string' && escape.length === 1) return escape;
  throw new TsqlError('INVALID_ESCAPE_CHAR', { message: 'The escape of LIKE must be one character.' });
}

/** The encoded pattern, if it is a valid constant. */
function constantPattern(site: Arguments): Uint8Array | null {
  const [, pattern] = site.constants;
  return typeof pattern === 'string' ? orNull(() => encodePattern(pattern, escapeOf(site))) : null;
}

type MatchKernel = typeof kernels.matchLike;

/** Patterns of up to this many bytes in all are matched in about the time that it takes to read the texts. */
const HARMLESS_PATTERN_BYTES = { constant: 256, batch: 2 ** 17 };

/** A match can take as long as the text times the pattern, so long patterns are matched a row at a time, under watch. */
function matcherFor(kernel: MatchKernel, patterns: Vector, task: Task): MatchKernel {
  const isHarmless =
    patterns.encoding === 'constant'
      ? outOfLineBytes(patterns.value) <= HARMLESS_PATTERN_BYTES.constant
      : outOfLineBytes(patterns) <= HARMLESS_PATTERN_BYTES.batch;
  if (isHarmless) return kernel;
  return (texts, textStep, parts, partStep, count, out) => {
    let row = 0;
    const run = (): void => {
      for (; row < count; row++) kernel(texts + row * textStep, 0, parts + row * partStep, 0, 1, out + row);
    };
    task.watch({ run, progress: () => row });
  };
}

const likeParameters = takes(t.string, t.string, t.optional(t.constant(t.string)));

const like = likeParameters
  .gives((_, site) => (escapeOf(site), BOOLEAN))
  .total((site) => constantPattern(site) !== null)
  .kernel((site, task) => {
    const escape = escapeOf(site);
    const known = constantPattern(site);
    const fixed = known && vectorOf(BINARY, [known], task.arena);
    const encode = patternEncoder(escape, task);
    return ([texts, patterns], length) => {
      const encoded = fixed ? constantVector(fixed, length) : encode([patterns], length);
      return new KernelRun(length, task.scratch).binary(
        BOOLEAN,
        texts,
        encoded,
        matcherFor(kernels.matchLike, encoded, task),
      );
    };
  });

function partTest(name: string, summary: string, kernel: 'matchStarts' | 'matchEnds' | 'matchAnywhere'): Definition {
  const on = (text: t.Parameter): Overload =>
    takes(text, text)
      .gives(t.boolean)
      .total()
      .kernel((_, task) => ([texts, parts], length) => {
        const match = kernel === 'matchAnywhere' ? matcherFor(kernels[kernel], parts, task) : kernels[kernel];
        return new KernelRun(length, task.scratch).binary(BOOLEAN, texts, parts, match);
      });
  return scalar(name, summary, [on(t.string), on(t.binary)]);
}

export const matchingFunctions: Family = [
  scalar(
    {
      name: 'like',
      columnName: ([text, pattern, escape]) =>
        `${text} LIKE ${pattern}${escape && escape !== '\\' ? ` ESCAPE '${escape}'` : ''}`,
    },
    'Whether a string fits a pattern, in which `_` is any character and `%` any text.',
    [like],
  ),
  scalar(
    { name: 'ilike', columnName: ([text, pattern]) => `ilike(${text}, ${pattern})` },
    'As `like`, ignoring letter case.',
    [
      likeParameters.rewrite(([text, pattern, ...escape], { call, fold }) => {
        const lowered = call('lower', pattern);
        return call(
          'like',
          call('lower', text),
          pattern.kind === 'literal' ? (fold(lowered) ?? lowered) : lowered,
          ...escape,
        );
      }),
    ],
  ),
  partTest('contains', 'Whether the second string occurs in the first.', 'matchAnywhere'),
  partTest('startswith', 'Whether the first string begins with the second.', 'matchStarts'),
  partTest('endswith', 'Whether the first string ends with the second.', 'matchEnds'),
];
