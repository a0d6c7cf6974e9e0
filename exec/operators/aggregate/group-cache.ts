/**
 * Where keys have few combinations, each combination has a code, and its group needs looking up only once. A key's part
 * of the code is its place in a dictionary that recurs, or in the range of the integers seen so far.
 */
import { INT } from '../../../planner/types.js';
import { Growable } from '../../memory/growable.js';
import { kernels, type Address } from '../../memory/heap.js';
import type { JobTask } from '../../scheduler/job-task.js';
import { flatten } from '../../vector/flatten.js';
import { composeRows } from '../../vector/select.js';
import { storageCodeOf } from '../../vector/storage.js';
import { ALL_VALID, type DictionaryVector, type FlatVector, type Selection, type Vector } from '../../vector/vector.js';
import { isIntegerKey, RangeFinder } from '../keys/keys.js';

/** Beyond the first, a cache is worth filling once there has been a row for every two codes. */
export const FEW_CODES = 2 ** 12;
const MOST_CODES = 2 ** 20;
/** A larger dictionary of integers may well have a smaller range, which also outlasts it. */
const SMALL_DICTIONARY = 64;

/** The last of a coding's `entries` stands for NULL. */
type Coding = ByEntry | ByRange;

interface ByEntry {
  readonly values: FlatVector;
  /** The position of the key that speaks for all with these codes. The others have only one entry. */
  readonly leader: number;
  readonly entries: number;
}

interface ByRange {
  readonly least: bigint;
  readonly entries: number;
}

export class GroupCache {
  /** For each code, its group or -1. */
  private readonly groups: Growable;
  private isFilled = false;
  private codings: readonly Coding[] = [];
  private readonly ranges: RangeFinder[] = [];
  /** Since the dictionaries last changed. */
  private rows = 0;

  constructor(private readonly task: JobTask) {
    this.groups = new Growable(task.account);
  }

  /** Undefined where it would not pay. `lookUp` is asked for the groups of the rows whose code is new. */
  groupsOf(keys: readonly Vector[], length: number, lookUp: (rows: Selection) => Address): Address | undefined {
    if (!keys.every((key) => isRecurring(key) || isIntegerKey(key.type))) return undefined;
    this.adopt(keys.map((key, i) => this.codingOf(key, i, keys)));
    this.rows += length;
    if (!this.pays()) return undefined;
    const coded = keys.map((key, i) => ('least' in this.codings[i] ? flatten(key, this.task.scratch) : key));
    this.adopt(coded.map((key, i) => (key.encoding === 'flat' ? this.covering(key, i) : this.codings[i])));
    return this.pays() ? this.recall(this.codesOf(coded, length), length, lookUp) : undefined;
  }

  clear(): void {
    [this.isFilled, this.rows] = [false, 0];
  }

  free(): void {
    this.clear();
    this.groups.free();
  }

  private get size(): number {
    return this.codings.reduce((product, { entries }) => product * entries, 1);
  }

  private pays(): boolean {
    return this.size <= Math.max(FEW_CODES, Math.min(2 * this.rows, MOST_CODES, this.task.workingBytes / 8));
  }

  /** A range is as it was before this batch. */
  private codingOf(key: Vector, position: number, keys: readonly Vector[]): Coding {
    const known: Coding | undefined = this.codings[position];
    const leader = keys.findIndex((other) => hasSameCodes(other, key) && isCodedByEntry(other));
    if (!isRecurring(key) || leader < 0) return known && 'least' in known ? known : { least: 0n, entries: 1 };
    const { values } = key;
    if (known && 'values' in known && known.values === values && known.leader === leader) return known;
    this.rows = 0;
    return { values, leader, entries: leader === position ? values.length + 1 : 1 };
  }

  /** A range that has to grow gets room to spare, so that it seldom does. */
  private covering(key: FlatVector, position: number): Coding {
    const known = this.codings[position] as ByRange;
    const finder = (this.ranges[position] ??= new RangeFinder(this.task.arena));
    finder.add(key);
    const { range } = finder;
    if (!range || (range.least >= known.least && range.greatest < known.least + BigInt(known.entries - 1)))
      return known;
    const spare = (range.greatest - range.least) / 8n;
    return { least: range.least - spare, entries: Number(range.greatest - range.least + 2n * spare) + 2 };
  }

  private adopt(codings: readonly Coding[]): void {
    this.isFilled &&= codings.every((coding, i) => coding === this.codings[i]);
    this.codings = codings;
  }

  private codesOf(keys: readonly Vector[], length: number): Address {
    const parts = keys.flatMap((key, i) => (this.codings[i].entries > 1 ? { key, coding: this.codings[i] } : []));
    const only = parts.length === 1 ? parts[0].key : undefined;
    if (only && isRecurring(only) && only.validity === ALL_VALID) return only.codes;
    const codes = this.task.scratch.allocateFilled(4 * length, 0);
    for (const { key, coding } of parts) {
      if ('least' in coding) {
        const { type, data, validity } = key as FlatVector;
        kernels.appendCodes(storageCodeOf(type), data, validity, length, coding.least, coding.entries, codes);
      } else {
        const { codes: own, validity } = key as DictionaryVector;
        kernels.appendCodes(storageCodeOf(INT), own, validity, length, 0n, coding.entries, codes);
      }
    }
    return codes;
  }

  private recall(codes: Address, length: number, lookUp: (rows: Selection) => Address): Address {
    const { scratch } = this.task;
    if (!this.isFilled) kernels.fillBytes(this.groups.reserve(4 * this.size, 0), 4 * this.size, 0xff);
    this.isFilled = true;
    const cache = this.groups.address;
    const [groups, rows] = [scratch.allocate(4 * length), scratch.allocate(4 * length)];
    const unknown = { rows, count: kernels.recallGroups(cache, codes, length, groups, rows) };
    if (unknown.count === 0) return groups;
    kernels.scatter(4, lookUp(unknown), composeRows(codes, unknown, scratch).rows, unknown.count, cache);
    kernels.gather(4, cache, codes, length, groups);
    return groups;
  }
}

export function isRecurring(key: Vector): key is DictionaryVector {
  return key.encoding === 'dictionary' && key.recurring;
}

/** As the columns of one side of a join have. */
export function hasSameCodes(a: Vector, b: Vector): boolean {
  return isRecurring(a) && isRecurring(b) && a.codes === b.codes && a.validity === b.validity;
}

function isCodedByEntry(key: Vector): boolean {
  return isRecurring(key) && (!isIntegerKey(key.type) || key.values.length <= SMALL_DICTIONARY);
}
