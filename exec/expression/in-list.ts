/** IN over constants, as a hash set. */
import type { InList } from '../../planner/logical/expression.js';
import { BOOLEAN, type DataType, type Value } from '../../planner/types.js';
import type { Accelerator, VectorFunction } from '../functions/definition.js';
import { keyOf } from '../functions/values/compare.js';
import { kernels } from '../memory/heap.js';
import type { Task } from '../task.js';
import { flatten } from '../vector/flatten.js';
import { bothValid } from '../vector/masks.js';
import { storageOf, widthOf } from '../vector/storage.js';
import { vectorOf } from '../vector/values.js';
import { accelerated, liftValues } from './lift.js';

/** A small set gets a table so sparse that a probe's branches are predictable. */
const FEWEST_BUCKETS = 256;

export function inListFunction({ input: { type }, values }: InList, task: Task): VectorFunction {
  const members = values.filter((value) => value !== null);
  const whenAbsent = members.length < values.length ? null : false;
  const key = keyOf(type);
  let keys: Set<unknown> | undefined;
  const general = liftValues(BOOLEAN, task, ([value]) => {
    keys ??= new Set(members.map((member) => key(member)));
    return value === null ? null : keys.has(key(value)) || whenAbsent;
  });
  return accelerated(general, setKernel(type, { members, whenAbsent }, task), task);
}

function setKernel(
  type: DataType,
  { members, whenAbsent }: { members: readonly Value[]; whenAbsent: false | null },
  { arena }: Task,
): Accelerator | undefined {
  const storage = storageOf(type);
  if (!['i32', 'i64', 'i128', 'view'].includes(storage)) return undefined;
  const [width, isText] = [widthOf(type), storage === 'view'];
  const size = Math.max(FEWEST_BUCKETS, 2 ** Math.ceil(Math.log2(3 * members.length)));
  const buckets = arena.allocateFilled(4 * size, 0);
  kernels.buildInList(width, isText, vectorOf(type, members, arena).data, members.length, buckets, size - 1);

  return ([input], run) => {
    const result = run.unary(BOOLEAN, input, (values, count, out) =>
      kernels.probeInList(width, isText, values, count, buckets, size - 1, out),
    );
    if (whenAbsent === false) return result;
    const found = flatten(result, run.scratch);
    return { ...found, validity: bothValid(found.validity, found.data, run.length, run.scratch) };
  };
}
