/** Comparing vectors of one type, row by row. */
import { BOOLEAN } from '../../planner/types.js';
import { kernels } from '../memory/heap.js';
import { type Storage, storageOf } from '../vector/storage.js';
import type { Vector } from '../vector/vector.js';
import type { KernelRun } from './kernel-run.js';

/** Every comparison is `<` or `=`, perhaps with its operands swapped or its answer negated. */
export interface Test {
  readonly less: boolean;
  readonly swap?: boolean;
  readonly negate?: boolean;
}

const KERNELS = {
  i8: 'compareBooleans',
  i32: 'compareInt32s',
  i64: 'compareInt64s',
  i128: 'compareInt128s',
  f32: 'compareFloat32s',
  f64: 'compareFloat64s',
  view: 'compareTexts',
  list: undefined,
  struct: undefined,
} as const satisfies Record<Storage, keyof typeof kernels | undefined>;

/** Undefined for nested types. */
export function compareVectors(
  { less, swap, negate = false }: Test,
  args: readonly Vector[],
  run: KernelRun,
): Vector | undefined {
  const [left, right] = swap ? [args[1], args[0]] : args;
  const narrowLeft = run.in64Bits(left);
  const narrowRight = narrowLeft && run.in64Bits(right);
  const [a, b] = narrowLeft && narrowRight ? [narrowLeft, narrowRight] : [left, right];
  const name = KERNELS[storageOf(a.type)];
  return (
    name &&
    run.binary(BOOLEAN, a, b, (x, xStep, y, yStep, count, out) =>
      kernels[name](less, negate, x, xStep, y, yStep, count, out),
    )
  );
}
