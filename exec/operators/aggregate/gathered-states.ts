/** For aggregates that keep all their values. These stay in the heap as they come, and are sorted by group at the end. */
import { arrayType, INT, type DataType } from '../../../planner/types.js';
import type { Gathering } from '../../functions/definition.js';
import { Arena } from '../../memory/arena.js';
import { kernels, uint32, type Address } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import { VectorBuilder } from '../../vector/builder.js';
import { gatherFlat } from '../../vector/flatten.js';
import { ALL_VALID, flatVector, type FlatVector } from '../../vector/vector.js';
import { checkKeptBytes } from './charged-fold.js';
import { ONE_GROUP, type GroupedRows, type States } from './states.js';

export class GatheredStates implements States {
  readonly takesNulls = false;
  private readonly values: VectorBuilder;
  /** Stays empty where there are no keys. */
  private readonly groups: VectorBuilder;
  private readonly arena: Arena;
  private groupCount = 0;
  /** The rows group by group, and where each group ends among them. */
  private sorted?: { readonly rows: Address; readonly ends: Address };

  constructor(
    private readonly gathering: Gathering,
    private readonly valueType: DataType,
    private readonly task: Task,
  ) {
    this.values = new VectorBuilder(valueType, task.account);
    this.groups = new VectorBuilder(INT, task.account);
    this.arena = new Arena(task.account);
  }

  /** With room for the sorted copy. */
  get byteLength(): number {
    return 2 * (this.values.byteLength + this.groups.byteLength);
  }

  add({ groups, length, args }: GroupedRows, groupCount: number): void {
    const { scratch, account } = this.task;
    this.groupCount = groupCount;
    this.sorted = undefined;
    if (length === 0) return;
    this.values.append(args[0], scratch);
    if (groups !== ONE_GROUP) this.groups.append(flatVector(INT, length, groups), scratch);
    checkKeptBytes(this.byteLength, account);
  }

  read(start: number, length: number): FlatVector {
    return this.gathering.finish(this.listsOf(start, length), this.task.scratch);
  }

  clear(): void {
    this.sorted = undefined;
    this.values.clear();
    this.groups.clear();
    this.arena.release();
  }

  free(): void {
    for (const part of [this.values, this.groups, this.arena]) part.free();
  }

  private listsOf(start: number, length: number): FlatVector {
    const { scratch } = this.task;
    const all = this.values.vector();
    const ranges = scratch.allocate(8 * length);
    const lists = (elements: FlatVector): FlatVector =>
      flatVector(arrayType(this.valueType), length, ranges, ALL_VALID, [elements]);
    if (this.groupCount === 1) {
      uint32.set([0, all.length], ranges / 4);
      return lists(all);
    }
    const { rows, ends } = (this.sorted ??= this.sortByGroup());
    const endOf = (group: number): number => (group < 0 ? 0 : uint32[ends / 4 + group]);
    const first = endOf(start - 1);
    for (let i = 0; i < length; i++) {
      uint32[ranges / 4 + 2 * i] = endOf(start + i - 1) - first;
      uint32[ranges / 4 + 2 * i + 1] = endOf(start + i) - endOf(start + i - 1);
    }
    return lists(gatherFlat(all, { rows: rows + 4 * first, count: endOf(start + length - 1) - first }, scratch));
  }

  private sortByGroup(): { rows: Address; ends: Address } {
    const { data, length } = this.groups.vector();
    const [rows, ends] = [this.arena.allocate(4 * length), this.arena.allocate(4 * this.groupCount)];
    kernels.groupByPartition(data, length, this.groupCount, ends, rows);
    return { rows, ends };
  }
}
