/** Gives each distinct key a number, from 0 in order of arrival. See groups.ts for the table. */
import { BINARY, type DataType } from '../../../planner/types.js';
import type { Block } from '../../memory/account.js';
import { Growable } from '../../memory/growable.js';
import { kernels, type Address } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import { VectorBuilder } from '../../vector/builder.js';
import { rowsWhereClear, rowsWhereSet } from '../../vector/masks.js';
import { composeRows, rowRange, selectVector, selectVectors } from '../../vector/select.js';
import { ALL_VALID, type DictionaryVector, type FlatVector, type Selection, type Vector } from '../../vector/vector.js';
import { clearUnequal, hashKeys, keyOf, needsEncoding } from '../keys/keys.js';
import { findRuns } from './runs.js';

const FEWEST_SLOTS = 2 ** 10;
/** A larger table is unlikely to be in the cache. */
const CACHED_GROUPS = 2 ** 13;
const SLOT_BYTES_PER_GROUP = 24;
const MOST_CODE_COMBINATIONS = 2 ** 16;

export class GroupTable {
  count = 0;
  private readonly keys: readonly VectorBuilder[];
  /** Nested keys are compared in an encoding, so their values are kept apart. */
  private readonly originals: readonly (VectorBuilder | undefined)[];
  private slots: Block | undefined;
  private size = 0;
  /** The group of each combination of entries of `dictionaries`, or -1. */
  private readonly byCodes: Growable;
  private dictionaries: readonly FlatVector[] = [];

  constructor(
    types: readonly DataType[],
    private readonly task: Task,
  ) {
    const { account } = task;
    this.keys = types.map((type) => new VectorBuilder(needsEncoding(type) ? BINARY : type, account));
    this.originals = types.map((type) => (needsEncoding(type) ? new VectorBuilder(type, account) : undefined));
    this.byCodes = new Growable(account);
  }

  get byteLength(): number {
    return [...this.keys, ...this.originals].reduce(
      (total, builder) => total + (builder?.byteLength ?? 0),
      SLOT_BYTES_PER_GROUP * this.count,
    );
  }

  /** The key of every group. */
  columns(): FlatVector[] {
    return this.keys.map((keys, i) => (this.originals[i] ?? keys).vector());
  }

  /** The 32-bit group of each row, in scratch memory. */
  groupsOf(vectors: readonly Vector[], length: number): Address {
    if (vectors.every(isPlainDictionary) && combinationsOf(vectors) <= MOST_CODE_COMBINATIONS) {
      return this.groupsByCodes(vectors, length);
    }
    const { scratch } = this.task;
    const runs = findRuns(vectors, length, scratch);
    if (!runs) return this.groupsByValues(vectors, length);
    const ofRuns = this.groupsByValues(selectVectors(vectors, runs.firstRows, scratch), runs.firstRows.count);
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
    this.dictionaries = [];
    if (this.slots) kernels.fillBytes(this.slots.address, 8 * this.size, 0);
    for (const builder of [...this.keys, ...this.originals]) builder?.clear();
  }

  free(): void {
    if (this.slots) this.task.account.free(this.slots);
    [this.slots, this.size, this.count, this.dictionaries] = [undefined, 0, 0, []];
    for (const part of [...this.keys, ...this.originals, this.byCodes]) part?.free();
  }

  private groupsByCodes(vectors: readonly DictionaryVector[], length: number): Address {
    const { scratch } = this.task;
    if (vectors.some(({ values }, i) => values !== this.dictionaries[i])) {
      const bytes = 4 * combinationsOf(vectors);
      kernels.fillBytes(this.byCodes.reserve(bytes, 0), bytes, 0xff);
      this.dictionaries = vectors.map(({ values }) => values);
    }
    let { codes } = vectors[0];
    for (const next of vectors.slice(1)) {
      const combined = scratch.allocate(4 * length);
      kernels.combineCodes(codes, next.values.length, next.codes, length, combined);
      codes = combined;
    }
    const [groups, rows] = [scratch.allocate(4 * length), scratch.allocate(4 * length)];
    const unknown = { rows, count: kernels.recallGroups(this.byCodes.address, codes, length, groups, rows) };
    if (unknown.count === 0) return groups;
    const found = this.groupsByValues(selectVectors(vectors, unknown, scratch), unknown.count);
    kernels.scatter(4, found, composeRows(codes, unknown, scratch).rows, unknown.count, this.byCodes.address);
    kernels.gather(4, this.byCodes.address, codes, length, groups);
    return groups;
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

function isPlainDictionary(vector: Vector): vector is DictionaryVector {
  return vector.encoding === 'dictionary' && vector.recurring && vector.validity === ALL_VALID;
}

function combinationsOf(vectors: readonly DictionaryVector[]): number {
  return vectors.reduce((product, { values }) => product * values.length, 1);
}
