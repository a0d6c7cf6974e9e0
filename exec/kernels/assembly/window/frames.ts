// Positions are those of rows in sorted order. A span is a first position and an end, kept in two arrays.
import { compareRows } from '../sort/compare.lib';
import { at32, put32 } from '../storage.lib';

/** The span of the run that each position is in, from a mask of where runs start. */
export function spansOfRuns(starts: usize, count: u32, firsts: usize, ends: usize): void {
  for (let i: u32 = 0, first: u32 = 0; i < count; i++) {
    first = select<u32>(i, first, load<u8>(starts + i));
    put32(firsts, i, first);
  }
  for (let i = count, end = count; i-- > 0;) {
    put32(ends, i, end);
    end = select<u32>(i, end, load<u8>(starts + i));
  }
}

/** Each position moved by `offset`, and held within its partition. */
export function offsetPositions(firsts: usize, ends: usize, count: u32, offset: f64, out: usize): void {
  const step = i64(offset);
  for (let i: u32 = 0; i < count; i++)
    put32(out, i, u32(min<i64>(max<i64>(i64(i) + step, at32(firsts, i)), at32(ends, i))));
}

/** Each position counted from `start`, and held within the `length` rows there. */
export function clipPositions(positions: usize, count: u32, start: u32, length: u32, out: usize): void {
  for (let i: u32 = 0; i < count; i++) put32(out, i, min(max(at32(positions, i), start) - start, length));
}

/** The first of `count` sorted rows whose keys are not before the one row of `bound`; or are past it, if `inclusive`. */
export function seekRow(keys: usize, count: u32, bound: usize, keyCount: u32, inclusive: bool): u32 {
  let low: u32 = 0;
  for (let high = count; low < high;) {
    const middle = (low + high) >> 1;
    if (compareRows(keys, middle, bound, 0, keyCount) < i32(inclusive)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** For each position, the first in its partition whose key is not before its bound; or is past it, if `inclusive`. */
export function seekPositions(
  keys: usize,
  bounds: usize,
  keyCount: u32,
  firsts: usize,
  ends: usize,
  count: u32,
  inclusive: bool,
  out: usize,
): void {
  for (let i: u32 = 0, at: u32 = 0; i < count; i++) {
    at = max(at, at32(firsts, i));
    while (at < at32(ends, i) && compareRows(keys, at, bounds, i, keyCount) < i32(inclusive)) at++;
    put32(out, i, at);
  }
}

/** How many of the rows before each position are set, for `count + 1` positions. */
export function countBefore(mask: usize, count: u32, before: usize): void {
  put32(before, 0, 0);
  for (let i: u32 = 0; i < count; i++) put32(before, i + 1, at32(before, i) + load<u8>(mask + i));
}

/**
 * Picks the nth row of each frame, or the nth from its end if `n` is negative, and says in `found` if there is one.
 * With `before` and `present`, only the rows listed in `present` count.
 */
export function pickInFrames(
  firsts: usize,
  ends: usize,
  count: u32,
  n: f64,
  before: usize,
  present: usize,
  picks: usize,
  found: usize,
): void {
  const nth = i64(n);
  for (let i: u32 = 0; i < count; i++) {
    const first: i64 = before ? at32(before, at32(firsts, i)) : at32(firsts, i);
    const end: i64 = before ? at32(before, at32(ends, i)) : at32(ends, i);
    const pick = nth > 0 ? first + nth - 1 : end + nth;
    const exists = pick >= first && pick < end;
    store<u8>(found + i, u8(exists));
    put32(picks, i, !exists ? 0 : before ? at32(present, u32(pick)) : u32(pick));
  }
}
