/** The running comoments of every group, from which variances, covariances and regressions follow. */
import type { Accumulator } from '../../../planner/physical/plan.js';
import { DOUBLE } from '../../../planner/types.js';
import { Growable } from '../../memory/growable.js';
import { type Address, kernels } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import { flatten } from '../../vector/flatten.js';
import { childTypesOf } from '../../vector/storage.js';
import { ALL_VALID, flatVector, type FlatVector } from '../../vector/vector.js';
import type { GroupedRows, States } from './states.js';

export class ComomentStates implements States {
  readonly takesNulls = false;
  private readonly slots: Growable;
  private readonly width: number;
  byteLength = 0;

  constructor(
    private readonly accumulator: Accumulator,
    private readonly task: Task,
  ) {
    this.slots = new Growable(task.account);
    this.width = 8 * childTypesOf(accumulator.type).length;
  }

  /** The arguments are y and x, one variable that stands for both, or the states of parts of groups. */
  add({ groups, length, args }: GroupedRows, groupCount: number): void {
    const [used, needed] = [this.byteLength, groupCount * this.width];
    if (needed > used) kernels.fillBytes(this.slots.reserve(needed, used) + used, needed - used, 0);
    this.byteLength = needed;
    if (length === 0) return;
    const [y, x = y] = args.map((arg) => flatten(arg, this.task.scratch));
    if (y.type.kind === 'struct') kernels.mergeComoments(groups, this.interleaved(y), length, this.slots.address);
    else kernels.addComoments(groups, y.data, x.data, length, this.slots.address);
  }

  read(start: number, length: number): FlatVector {
    const { type } = this.accumulator;
    const fields = childTypesOf(type).map((_, field) => {
      const data = this.task.scratch.allocate(8 * length);
      kernels.restrideDoubles(this.slots.address + start * this.width + 8 * field, this.width, length, data, 8);
      return flatVector(DOUBLE, length, data);
    });
    return flatVector(type, length, 0, ALL_VALID, fields);
  }

  clear(): void {
    this.byteLength = 0;
  }

  free(): void {
    this.slots.free();
  }

  private interleaved({ length, children }: FlatVector): Address {
    const parts = this.task.scratch.allocate(length * this.width);
    children.forEach(({ data }, field) => kernels.restrideDoubles(data, 8, length, parts + 8 * field, this.width));
    return parts;
  }
}
