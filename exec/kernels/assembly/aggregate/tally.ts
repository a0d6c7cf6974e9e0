// With few groups, a batch is first tallied in plain 64-bit sums, four to a group. Neighbouring rows then never wait
// for each other's stores, and nothing is carried or checked until the tallies join the states.
import { at32 } from '../storage.lib';

const GROUP_SHIFT: u32 = 5;
/** A batch has at most 2^16 rows, so values below this cannot overflow a tally. */
const SAFE_MAGNITUDE: u64 = 1 << 46;

// @inline
function bump(tallies: usize, group: u32, amount: i64): void {
  const tally = tallies + (group << GROUP_SHIFT);
  store<i64>(tally, load<i64>(tally) + amount);
}

export function tallyRows(groups: usize, count: u32, tallies: usize): void {
  const end = groups + (usize(count) << 2);
  for (; groups + 16 <= end; groups += 16) {
    bump(tallies, load<u32>(groups), 1);
    bump(tallies + 8, load<u32>(groups, 4), 1);
    bump(tallies + 16, load<u32>(groups, 8), 1);
    bump(tallies + 24, load<u32>(groups, 12), 1);
  }
  for (; groups < end; groups += 4) bump(tallies, load<u32>(groups), 1);
}

// @inline
function tallyOne(groups: usize, values: usize, codes: usize, hasCodes: bool, i: usize, tallies: usize): u64 {
  const value = load<i64>(values + ((hasCodes ? at32(codes, i) : u32(i)) << 3));
  bump(tallies, at32(groups, i), value);
  return u64(value) + SAFE_MAGNITUDE;
}

// @inline
function tallyAll(groups: usize, values: usize, codes: usize, hasCodes: bool, count: u32, tallies: usize): bool {
  let bits: u64 = 0;
  let i: usize = 0;
  for (; i + 4 <= count; i += 4) {
    bits |= tallyOne(groups, values, codes, hasCodes, i, tallies);
    bits |= tallyOne(groups, values, codes, hasCodes, i + 1, tallies + 8);
    bits |= tallyOne(groups, values, codes, hasCodes, i + 2, tallies + 16);
    bits |= tallyOne(groups, values, codes, hasCodes, i + 3, tallies + 24);
  }
  for (; i < count; i++) bits |= tallyOne(groups, values, codes, hasCodes, i, tallies);
  return bits < 2 * SAFE_MAGNITUDE;
}

/** Tallies 64-bit values, which `codes` picks if it is not 0. Returns 0 if one is too large to trust the tallies. */
export function tallyValues(groups: usize, values: usize, codes: usize, count: u32, tallies: usize): u32 {
  return u32(
    codes ? tallyAll(groups, values, codes, true, count, tallies) : tallyAll(groups, values, 0, false, count, tallies),
  );
}

/** Adds up each group's four tallies, leaving one 64-bit sum for each at the front. */
export function foldTallies(tallies: usize, groups: u32): void {
  for (let group: u32 = 0; group < groups; group++) {
    const four = tallies + (group << GROUP_SHIFT);
    store<i64>(
      tallies + (group << 3),
      load<i64>(four) + load<i64>(four, 8) + load<i64>(four, 16) + load<i64>(four, 24),
    );
  }
}
