import { at32, F32, F64, I128, I32, I64, I8, put32 } from '../storage.lib';
import { INLINE_BYTES, viewLength } from '../views.lib';

const ODD: u64 = 0x9e3779b97f4a7c15;
const OTHER_ODD: u64 = 0xd6e8feb86659fd93;
const NULL_HASH: u32 = 0x5bd1e995;

// @inline
function absorb(state: u64, word: u64): u64 {
  const product = (state ^ word) * ODD;
  return product ^ (product >> 32);
}

// @inline
function finish(state: u64, word: u64): u32 {
  return u32((absorb(state, word) * OTHER_ODD) >> 32);
}

// @inline
function hashView(view: usize): u32 {
  const length = viewLength(view);
  if (length <= INLINE_BYTES) return finish(absorb(0, load<u64>(view)), load<u64>(view, 8));
  let at: usize = load<u32>(view, 8);
  const last = at + length - 8;
  let state = u64(length) * OTHER_ODD;
  for (; at < last; at += 8) state = absorb(state, load<u64>(at));
  return finish(state, load<u64>(last));
}

/** A 32-bit hash of each value. Floating-point values must be canonical. */
export function hashValues(storage: u32, values: usize, validity: usize, count: u32, hashes: usize): void {
  if (storage == I64 || storage == F64) {
    for (let i: usize = 0; i < count; i++) put32(hashes, i, finish(0, load<u64>(values + (i << 3))));
  } else if (storage == I32 || storage == F32) {
    for (let i: usize = 0; i < count; i++) put32(hashes, i, finish(0, at32(values, i)));
  } else if (storage == I8) {
    for (let i: usize = 0; i < count; i++) put32(hashes, i, finish(0, load<u8>(values + i)));
  } else if (storage == I128) {
    for (let i: usize = 0; i < count; i++) {
      put32(hashes, i, finish(absorb(0, load<u64>(values + (i << 4))), load<u64>(values + (i << 4), 8)));
    }
  } else {
    for (let i: usize = 0; i < count; i++) put32(hashes, i, hashView(values + (i << 4)));
  }
  if (!validity) return;
  for (let i: usize = 0; i < count; i++)
    put32(hashes, i, select<u32>(at32(hashes, i), NULL_HASH, load<u8>(validity + i)));
}

/** Folds the hashes of one more column into `hashes`. */
export function combineHashes(hashes: usize, more: usize, count: u32): void {
  for (let i: usize = 0; i < count << 2; i += 16) {
    const scaled = i32x4.mul(v128.load(hashes + i), i32x4.splat(0x85ebca6b));
    v128.store(hashes + i, i32x4.add(v128.xor(scaled, i32x4.shr_u(scaled, 15)), v128.load(more + i)));
  }
}

/** Gives every NaN the same bits, and turns -0.0 into 0.0. */
export function canonicalFloats(storage: u32, values: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++) {
    if (storage == F64) {
      const value = load<f64>(values + (i << 3));
      store<u64>(out + (i << 3), value != value ? 0x7ff8000000000000 : value == 0 ? 0 : reinterpret<u64>(value));
    } else {
      const value = load<f32>(values + (i << 2));
      put32(out, i, value != value ? 0x7fc00000 : value == 0 ? 0 : reinterpret<u32>(value));
    }
  }
}

/** Turns hashes into partition numbers. They are stirred first, so that each partition's table still sees all bits. */
export function partitionHashes(hashes: usize, count: u32, partitions: u32, seed: u32): void {
  const state = u64(seed + 1) * OTHER_ODD;
  for (let i: usize = 0; i < count; i++)
    put32(hashes, i, u32((u64(finish(state, at32(hashes, i))) * partitions) >> 32));
}

/** A counting sort: lists the rows partition by partition, and where each partition ends. */
export function groupByPartition(numbers: usize, count: u32, partitions: u32, ends: usize, rows: usize): void {
  memory.fill(ends, 0, partitions << 2);
  for (let i: usize = 0; i < count; i++) put32(ends, at32(numbers, i), at32(ends, at32(numbers, i)) + 1);
  for (let partition: usize = 0, start: u32 = 0; partition < partitions; partition++) {
    const size = at32(ends, partition);
    put32(ends, partition, start);
    start += size;
  }
  for (let i: u32 = 0; i < count; i++) {
    const partition = at32(numbers, i);
    const position = at32(ends, partition);
    put32(rows, position, i);
    put32(ends, partition, position + 1);
  }
}
