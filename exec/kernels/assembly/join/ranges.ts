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

// A directory cuts most steps from the search. It maps the top bits of the group, or of the start where all entries are
// in one group, to the first position with those bits or more. It begins with the least start and the shift.
const LEAST = 0;
const SHIFT = 8;
const BUCKETS = 12;
const BY_GROUP = 16;
const POSITIONS = 20;

// @inline
function bucketOf(directory: usize, group: u32, start: i64): u32 {
  const least = load<i64>(directory, LEAST);
  const offset = load<u32>(directory, BY_GROUP) ? u64(group ^ 0x80000000) : u64(max(start, least) - least);
  return u32(min<u64>(offset >> load<u32>(directory, SHIFT), load<u32>(directory, BUCKETS) - 1));
}

/** The directory takes 24 bytes, and 4 for each of its 2^bits buckets. There must be an entry. */
export function fillDirectory(groups: usize, starts: usize, size: u32, bits: u32, directory: usize): void {
  const byGroup = at32(groups, 0) != at32(groups, size - 1);
  const least = load<i64>(starts);
  const rangeBits = byGroup ? 32 : 64 - i32(clz(load<i64>(starts + ((size - 1) << 3)) - least));
  store<i64>(directory, least, LEAST);
  store<u32>(directory, max<i32>(0, rangeBits - bits), SHIFT);
  store<u32>(directory, 1 << bits, BUCKETS);
  store<u32>(directory, u32(byGroup), BY_GROUP);
  for (let bucket: u32 = 0, at: u32 = 0; bucket <= u32(1 << bits); bucket++) {
    while (at < size && bucketOf(directory, at32(groups, at), load<i64>(starts + (at << 3))) < bucket) at++;
    put32(directory + POSITIONS, bucket, at);
  }
}

/** For each position, where its group ends. */
export function findGroupEnds(groups: usize, size: u32, ends: usize): void {
  for (let at = size, end = size; at-- > 0;) {
    put32(ends, at, end);
    if (at > 0 && at32(groups, at - 1) != at32(groups, at)) end = at;
  }
}

/**
 * Gives each row the span of positions to search, empty if its group has no entry: as a first position in `cursors`,
 * and a length. Returns the greatest length.
 */
export function spanRanges(
  groups: usize,
  groupEnds: usize,
  directory: usize,
  rowGroups: usize,
  xs: usize,
  count: u32,
  cursors: usize,
  lengths: usize,
): u32 {
  let longest: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const group = at32(rowGroups, i);
    const bucket = bucketOf(directory, group, load<i64>(xs + (i << 3)));
    let first = at32(directory + POSITIONS, bucket);
    let end = at32(directory + POSITIONS, bucket + 1);
    if (load<u32>(directory, BY_GROUP)) {
      while (first < end && at32(groups, first) != group) first = at32(groupEnds, first);
      if (first < end) end = at32(groupEnds, first);
    } else if (group == at32(groups, 0)) {
      // The entry sought may be the last of an earlier bucket.
      first -= u32(first != 0);
    } else {
      end = first;
    }
    put32(cursors, i, select<u32>(first, 0, first < end));
    put32(lengths, i, end - first);
    longest = max(longest, end - first);
  }
  return longest;
}

/** Narrows each span to its last entry within `x`. All rows take each step together, so that their loads overlap. */
export function findRanges(
  starts: usize,
  xs: usize,
  count: u32,
  strict: bool,
  longest: u32,
  cursors: usize,
  lengths: usize,
): void {
  const margin = i64(strict);
  for (; longest > 1; longest -= longest >> 1) {
    for (let i: u32 = 0; i < count; i++) {
      const first = at32(cursors, i);
      const half = at32(lengths, i) >> 1;
      put32(lengths, i, at32(lengths, i) - half);
      const isWithin = load<i64>(starts + ((first + half) << 3)) <= load<i64>(xs + (i << 3)) - margin;
      put32(cursors, i, first + select<u32>(half, 0, isWithin));
    }
  }
  for (let i: u32 = 0; i < count; i++) {
    const start = load<i64>(starts + (at32(cursors, i) << 3));
    const x = load<i64>(xs + (i << 3));
    const isFound = at32(lengths, i) & u32(start <= x) & u32(!strict || start != x);
    put32(cursors, i, select<u32>(at32(cursors, i) + 1, 0, isFound));
  }
}

/** Loads each cursor's entry and the one before in a tight loop, so that the cache misses overlap. The result means nothing. */
export function warmRanges(cursors: usize, count: u32, entries: usize): u32 {
  let sum: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const entry = at32(cursors, i);
    sum += load<u32>(entryAt(entries, entry)) + load<u32>(entryAt(entries, entry - u32(entry != 0)));
  }
  return sum;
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
