// The table that numbers groups. A slot is 64 bits: the key's hash, then its group + 1. Keys are compared afterwards,
// a column at a time, and the few rows whose hash misled them go on searching from the next slot.
import { at32, I64, put32 } from '../storage.lib';

// @inline
function homeOf(hash: u32, size: u32): u32 {
  return u32((u64(hash) * size) >> 32);
}

/**
 * Gives each of `rows` the first group with its hash, or a new one. `rounds` is how many such groups have proved
 * wrong for these rows. Lists the rows that began a group in `founders`, and returns how many. `size` is a power of two.
 */
export function assignGroups(
  hashes: usize,
  rows: usize,
  count: u32,
  rounds: u32,
  slots: usize,
  size: u32,
  groupCount: u32,
  groups: usize,
  founders: usize,
): u32 {
  let founded: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const row = at32(rows, i);
    const hash = at32(hashes, row);
    let toSkip = rounds;
    for (let position = homeOf(hash, size); ; position = (position + 1) & (size - 1)) {
      const slot = slots + (position << 3);
      let group = load<u32>(slot, 4);
      if (group == 0) {
        put32(founders, founded++, row);
        group = groupCount + founded;
        store<u32>(slot, hash);
        store<u32>(slot, group, 4);
      } else if (load<u32>(slot) != hash || toSkip-- > 0) {
        continue;
      }
      put32(groups, i, group - 1);
      break;
    }
  }
  return founded;
}

/** As `assignGroups`, but it founds no group: `known` is cleared for the rows that have none, which get group 0. */
export function findGroups(
  hashes: usize,
  rows: usize,
  count: u32,
  rounds: u32,
  slots: usize,
  size: u32,
  groups: usize,
  known: usize,
): void {
  for (let i: u32 = 0; i < count; i++) {
    const hash = at32(hashes, at32(rows, i));
    let slot = slots + (homeOf(hash, size) << 3);
    for (let toSkip = rounds; load<u32>(slot, 4) && (load<u32>(slot) != hash || toSkip-- > 0);) {
      slot = slots + ((slot + 8 - slots) & ((size << 3) - 1));
    }
    put32(groups, i, max<u32>(load<u32>(slot, 4), 1) - 1);
    store<u8>(known + i, u8(load<u32>(slot, 4) != 0));
  }
}

export function rehashGroups(slots: usize, size: u32, larger: usize, largerSize: u32): void {
  for (let old: u32 = 0; old < size; old++) {
    const slot = load<u64>(slots + (old << 3));
    if (slot == 0) continue;
    let position = homeOf(u32(slot), largerSize);
    while (load<u64>(larger + (position << 3)) != 0) position = (position + 1) & (largerSize - 1);
    store<u64>(larger + (position << 3), slot);
  }
}

/** codes[i] = codes[i] × entries + values[i] − least, where NULL counts as the last entry. */
export function appendCodes(
  storage: u32,
  values: usize,
  validity: usize,
  count: u32,
  least: i64,
  entries: u32,
  codes: usize,
): void {
  for (let i: usize = 0; i < count; i += 4) {
    // The difference is small, so the low halves are enough.
    const low =
      storage == I64
        ? i32x4.shuffle(v128.load(values + (i << 3)), v128.load(values + (i << 3), 16), 0, 2, 4, 6)
        : v128.load(values + (i << 2));
    let own = i32x4.sub(low, i32x4.splat(i32(least)));
    if (validity) {
      const flags = i32x4.extend_low_i16x8_u(v128.load8x8_u(validity + i));
      own = v128.bitselect(i32x4.splat(entries - 1), own, i32x4.eq(flags, i32x4.splat(0)));
    }
    v128.store(codes + (i << 2), i32x4.add(i32x4.mul(v128.load(codes + (i << 2)), i32x4.splat(entries)), own));
  }
}

const UNKNOWN: u32 = -1;

/**
 * Reads each row's group from a cache. Lists the first row of each code that the cache does not know, and returns how
 * many: unless there are none, the caller must fill in those codes and read the groups again.
 */
export function recallGroups(cache: usize, codes: usize, count: u32, groups: usize, unknown: usize): u32 {
  let missed: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const group = at32(cache, at32(codes, i));
    put32(groups, i, group);
    if (group != UNKNOWN) continue;
    put32(cache, at32(codes, i), 0);
    put32(unknown, missed++, i);
  }
  return missed;
}

/** Sets the mask at the first row of each group numbered `known` or more. `met` is a cleared mask of those groups. */
export function maskFounders(groups: usize, count: u32, known: u32, met: usize, mask: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    const group = at32(groups, i);
    store<u8>(mask + i, u8(group >= known && !load<u8>(met + group - known)));
    if (group >= known) store<u8>(met + group - known, 1);
  }
}
