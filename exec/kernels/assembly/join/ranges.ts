// An index for `start <= x AND end >= y` within groups of equal keys. Entries are sorted by group, then start, so a
// binary search finds the last with `start <= x`; all before it in its group pass too. The walk back skips those whose
// end is too small: each entry knows the nearest earlier one with a greater end, its parent, and one further ancestor,
// chosen as in a skew-binary list so that any skip takes logarithmic time.
//
//     entry    1       2       3       4        x = 6, y = 6: the search finds 4, whose end 5 is too small;
//     range   [1,9]   [2,3]   [3,4]   [5,5]     its parent is 1, which matches; 2 and 3 are never read.
//     parent   -       1       1       1
//
// Entries count from 1, and 0 is "none". A cursor is an entry.
import { at32, put32 } from '../storage.lib';

const ENTRY_SHIFT: u32 = 5;
const END = 0;
const PARENT = 8;
const JUMP = 12;
const PREVIOUS = 16;
const ROW = 20;
const DEPTH = 24;

// @inline
function entryAt(entries: usize, entry: u32): usize {
  return entries + (usize(entry) << ENTRY_SHIFT);
}

/** Fills the entries, 32 bytes each after an empty one, from arrays in sorted order. `ends` may be 0. */
export function linkRanges(groups: usize, ends: usize, rows: usize, count: u32, entries: usize): void {
  memory.fill(entries, 0, 1 << ENTRY_SHIFT);
  for (let i: u32 = 0; i < count; i++) {
    const end: i64 = ends ? load<i64>(ends + (i << 3)) : 0;
    const previous = i > 0 && at32(groups, i - 1) == at32(groups, i) ? i : 0;
    let parent = previous;
    while (parent && load<i64>(entryAt(entries, parent), END) <= end)
      parent = load<u32>(entryAt(entries, parent), PARENT);

    const depth = load<u32>(entryAt(entries, parent), DEPTH);
    const far = entryAt(entries, load<u32>(entryAt(entries, parent), JUMP));
    const farther = load<u32>(far, JUMP);
    const isEven = depth - load<u32>(far, DEPTH) == load<u32>(far, DEPTH) - load<u32>(entryAt(entries, farther), DEPTH);

    const entry = entryAt(entries, i + 1);
    store<i64>(entry, end, END);
    store<u32>(entry, parent, PARENT);
    store<u32>(entry, isEven ? farther : parent, JUMP);
    store<u32>(entry, previous, PREVIOUS);
    store<u32>(entry, at32(rows, i), ROW);
    store<u32>(entry, depth + 1, DEPTH);
  }
}

// @inline
function isWithin(groups: usize, starts: usize, at: u32, group: i32, x: i64, strict: bool): bool {
  const own = i32(at32(groups, at));
  const start = load<i64>(starts + (at << 3));
  return bool(u32(own < group) | (u32(own == group) & (u32(start < x) | (u32(start == x) & u32(!strict)))));
}

/** Finds each row's last entry. All rows take each step of the search together, so that their loads overlap. */
export function findRanges(
  groups: usize,
  starts: usize,
  size: u32,
  rowGroups: usize,
  xs: usize,
  count: u32,
  strict: bool,
  cursors: usize,
): void {
  memory.fill(cursors, 0, count << 2);
  if (size == 0) return;
  for (let span = size; span > 1; span -= span >> 1) {
    const half = span >> 1;
    for (let i: u32 = 0; i < count; i++) {
      const low = at32(cursors, i);
      const within = isWithin(groups, starts, low + half, at32(rowGroups, i), load<i64>(xs + (i << 3)), strict);
      put32(cursors, i, low + (half & -u32(within)));
    }
  }
  for (let i: u32 = 0; i < count; i++) {
    const low = at32(cursors, i);
    const group = at32(rowGroups, i);
    const isFound =
      at32(groups, low) == group && isWithin(groups, starts, low, group, load<i64>(xs + (i << 3)), strict);
    put32(cursors, i, isFound ? low + 1 : 0);
  }
}

// @inline
function skipShort(entries: usize, entry: u32, y: i64): u32 {
  while (entry && load<i64>(entryAt(entries, entry), END) < y) {
    const jump = load<u32>(entryAt(entries, entry), JUMP);
    entry = jump && load<i64>(entryAt(entries, jump), END) < y ? jump : load<u32>(entryAt(entries, entry), PARENT);
  }
  return entry;
}

/** As `followChains`. `ys` has a value for each row of the batch, or is 0. */
export function followRanges(
  rows: usize,
  cursors: usize,
  count: u32,
  progress: usize,
  steps: u32,
  entries: usize,
  ys: usize,
  probeRows: usize,
  buildRows: usize,
  room: u32,
): u32 {
  let pairs: u32 = 0;
  let i = load<u32>(progress);
  for (; i < count; i++) {
    const row = at32(rows, i);
    const y: i64 = ys ? load<i64>(ys + (row << 3)) : 0;
    const stop = pairs + min(steps, room - pairs);
    const isCutShort = stop - pairs < steps;
    let entry = skipShort(entries, at32(cursors, i), y);
    for (; entry && pairs < stop; pairs++) {
      put32(probeRows, pairs, row);
      put32(buildRows, pairs, load<u32>(entryAt(entries, entry), ROW));
      entry = skipShort(entries, load<u32>(entryAt(entries, entry), PREVIOUS), y);
    }
    put32(cursors, i, entry);
    if (entry && isCutShort) break;
  }
  store<u32>(progress, i);
  return pairs;
}
