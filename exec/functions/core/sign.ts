/** Unary minus and plus, and abs. */
import { isInteger } from '../../../planner/types.js';
import { calculateIntegers, Operation, relabel } from '../../expression/exact-kernels.js';
import { kernels } from '../../memory/heap.js';
import { storageOf } from '../../vector/storage.js';
import { type Accelerator, type Family, type Overload, scalar, t, takes } from '../define.js';
import { magnitudeOf } from '../values/decimal.js';
import { integerResult } from './arithmetic-errors.js';

interface SignChange {
  exact(value: bigint): bigint;
  floating(value: number): number;
  readonly kernel: Accelerator;
}

function changingSign({ exact, floating, kernel }: SignChange): Overload {
  return takes(t.numeric)
    .gives(([type]) => type)
    .total(({ types, settings }) => !settings.ansi || !isInteger(types[0]))
    .accelerate(() => (args, run) => {
      const { type } = args[0];
      if (type.kind !== 'decimal') return kernel(args, run);
      const values = run.in64Bits(args[0]);
      const result = values && kernel([values], run);
      return result && relabel(result, type, run);
    })
    .prepare((site) => (value) => {
      if (isInteger(site.type)) return integerResult(exact(BigInt(value)), site);
      return typeof value === 'bigint' ? exact(value) : floating(value);
    });
}

const negate: Accelerator = ([input], run) => {
  const { type } = input;
  const storage = storageOf(type);
  if (storage === 'i32' || storage === 'i64') {
    return calculateIntegers(Operation.multiply, input, run.constant(type, storage === 'i32' ? -1 : -1n), run);
  }
  const bits = storage === 'f32' ? 32 : 64;
  return run.binary(type, input, run.constant(type, -1), (...operands) =>
    kernels.calculateFloats(Operation.multiply, bits, ...operands),
  );
};

const absolute: Accelerator = ([input], run) => {
  const { type } = input;
  if (type.kind === 'int') return run.unary(type, input, kernels.absoluteInt32s);
  if (type.kind === 'double') return run.unary(type, input, kernels.absoluteFloat64s);
  return storageOf(type) === 'i64' ? run.unary(type, input, kernels.absoluteInt64s) : undefined;
};

export const signFunctions: Family = [
  scalar('negative', 'The value with its sign changed: `-x`.', [
    changingSign({ exact: (value) => -value, floating: (value) => -value, kernel: negate }),
  ]),
  scalar({ name: 'positive', columnName: ([value]) => `(+ ${value})` }, 'The value as it is: `+x`.', [
    takes(t.numeric).rewrite(([value]) => value),
  ]),
  scalar('abs', 'The value without its sign.', [
    changingSign({ exact: magnitudeOf, floating: Math.abs, kernel: absolute }),
  ]),
];
