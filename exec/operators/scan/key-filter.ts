/** The keys of a join's build side, as a test that scans apply before they decode other columns. */
import type { DataType, Value } from '../../../planner/types.js';
import { ChunkReader, totalRows, type Chunk } from '../../exchange/chunks.js';
import type { Bounds } from '../../formats/format.js';
import { Arena } from '../../memory/arena.js';
import { kernels, type Address } from '../../memory/heap.js';
import type { JobTask } from '../../scheduler/job-task.js';
import type { Task } from '../../task.js';
import { flatten } from '../../vector/flatten.js';
import { bothValid, rowsWhereSet, validityOf } from '../../vector/masks.js';
import { storageCodeOf, storageOf } from '../../vector/storage.js';
import { readValues } from '../../vector/values.js';
import type { FlatVector, Selection, Vector } from '../../vector/vector.js';
import { hashKeys, isIntegerKey, RangeFinder, type IntegerRange } from '../keys/keys.js';

/** Few enough keys to list, so that partitions and row groups can be skipped by value. */
const MOST_LISTED_KEYS = 64;
const SMALL_BITMAP_BITS = 2 ** 24;

export interface StoredKeys {
  readonly types: readonly DataType[];
  readonly position: number;
  readonly chunks: readonly Chunk[];
}

export interface KeyFilter {
  readonly bounds: Bounds;
  readonly words: Address;
  /** The bits of a bitmap, or the words of a Bloom filter. */
  readonly size: number;
  /** The key of a bitmap's first bit. A Bloom filter has none. */
  readonly least?: bigint;
}

function* rangeOfKeys({ types, position, chunks }: StoredKeys, task: Task): Generator<void, IntegerRange | undefined> {
  if (!isIntegerKey(types[position])) return undefined;
  const finder = new RangeFinder(task.arena);
  for (const batch of task.own(new ChunkReader(types, task)).wholes(chunks)) yield finder.add(batch.columns[position]);
  return finder.range;
}

export function* buildKeyFilter(keys: StoredKeys, task: JobTask): Generator<void, KeyFilter> {
  const { types, position, chunks } = keys;
  const rows = totalRows(chunks);
  const range = yield* rangeOfKeys(keys, task);
  const bits = range ? Number(range.greatest - range.least) + 1 : Infinity;
  const mostBits = Math.max(Math.min(SMALL_BITMAP_BITS, task.workingBytes), 32 * rows);
  const least = bits <= mostBits ? range?.least : undefined;
  const size = least === undefined ? Math.ceil(rows / 2) + 64 : bits;
  const words = task.kept.allocateFilled(least === undefined ? 4 * size : size / 8 + 8, 0);

  const values: Value[] = [];
  for (const batch of task.own(new ChunkReader(types, task)).wholes(chunks)) {
    const key = batch.columns[position];
    if (least === undefined) kernels.addToBloom(hashKeys([key], key.length, task.scratch), key.length, words, size);
    else kernels.addToBitmap(storageCodeOf(key.type), key.data, key.validity, key.length, least, words);
    if (rows <= MOST_LISTED_KEYS) values.push(...readValues(key).filter((value) => value !== null));
    yield;
  }
  const asValue = (end: bigint): Value => (storageOf(types[position]) === 'i32' ? Number(end) : end);
  const bounds = {
    ...(range && { min: asValue(range.least), max: asValue(range.greatest) }),
    ...(rows <= MOST_LISTED_KEYS && { values }),
  };
  return { bounds, words, size, least };
}

/** The rows whose key may be among the filter's. */
export function keyTest({ words, size, least }: KeyFilter, task: Task): (keys: Vector) => Selection {
  const { scratch } = task;
  function maskOf(keys: FlatVector, arena: Arena): Address {
    const mask = arena.allocate(keys.length);
    if (least === undefined) kernels.testBloom(hashKeys([keys], keys.length, scratch), keys.length, words, size, mask);
    else kernels.testBitmap(storageCodeOf(keys.type), keys.data, keys.length, least, size, words, mask);
    return mask;
  }

  const entriesArena = task.own(new Arena(task.account));
  let entries: { values: FlatVector; mask: Address } | undefined;
  function maskOfRows(keys: Vector): Address {
    if (keys.encoding !== 'dictionary' || !keys.recurring || keys.values.length > 16 * keys.length) {
      return maskOf(flatten(keys, scratch), scratch);
    }
    if (entries?.values !== keys.values) {
      entriesArena.release();
      entries = { values: keys.values, mask: maskOf(keys.values, entriesArena) };
    }
    const mask = scratch.allocate(keys.length);
    kernels.gather(1, entries.mask, keys.codes, keys.length, mask);
    return mask;
  }

  return (keys) =>
    rowsWhereSet(bothValid(validityOf(keys, scratch), maskOfRows(keys), keys.length, scratch), keys.length, scratch);
}
