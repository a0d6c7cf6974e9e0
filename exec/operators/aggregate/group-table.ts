/** Gives each distinct key a number, from 0 in order of arrival. See groups.ts for the table. */
import { BINARY, type DataType } from '../../../planner/types.js';
import type { Block } from '../../memory/account.js';
import { kernels, type Address } from '../../memory/heap.js';
import type { JobTask } from '../../scheduler/job-task.js';
import { VectorBuilder } from '../../vector/builder.js';
import { rowsWhereClear, rowsWhereSet } from '../../vector/masks.js';
import { composeRows, rowRange, selectVector, selectVectors, sliceFlat } from '../../vector/select.js';
import { type FlatVector, type Selection, type Vector } from '../../vector/vector.js';
import { clearUnequal, hashKeys, keyOf, needsEncoding } from '../keys/keys.js';
import { GroupCache } from './group-cache.js';
import { findRuns } from './runs.js';

const FEWEST_SLOTS = 2 ** 10;
/** A larger table is unlikely to be in the cache. */
const CACHED_GROUPS = 2 ** 13;
const SLOT_BYTES_PER_GROUP = 24;

export interface Numbering {
  readonly count: number;
  readonly byteLength: number;
  /** The 32-bit group of each row, in scratch memory. */
  groupsOf(keys: readonly Vector[], length: number): Address;
  keysOf(firstGroup: number, count: number): Vector[];
  clear(): void;
}

export class GroupTable implements Numbering {
  count = 0;
  private readonly keys: readonly VectorBuilder[];
  /** Nested keys are compared in an encoding, so their values are kept apart. */
  private readonly originals: readonly (VectorBuilder | undefined)[];
  private slots: Block | undefined;
  private size = 0;
  private readonly cache: GroupCache;

  constructor(
    types: readonly DataType[],
    private readonly task: JobTask,
  ) {
    const { account } = task;
    this.keys = types.map((type) => new VectorBuilder(needsEncoding(type) ? BINARY : type, account));
    this.originals = types.map((type) => (needsEncoding(type) ? new VectorBuilder(type, account) : undefined));
    this.cache = new GroupCache(task);
  }

  get byteLength(): number {
    return [...this.keys, ...this.originals].reduce(
      (total, builder) => total + (builder?.byteLength ?? 0),
      SLOT_BYTES_PER_GROUP * this.count,
    );
  }

  keysOf(firstGroup: number, count: number): FlatVector[] {
    return this.keys.map((keys, i) => sliceFlat((this.originals[i] ?? keys).vector(), firstGroup, count));
  }

  groupsOf(vectors: readonly Vector[], length: number): Address {
    const { scratch } = this.task;
    const lookUp = (rows: Selection): Address => this.groupsByValues(selectVectors(vectors, rows, scratch), rows.count);
    const cached = this.cache.groupsOf(vectors, length, lookUp);
    if (cached !== undefined) return cached;
    const runs = findRuns(vectors, length, scratch);
    if (!runs) return this.groupsByValues(vectors, length);
    const ofRuns = lookUp(runs.firstRows);
    const groups = scratch.allocate(4 * length);
    kernels.spreadOverRuns(ofRuns, runs.starts, length, groups);
    return groups;
  }

  /** A mask of the rows whose key has a group already. There must be some group. */
  knownRows(vectors: readonly Vector[], length: number): Address {
    const { scratch } = this.task;
    const keys = vectors.map((vector) => keyOf(vector, scratch));
    const hashes = hashKeys(keys, length, scratch);
    const known = scratch.allocate(length);
    let pending = rowRange(0, length, scratch);
    for (let round = 0; pending.count > 0; round++) {
      const { rows, count } = pending;
      const [found, hasGroup] = [scratch.allocate(4 * count), scratch.allocate(count)];
      kernels.findGroups(hashes, rows, count, round, this.slots!.address, this.size, found, hasGroup);
      kernels.scatter(1, hasGroup, rows, count, known);
      const some = rowsWhereSet(hasGroup, count, scratch);
      pending = this.misled(keys, composeRows(rows, some, scratch), composeRows(found, some, scratch).rows);
    }
    return known;
  }

  clear(): void {
    this.count = 0;
    this.cache.clear();
    if (this.slots) kernels.fillBytes(this.slots.address, 8 * this.size, 0);
    for (const builder of [...this.keys, ...this.originals]) builder?.clear();
  }

  free(): void {
    if (this.slots) this.task.account.free(this.slots);
    [this.slots, this.size, this.count] = [undefined, 0, 0];
    for (const part of [...this.keys, ...this.originals, this.cache]) part?.free();
  }

  private groupsByValues(vectors: readonly Vector[], length: number): Address {
    const { scratch } = this.task;
    const slots = this.makeRoom(length);
    const keys = vectors.map((vector) => keyOf(vector, scratch));
    const hashes = hashKeys(keys, length, scratch);
    if (this.count > CACHED_GROUPS) kernels.warmSlots(hashes, length, slots, this.size, 8);
    const groups = scratch.allocate(4 * length);
    let pending = rowRange(0, length, scratch);
    for (let round = 0; pending.count > 0; round++) {
      const { rows, count } = pending;
      const [found, founders] = [round === 0 ? groups : scratch.allocate(4 * count), scratch.allocate(4 * count)];
      const founded = kernels.assignGroups(hashes, rows, count, round, slots, this.size, this.count, found, founders);
      if (round > 0) kernels.scatter(4, found, rows, count, groups);
      if (founded > 0) this.addGroups(vectors, keys, { rows: founders, count: founded });
      if (founded === count) break;
      pending = this.misled(keys, pending, found);
    }
    return groups;
  }

  /** Those of the rows whose key is not that of the group that its hash led to. */
  private misled(keys: readonly FlatVector[], { rows, count }: Selection, found: Address): Selection {
    const { scratch } = this.task;
    const equal = scratch.allocateFilled(count, 1);
    const differing = keys.filter((own, i) =>
      clearUnequal({ keys: own, rows }, { keys: this.keys[i].vector(), rows: found }, count, equal, scratch),
    );
    return differing.length === 0
      ? { rows, count: 0 }
      : composeRows(rows, rowsWhereClear(equal, count, scratch), scratch);
  }

  private addGroups(vectors: readonly Vector[], keys: readonly FlatVector[], founders: Selection): void {
    const { scratch } = this.task;
    keys.forEach((key, i) => {
      this.keys[i].append(selectVector(key, founders, scratch), scratch);
      this.originals[i]?.append(selectVector(vectors[i], founders, scratch), scratch);
    });
    this.count += founders.count;
  }

  /** Keeps the table at most half full, even if every row begins a group. */
  private makeRoom(rows: number): Address {
    const wanted = 2 * (this.count + rows);
    if (this.slots && wanted <= this.size) return this.slots.address;
    const size = Math.max(FEWEST_SLOTS, 2 ** Math.ceil(Math.log2(wanted)));
    const slots = this.task.account.allocate(8 * size);
    kernels.fillBytes(slots.address, 8 * size, 0);
    if (this.slots) {
      kernels.rehashGroups(this.slots.address, this.size, slots.address, size);
      this.task.account.free(this.slots);
    }
    [this.slots, this.size] = [slots, size];
    return slots.address;
  }
}
