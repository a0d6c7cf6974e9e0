/** Runs functions on values over vectors. */
import { limitExceeded } from '../../planner/errors.js';
import type { DataType, Value } from '../../planner/types.js';
import type { Accelerator, VectorFunction } from '../functions/definition.js';
import { runsUnwatched } from '../patience.js';
import type { Task } from '../task.js';
import { asciiReader } from '../vector/ascii-texts.js';
import { selectVectors } from '../vector/select.js';
import { storageOf } from '../vector/storage.js';
import { rowReader, vectorOf } from '../vector/values.js';
import { KernelRun } from './kernel-run.js';
import { mergeRows } from './merge-rows.js';

const ROWS_BETWEEN_CHECKS = 16;
/** What the values of one batch may take under any limit. */
const LEAST_ALLOWED_BYTES = 2 ** 27;

/** `compute` gets one row's arguments, NULLs included, in an array that is used again for the next row. */
export function liftValues(type: DataType, task: Task, compute: (args: readonly Value[]) => Value): VectorFunction {
  const bytesPerElement = { view: 1, list: 16 }[storageOf(type) as string] ?? 0;
  const mostBytes = Math.max(task.account.limitBytes, LEAST_ALLOWED_BYTES);

  return (args, length) => {
    const readers = args.map((arg) => asciiReader(arg, task.scratch) ?? rowReader(arg));
    const values = new Array<Value>(args.length);
    const results = new Array<Value>(length);
    let [row, bytes] = [0, 0];
    function run(): void {
      for (let nextCheck = row; row < length; row++) {
        if (row === nextCheck) {
          task.checkpoint();
          nextCheck += Math.min(row + 1, ROWS_BETWEEN_CHECKS);
        }
        for (let i = 0; i < readers.length; i++) values[i] = readers[i](row);
        const result = (results[row] = compute(values));
        if (bytesPerElement > 0 && result !== null) bytes += bytesPerElement * (result as ArrayLike<unknown>).length;
        if (bytes > mostBytes) throw batchTooLarge();
      }
    }
    try {
      if (!runsUnwatched(run)) task.watch({ run, progress: () => row });
    } catch (cause) {
      if (!(cause instanceof RangeError && /length|too big/.test(cause.message))) throw cause;
      throw limitExceeded({ message: 'A value would be too large to hold.', cause });
    }
    return vectorOf(type, results, task.scratch);
  };
}

function batchTooLarge(): Error {
  return limitExceeded({
    message: 'The values that a function makes for one batch of rows are larger than the memory limit.',
    hint: 'Lower tsql.batchRows, or raise memoryLimit (--memory).',
  });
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
