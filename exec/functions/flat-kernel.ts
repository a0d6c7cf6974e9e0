import type { DataType } from '../../planner/types.js';
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import type { Task } from '../task.js';
import { flatten } from '../vector/flatten.js';
import { bothValid } from '../vector/masks.js';
import { widthOf } from '../vector/storage.js';
import { ALL_VALID, flatVector } from '../vector/vector.js';
import type { VectorFunction } from './definition.js';

/** One batch, as a kernel sees it. */
export interface Slots {
  /** The data of each argument, with a slot for every row. */
  readonly inputs: readonly Address[];
  readonly count: number;
  /** The rows in which no argument is NULL. The others give NULL, whatever is written for them. */
  readonly validity: Address;
  readonly out: Address;
  readonly scratch: Arena;
}

/** Makes the implementation for `.kernel(…)` from code that fills in a flat result from flat arguments. */
export function flatKernel(
  fill: (slots: Slots, type: DataType) => void,
): (site: { type: DataType }, task: Task) => VectorFunction {
  return ({ type }, { scratch }) =>
    (args, count) => {
      const flat = args.map((arg) => flatten(arg, scratch));
      const validity = flat.reduce((mask, arg) => bothValid(mask, arg.validity, count, scratch), ALL_VALID);
      const out = scratch.allocate(count * widthOf(type));
      fill({ inputs: flat.map(({ data }) => data), count, validity, out, scratch }, type);
      return flatVector(type, count, out, validity);
    };
}
