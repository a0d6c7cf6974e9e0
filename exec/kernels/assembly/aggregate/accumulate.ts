// Adds rows to the states of their groups. No row is NULL. `groups` is 0 where all rows belong to group 0.
import { compareSlots } from '../sort/compare.lib';
import { at32, F64, I128, I32, I64, integerAt, put32 } from '../storage.lib';

export function countRows(groups: usize, count: u32, states: usize): void {
  if (!groups) return store<u64>(states, load<u64>(states) + count);
  for (let i: usize = 0; i < count; i++) {
    const state = states + (at32(groups, i) << 3);
    store<u64>(state, load<u64>(state) + 1);
  }
}

export function sumDoubles(groups: usize, values: usize, count: u32, states: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const state = states + (groups ? at32(groups, i) << 3 : 0);
    store<f64>(state, load<f64>(state) + load<f64>(values + (i << 3)));
  }
}

/** Returns 1 if a sum wrapped round. */
export function sumIntegers(groups: usize, storage: u32, values: usize, count: u32, states: usize): u32 {
  let overflow: i64 = 0;
  for (let i: usize = 0; i < count; i++) {
    const state = states + (groups ? at32(groups, i) << 3 : 0);
    const before = load<i64>(state);
    const value = integerAt(storage, values, i);
    const sum = before + value;
    overflow |= (before ^ sum) & (value ^ sum);
    store<i64>(state, sum);
  }
  return u32(overflow < 0);
}

/** Adds 64-bit or 128-bit values to 128-bit states. Returns 1 if a sum wrapped round. */
export function sumDecimals(groups: usize, storage: u32, values: usize, count: u32, states: usize): u32 {
  let overflow: i64 = 0;
  for (let i: usize = 0; i < count; i++) {
    const state = states + (groups ? at32(groups, i) << 4 : 0);
    const low = load<u64>(values + (i << (storage == I128 ? 4 : 3)));
    const sumLow = load<u64>(state) + low;
    store<u64>(state, sumLow);
    const carry = i64(sumLow < low);
    const high = storage == I128 ? load<i64>(values + (i << 4), 8) : i64(low) >> 63;
    if (high + carry == 0) continue;
    const before = load<i64>(state, 8);
    const sumHigh = before + high + carry;
    overflow |= (before ^ sumHigh) & (high ^ sumHigh);
    store<i64>(state, sumHigh, 8);
  }
  return u32(overflow < 0);
}

// @inline
function keepExtremesAs(
  storage: u32,
  width: u32,
  sign: i32,
  groups: usize,
  values: usize,
  count: u32,
  states: usize,
  seen: usize,
  changed: usize,
): u32 {
  let changes: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const group = groups ? at32(groups, i) : 0;
    if (load<u8>(seen + group) && compareSlots(storage, values, i, states, group) * sign <= 0) continue;
    const state = states + group * width;
    if (width == 8) store<u64>(state, load<u64>(values + (i << 3)));
    else if (width == 4) store<u32>(state, at32(values, i));
    else if (width == 16) v128.store(state, v128.load(values + (i << 4)));
    else store<u8>(state, load<u8>(values + i));
    store<u8>(seen + group, 1);
    put32(changed, changes++, group);
  }
  return changes;
}

/** Keeps each group's greatest value if `sign` is 1, or its least if -1. Lists the groups it changed, with repeats. */
export function keepExtremes(
  storage: u32,
  width: u32,
  sign: i32,
  groups: usize,
  values: usize,
  count: u32,
  states: usize,
  seen: usize,
  changed: usize,
): u32 {
  if (storage == I64) return keepExtremesAs(I64, 8, sign, groups, values, count, states, seen, changed);
  if (storage == I32) return keepExtremesAs(I32, 4, sign, groups, values, count, states, seen, changed);
  if (storage == F64) return keepExtremesAs(F64, 8, sign, groups, values, count, states, seen, changed);
  return keepExtremesAs(storage, width, sign, groups, values, count, states, seen, changed);
}

/** Copies 128-bit sums to 64 bits. Returns 0 unless all lie within ±`limit`. */
export function narrowSums(sums: usize, count: u32, limit: i64, out: usize): u32 {
  for (let i: usize = 0; i < count; i++) {
    const low = load<i64>(sums + (i << 4));
    if (load<i64>(sums + (i << 4), 8) != low >> 63 || low > limit || low < -limit) return 0;
    store<i64>(out + (i << 3), low);
  }
  return 1;
}

export function averageDoubles(sums: usize, counts: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count << 3; i += 8) store<f64>(out + i, load<f64>(sums + i) / f64(load<i64>(counts + i)));
}

/** sums[i] = sums[i] × factor ÷ counts[i], with halves rounded away from zero. The products must fit 62 bits. */
export function averageDecimals(sums: usize, counts: usize, count: u32, factor: i64): void {
  for (let i: usize = 0; i < count << 3; i += 8) {
    const rows = max<i64>(1, load<i64>(counts + i));
    const scaled = load<i64>(sums + i) * factor;
    const magnitude = (2 * abs(scaled) + rows) / (2 * rows);
    store<i64>(sums + i, scaled < 0 ? -magnitude : magnitude);
  }
}

/** Copies 64-bit sums to 32 bits. Returns 0 unless all fit. */
export function narrowTo32(sums: usize, count: u32, out: usize): u32 {
  for (let i: usize = 0; i < count; i++) {
    const sum = load<i64>(sums + (i << 3));
    if (sum != i64(i32(sum))) return 0;
    put32(out, i, u32(sum));
  }
  return 1;
}
