/** Hashing and comparing the keys of joins, groups and shuffles. */
import { isFloating, type DataType } from '../../../planner/types.js';
import type { Arena } from '../../memory/arena.js';
import { int64, kernels, type Address } from '../../memory/heap.js';
import { flatten } from '../../vector/flatten.js';
import { childTypesOf, storageCodeOf, storageOf, widthOf } from '../../vector/storage.js';
import { flatVector, type FlatVector, type Selection, type Vector } from '../../vector/vector.js';
import { encodeNested } from './encode.js';

/** Past this many rows, a column's strings are unlikely to be in the cache. */
const CACHED_ROWS = 2 ** 14;

export function needsEncoding(type: DataType): boolean {
  return type.kind === 'struct' || childTypesOf(type).length > 0;
}

/** Whether the type's values are their own keys. */
export function isPlainKey(type: DataType): boolean {
  return !isFloating(type) && !needsEncoding(type);
}

export function isIntegerKey(type: DataType): boolean {
  return storageOf(type) === 'i32' || storageOf(type) === 'i64';
}

/** Fetches the long strings of scattered rows into the cache, many at a time, ahead of a loop that would wait for each. */
function warmStrings({ type, data, length }: FlatVector, { rows, count }: Selection, arena: Arena): void {
  if (length > CACHED_ROWS && storageOf(type) === 'view')
    kernels.warmViews(data, rows, count, arena.allocate(4 * count));
}

/** A vector whose slots are equal exactly when SQL says that the values are. */
export function keyOf(vector: Vector, arena: Arena): FlatVector {
  if (needsEncoding(vector.type)) return encodeNested(vector, arena);
  if (vector.encoding === 'dictionary') warmStrings(vector.values, { rows: vector.codes, count: vector.length }, arena);
  const flat = flatten(vector, arena);
  if (!isFloating(flat.type)) return flat;
  const data = arena.allocate(flat.length * widthOf(flat.type));
  kernels.canonicalFloats(storageCodeOf(flat.type), flat.data, flat.length, data);
  return flatVector(flat.type, flat.length, data, flat.validity);
}

/** A 32-bit hash of each row. With no keys, all are zero. */
export function hashKeys(keys: readonly FlatVector[], length: number, arena: Arena): Address {
  if (keys.length === 0) return arena.allocateFilled(4 * length, 0);
  const hashes = arena.allocate(4 * length);
  const more = keys.length > 1 ? arena.allocate(4 * length) : 0;
  keys.forEach(({ type, data, validity }, i) => {
    kernels.hashValues(storageCodeOf(type), data, validity, length, i === 0 ? hashes : more);
    if (i > 0) kernels.combineHashes(hashes, more, length);
  });
  return hashes;
}

export interface KeyRows {
  readonly keys: FlatVector;
  readonly rows: Address;
}

/** Clears `mask` for the pairs of rows whose keys differ, and says whether any do. NULL equals NULL. */
export function clearUnequal(a: KeyRows, b: KeyRows, count: number, mask: Address, arena: Arena): boolean {
  const [x, y] = [a.keys, b.keys];
  warmStrings(y, { rows: b.rows, count }, arena);
  return (
    kernels.clearUnequal(storageCodeOf(x.type), x.data, x.validity, a.rows, y.data, y.validity, b.rows, count, mask) > 0
  );
}

export interface IntegerRange {
  readonly least: bigint;
  readonly greatest: bigint;
}

/** The range of integer keys that arrive in parts. */
export class RangeFinder {
  private readonly words: number;

  constructor(arena: Arena) {
    this.words = arena.allocate(16) / 8;
    int64.set([2n ** 63n - 1n, -(2n ** 63n)], this.words);
  }

  add({ type, data, validity, length }: FlatVector): void {
    kernels.extendRange(storageCodeOf(type), data, validity, length, 8 * this.words);
  }

  /** Undefined if there was no key but NULL. */
  get range(): IntegerRange | undefined {
    const [least, greatest] = [int64[this.words], int64[this.words + 1]];
    return least <= greatest ? { least, greatest } : undefined;
  }
}
