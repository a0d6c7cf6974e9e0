/** Random numbers and strings. */
import { explicitCast, castModeOf } from '../../../planner/coercion/cast.js';
import { TsqlError } from '../../../planner/errors.js';
import type { BindContext } from '../../../planner/functions.js';
import { type Expression, literal } from '../../../planner/logical/expression.js';
import { type DataType, DOUBLE, INT, isNumeric, type Value, VOID } from '../../../planner/types.js';
import { float64 } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import { flatVector } from '../../vector/vector.js';
import { alwaysAs } from '../column-names.js';
import { type Family, type Overload, scalar, t, takes } from '../define.js';
import { checkResultSize } from '../string/result-size.js';
import { XorShift } from './xor-shift.js';

const ALPHANUMERICS = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';
const NARROWEST_FIRST = ['tinyint', 'smallint', 'int', 'bigint', 'decimal', 'float', 'double'];

export const seedParameter = t.optional(
  t.nullable(t.constant(t.group('INT | BIGINT', ({ kind }) => kind === 'int' || kind === 'bigint', INT))),
);

/** Each task gets a sequence of its own, as each of Spark's partitions does. A NULL seed is 0. */
export function seedFor(seed: Value | undefined, task: Task): bigint {
  if (seed === undefined) return BigInt(Math.floor(Math.random() * Number.MAX_SAFE_INTEGER));
  return BigInt((seed as number | bigint | null) ?? 0) + BigInt(task.partition);
}

function randomDoubles(draw: (generator: XorShift) => number): Overload {
  return takes(seedParameter)
    .gives(t.double)
    .total()
    .volatile()
    .kernel(({ constants: [seed] }, task) => {
      const generator = new XorShift(seedFor(seed, task));
      return (_, length) => {
        const data = task.scratch.allocate(8 * length);
        for (let row = 0; row < length; row++) float64[(data >>> 3) + row] = draw(generator);
        return flatVector(DOUBLE, length, data);
      };
    });
}

function uniformType(low: DataType, high: DataType): DataType {
  if (low.kind === 'decimal' && high.kind === 'decimal') return low.precision > high.precision ? low : high;
  return NARROWEST_FIRST.indexOf(low.kind) > NARROWEST_FIRST.indexOf(high.kind) ? low : high;
}

function uniform([low, high, ...seed]: readonly Expression[], { call, settings }: BindContext): Expression {
  if (low.type.kind === 'void' || high.type.kind === 'void') return literal(null, DOUBLE);
  const [start, end] = [call('double', low), call('double', high)];
  const value = call('+', start, call('*', call('-', end, start), call('rand', ...seed)));
  return explicitCast(value, uniformType(low.type, high.type), castModeOf(settings));
}

function randomString(generator: XorShift, length: number): string {
  if (length < 0) {
    throw new TsqlError('INVALID_PARAMETER_VALUE.LENGTH', { message: `randstr cannot make ${length} characters.` });
  }
  checkResultSize('randstr', length);
  const text = Buffer.allocUnsafe(length);
  for (let i = 0; i < length; i++)
    text[i] = ALPHANUMERICS.charCodeAt(Math.abs(generator.nextInt() % ALPHANUMERICS.length));
  return text.toString('latin1');
}

const bound = t.constant(t.group('number', isNumeric, VOID));

export const randomFunctions: Family = [
  scalar({ name: 'rand', aliases: ['random'], columnName: alwaysAs('rand') }, 'A random DOUBLE from 0 up to 1.', [
    randomDoubles((generator) => generator.nextDouble()),
  ]),
  scalar('randn', 'A random DOUBLE from the standard normal distribution.', [
    randomDoubles((generator) => generator.nextGaussian()),
  ]),
  scalar('uniform', 'A random number between two constants, of their type.', [
    takes(bound, bound, seedParameter).rewrite(uniform),
  ]),
  scalar('randstr', 'That many random letters and digits.', [
    takes(t.nullable(t.constant(t.int)), seedParameter)
      .gives(t.string)
      .volatile()
      .prepare(({ constants: [, seed] }, task) => {
        const generator = new XorShift(seedFor(seed, task));
        return (length) => randomString(generator, length ?? 0);
      }),
  ]),
];
