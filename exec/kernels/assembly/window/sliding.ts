// Aggregates over frames, in time that does not depend on their size. Both ends of a frame only move forwards.
import { compareSlots } from '../sort/compare.lib';
import { at32, I128, integerAt, isValid, put32 } from '../storage.lib';

const FEW_ROWS: u32 = 16;

/** Counts the rows of each frame, or with `before` only those that it counts, and masks the frames that have any. */
export function countInFrames(firsts: usize, ends: usize, count: u32, before: usize, out: usize, any: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    const first = at32(firsts, i);
    const end = max(first, at32(ends, i));
    const rows = before ? at32(before, end) - at32(before, first) : end - first;
    store<u64>(out + (i << 3), rows);
    store<u8>(any + i, u8(rows > 0));
  }
}

/**
 * 128-bit sums, as differences of running totals, for which `totals` has room for `rows + 1`. A third word counts
 * the carries, so that only a frame's own overflow matters. Returns 1 on that.
 */
export function sumIntegersInFrames(
  storage: u32,
  values: usize,
  validity: usize,
  rows: u32,
  firsts: usize,
  ends: usize,
  count: u32,
  totals: usize,
  out: usize,
): u32 {
  memory.fill(totals, 0, 24);
  for (let i: u32 = 0, total = totals; i < rows; i++, total += 24) {
    const present = -i64(isValid(validity, i));
    const low = u64(present & (storage == I128 ? load<i64>(values + (i << 4)) : integerAt(storage, values, i)));
    const high = u64(storage == I128 ? present & load<i64>(values + (i << 4), 8) : i64(low) >> 63);
    const sumLow = load<u64>(total) + low;
    const partHigh = load<u64>(total, 8) + high;
    const sumHigh = partHigh + u64(sumLow < low);
    store<u64>(total, sumLow, 24);
    store<u64>(total, sumHigh, 32);
    store<i64>(total, load<i64>(total, 16) + (i64(high) >> 63) + i64(partHigh < high) + i64(sumHigh < partHigh), 40);
  }
  let overflow: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const from = totals + at32(firsts, i) * 24;
    const to = totals + max(at32(firsts, i), at32(ends, i)) * 24;
    const borrow = u64(load<u64>(to) < load<u64>(from));
    const partHigh = load<u64>(to, 8) - load<u64>(from, 8);
    const top =
      load<i64>(to, 16) - load<i64>(from, 16) - i64(load<u64>(to, 8) < load<u64>(from, 8)) - i64(partHigh < borrow);
    store<u64>(out + (i << 4), load<u64>(to) - load<u64>(from));
    store<u64>(out + (i << 4), partHigh - borrow, 8);
    overflow |= u32(top != i64(partHigh - borrow) >> 63);
  }
  return overflow;
}

// @inline
function doubleAt(values: usize, validity: usize, row: u32): f64 {
  return isValid(validity, row) ? load<f64>(values + (row << 3)) : 0;
}

/**
 * Never subtracts, which would carry one large value's rounding into later frames. A large frame is a suffix of the
 * rows before `pivot`, whose sums are kept in `suffixes`, and a running sum of those from `pivot` on.
 */
export function sumDoublesInFrames(
  values: usize,
  validity: usize,
  firsts: usize,
  ends: usize,
  count: u32,
  suffixes: usize,
  out: usize,
): void {
  let pivot: u32 = 0;
  let reached: u32 = 0;
  let running: f64 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const first = at32(firsts, i);
    const end = max(first, at32(ends, i));
    if (first >= reached || end < reached || (first != pivot && end - first <= FEW_ROWS)) {
      pivot = reached = first;
      running = 0;
    } else if (first > pivot) {
      running = 0;
      for (let row = reached; row-- > first;)
        store<f64>(suffixes + (row << 3), (running += doubleAt(values, validity, row)));
      pivot = reached;
      running = 0;
    }
    for (; reached < end; reached++) running += doubleAt(values, validity, reached);
    store<f64>(out + (i << 3), first < pivot ? load<f64>(suffixes + (first << 3)) + running : running);
  }
}

/** Picks each frame's greatest row if `sign` is 1, or its least if -1. `queue` holds the rows that may yet win. */
export function pickExtremesInFrames(
  storage: u32,
  values: usize,
  validity: usize,
  sign: i32,
  firsts: usize,
  ends: usize,
  count: u32,
  queue: usize,
  picks: usize,
  found: usize,
): void {
  let head: u32 = 0;
  let tail: u32 = 0;
  for (let i: u32 = 0, reached: u32 = 0; i < count; i++) {
    for (; reached < at32(ends, i); reached++) {
      if (!isValid(validity, reached)) continue;
      while (tail > head && compareSlots(storage, values, reached, values, at32(queue, tail - 1)) * sign > 0) tail--;
      put32(queue, tail++, reached);
    }
    while (head < tail && at32(queue, head) < at32(firsts, i)) head++;
    store<u8>(found + i, u8(head < tail));
    put32(picks, i, head < tail ? at32(queue, head) : 0);
  }
}

/** Cuts 128-bit sums to 64 bits, in place. Returns 0 if that changed any. */
export function truncateSums(sums: usize, count: u32): u32 {
  let exact: u32 = 1;
  for (let i: usize = 0; i < count; i++) {
    const low = load<i64>(sums + (i << 4));
    exact &= u32(load<i64>(sums + (i << 4), 8) == low >> 63);
    store<i64>(sums + (i << 3), low);
  }
  return exact;
}
