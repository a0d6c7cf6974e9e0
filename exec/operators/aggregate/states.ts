/** The running value of one accumulator for every group, kept by kernels. */
import { TsqlError } from '../../../planner/errors.js';
import type { Accumulator } from '../../../planner/physical/plan.js';
import { formatType, type DataType } from '../../../planner/types.js';
import { Arena } from '../../memory/arena.js';
import { Growable } from '../../memory/growable.js';
import { bytes, kernels, type Address } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import { flatten, gatherFlat } from '../../vector/flatten.js';
import { rowRange, sliceFlat } from '../../vector/select.js';
import { storageCodeOf, storageOf, widthOf } from '../../vector/storage.js';
import { ALL_VALID, flatVector, type FlatVector, type Vector } from '../../vector/vector.js';
import type { Tally } from './tally.js';

/** Stands for the groups of rows that all belong to group 0. */
export const ONE_GROUP: Address = 0;

export interface GroupedRows {
  readonly groups: Address;
  readonly length: number;
  readonly args: readonly Vector[];
  /** Present if these are all the rows of a batch with few groups. */
  readonly tally?: Tally;
}

export interface States {
  /** Whether `add` is given rows with a NULL argument. */
  readonly takesNulls: boolean;
  readonly byteLength: number;
  /** `groupCount` is how many groups there are now. `isWhole` says that no row of the batch was left out. */
  add(rows: GroupedRows, groupCount: number, isWhole: boolean): void;
  read(start: number, length: number): FlatVector;
  clear(): void;
  free(): void;
}

export function sumOverflow(type: DataType): TsqlError {
  return new TsqlError(type.kind.endsWith('Interval') ? 'INTERVAL_ARITHMETIC_OVERFLOW' : 'ARITHMETIC_OVERFLOW', {
    message: `A sum does not fit ${formatType(type).toUpperCase()}.`,
    hint: 'Cast the values to a wider type, or use try_sum to get NULL.',
  });
}

export class KernelStates implements States {
  readonly takesNulls = false;
  private readonly slots: Growable;
  /** Which groups have had a value. Kept only once some group may have had none. */
  private readonly seen: Growable;
  private tracksSeen: boolean;
  private readonly strings: Arena;
  private stringBytes = 0;
  private count = 0;
  private readonly width: number;
  /** A year-month interval is summed in 64 bits, and checked when it is read. */
  private readonly isWidened: boolean;

  constructor(
    private readonly accumulator: Accumulator,
    private readonly task: Task,
  ) {
    const { operation, type } = accumulator;
    this.slots = new Growable(task.account);
    this.seen = new Growable(task.account);
    this.strings = new Arena(task.account);
    this.tracksSeen = operation === 'min' || operation === 'max';
    this.isWidened = operation === 'sum' && storageOf(type) === 'i32';
    this.width = this.isWidened ? 8 : widthOf(type);
  }

  get byteLength(): number {
    return this.count * (this.width + 1) + this.stringBytes;
  }

  add({ groups, length, args, tally }: GroupedRows, groupCount: number, isWhole: boolean): void {
    const { operation } = this.accumulator;
    this.grow(groupCount, isWhole && length > 0);
    if (length === 0) return;
    // A tally has a row for every group, so it cannot tell which have had a value.
    const tallied = operation === 'count' ? tally?.rowCounts() : this.tracksSeen ? undefined : tally?.sums(args[0]);
    if (tallied) return this.sum(rowRange(0, groupCount, this.task.scratch).rows, tallied);
    if (operation === 'count') return kernels.countRows(groups, length, this.slots.address);
    // Only a sum can take a wide decimal in its narrow form.
    const [arg] = args;
    const values = operation === 'sum' && arg.encoding === 'narrow' ? arg.values : flatten(arg, this.task.scratch);
    if (operation === 'min' || operation === 'max') return this.keepExtremes(groups, values);
    this.sum(groups, values);
    if (!this.tracksSeen) return;
    if (groups === ONE_GROUP) bytes[this.seen.address] = 1;
    else kernels.setRows(groups, length, this.seen.address);
  }

  read(start: number, length: number): FlatVector {
    const { type } = this.accumulator;
    const all = flatVector(type, this.count, this.slots.address, this.tracksSeen ? this.seen.address : ALL_VALID);
    if (!this.isWidened) return sliceFlat(all, start, length);
    const data = this.task.scratch.allocate(4 * length);
    if (!kernels.narrowTo32(all.data + 8 * start, length, data)) throw sumOverflow(type);
    return { ...sliceFlat(all, start, length), data };
  }

  clear(): void {
    this.count = this.stringBytes = 0;
    this.strings.release();
  }

  free(): void {
    this.clear();
    for (const part of [this.slots, this.seen, this.strings]) part.free();
  }

  /** `willHaveValues` says that every new group is about to get one. */
  private grow(groupCount: number, willHaveValues: boolean): void {
    const { count, width } = this;
    if (groupCount === count) return;
    kernels.fillBytes(
      this.slots.reserve(groupCount * width, count * width) + count * width,
      (groupCount - count) * width,
      0,
    );
    if (!this.tracksSeen && !willHaveValues && this.accumulator.operation === 'sum') {
      this.tracksSeen = true;
      kernels.fillBytes(this.seen.reserve(count), count, 1);
    }
    if (this.tracksSeen) kernels.fillBytes(this.seen.reserve(groupCount, count) + count, groupCount - count, 0);
    this.count = groupCount;
  }

  private sum(groups: Address, { type: valueType, data, length }: FlatVector): void {
    const { type } = this.accumulator;
    if (type.kind === 'double') return kernels.sumDoubles(groups, data, length, this.slots.address);
    const add = type.kind === 'decimal' ? kernels.sumDecimals : kernels.sumIntegers;
    const overflows = add(groups, storageCodeOf(valueType), data, length, this.slots.address);
    if (overflows && (this.task.settings.ansi || type.kind !== 'bigint')) throw sumOverflow(type);
  }

  private keepExtremes(groups: Address, { type, data, length }: FlatVector): void {
    const { scratch } = this.task;
    const sign = this.accumulator.operation === 'max' ? 1 : -1;
    const [rows, states] = [scratch.allocate(4 * length), this.slots.address];
    const count = kernels.keepExtremes(
      storageCodeOf(type),
      this.width,
      sign,
      groups,
      data,
      length,
      states,
      this.seen.address,
      rows,
    );
    if (storageOf(type) !== 'view' || count === 0) return;

    // The winners still point into the batch.
    const changed = { rows, count: groups === ONE_GROUP ? 1 : count };
    const winners = gatherFlat(flatVector(type, this.count, states), changed, scratch);
    const size = kernels.outOfLineBytes(winners.data, 0, changed.count);
    if (size === 0) return;
    kernels.rehomeViews(winners.data, changed.count, this.strings.allocate(size));
    kernels.scatter(16, winners.data, rows, changed.count, states);
    this.stringBytes += size;
  }
}
