import { at32, F32, F64, I128, I32, I64, I8, isValid } from '../storage.lib';
import { compareViews } from '../views.lib';

const SIGN: u64 = 0x8000000000000000;

/** An unsigned number that orders as the value does in Spark: -0.0 is 0.0, and NaN comes last. */
// @inline
function orderDouble(value: f64): u64 {
  if (value != value) return u64.MAX_VALUE;
  const bits = reinterpret<i64>(value == 0 ? 0.0 : value);
  return u64(bits) ^ (u64(bits >> 63) | SIGN);
}

/** For every storage of at most 64 bits, an unsigned number that orders as the value does. */
// @inline
export function orderedWord(storage: u32, values: usize, row: usize): u64 {
  if (storage == I64) return load<u64>(values + (row << 3)) ^ SIGN;
  if (storage == I32) return u64(i64(load<i32>(values + (row << 2)))) ^ SIGN;
  if (storage == F64) return orderDouble(load<f64>(values + (row << 3)));
  if (storage == F32) return orderDouble(f64(load<f32>(values + (row << 2))));
  return load<u8>(values + row);
}

// @inline
export function fitsWord(storage: u32): bool {
  return storage == I8 || storage == I32 || storage == I64 || storage == F32 || storage == F64;
}

// @inline
function compareWords(a: u64, b: u64): i32 {
  return i32(a > b) - i32(a < b);
}

// @inline
export function compareSlots(storage: u32, a: usize, rowA: usize, b: usize, rowB: usize): i32 {
  if (fitsWord(storage)) return compareWords(orderedWord(storage, a, rowA), orderedWord(storage, b, rowB));
  if (storage != I128) return compareViews(a + (rowA << 4), b + (rowB << 4));
  const high = compareWords(load<u64>(a + (rowA << 4), 8) ^ SIGN, load<u64>(b + (rowB << 4), 8) ^ SIGN);
  return high ? high : compareWords(load<u64>(a + (rowA << 4)), load<u64>(b + (rowB << 4)));
}

// A sort key is described by five words, which `describeKeys` in exec/operators/sort/keys.ts writes.
export const KEY_BYTES: u32 = 20;
export const STORAGE = 0;
export const DATA = 1;
export const VALIDITY = 2;
export const DESCENDING = 3;
export const NULLS_FIRST = 4;

/** Compares rows of two batches by `keys` sort keys, in the directions of the first. */
export function compareRows(keysA: usize, rowA: u32, keysB: usize, rowB: u32, keys: u32): i32 {
  for (; keys > 0; keys--, keysA += KEY_BYTES, keysB += KEY_BYTES) {
    const presence = i32(isValid(at32(keysA, VALIDITY), rowA)) - i32(isValid(at32(keysB, VALIDITY), rowB));
    if (presence) return at32(keysA, NULLS_FIRST) ? presence : -presence;
    if (!isValid(at32(keysA, VALIDITY), rowA)) continue;
    const order = compareSlots(at32(keysA, STORAGE), at32(keysA, DATA), rowA, at32(keysB, DATA), rowB);
    if (order) return at32(keysA, DESCENDING) ? -order : order;
  }
  return 0;
}
