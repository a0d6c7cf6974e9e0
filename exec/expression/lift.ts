/** Runs functions on values over vectors. */
import { limitExceeded } from '../../planner/errors.js';
import type { DataType, Value } from '../../planner/types.js';
import type { Accelerator, VectorFunction } from '../functions/definition.js';
import type { Task } from '../task.js';
import { selectVectors } from '../vector/select.js';
import { rowReader, vectorOf } from '../vector/values.js';
import { KernelRun } from './kernel-run.js';
import { mergeRows } from './merge-rows.js';

const ROWS_BETWEEN_CHECKS = 64;

/** `compute` gets one row's arguments, NULLs included, in an array that is used again for the next row. */
export function liftValues(type: DataType, task: Task, compute: (args: readonly Value[]) => Value): VectorFunction {
  return (args, length) => {
    const readers = args.map(rowReader);
    const values = new Array<Value>(args.length);
    const results = new Array<Value>(length);
    try {
      for (let row = 0; row < length; row++) {
        if (row % ROWS_BETWEEN_CHECKS === 0) task.throwIfCancelled();
        for (let i = 0; i < readers.length; i++) values[i] = readers[i](row);
        results[row] = compute(values);
      }
    } catch (cause) {
      if (!(cause instanceof RangeError && /length|too big/.test(cause.message))) throw cause;
      throw limitExceeded({ message: 'A value would be too large to hold.', cause });
    }
    return vectorOf(type, results, task.scratch);
  };
}

/** Tries the kernels first, and leaves to `general` what they decline. */
export function accelerated(
  general: VectorFunction,
  accelerator: Accelerator | undefined,
  { scratch }: Task,
): VectorFunction {
  if (!accelerator) return general;
  return (args, length) => {
    const run = new KernelRun(length, scratch);
    const result = accelerator(args, run);
    if (!result) return general(args, length);
    const rows = run.declinedRows(result);
    if (!rows) return result;
    return mergeRows(result, [{ rows, values: general(selectVectors(args, rows, scratch), rows.count) }], scratch);
  };
}
