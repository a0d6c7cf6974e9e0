// String functions that look for one string in another.
import { countCharacters } from '../expression/characters.lib';
import { copyRoughly, firstDifference, storeView, viewBytes, viewLength } from '../views.lib';

/** Where a needle that is not empty first starts, or `end`. */
// @inline
function findView(at: usize, end: usize, needleView: usize): usize {
  const needle = viewBytes(needleView);
  const length = viewLength(needleView);
  const first = v128.load8_splat(needle);
  for (; at + length <= end; at += 16) {
    for (let hits = i8x16.bitmask(i8x16.eq(v128.load(at), first)); hits; hits &= hits - 1) {
      const candidate = at + ctz(hits);
      if (candidate + length > end) return end;
      if (firstDifference(candidate, needle, length) >= length) return candidate;
    }
  }
  return end;
}

/** How often a needle occurs without overlapping. An empty one never does. */
// @inline
function countOccurrences(view: usize, needle: usize): u32 {
  if (viewLength(needle) == 0) return 0;
  const end = viewBytes(view) + viewLength(view);
  let count: u32 = 0;
  for (let at = findView(viewBytes(view), end, needle); at < end; at = findView(at + viewLength(needle), end, needle))
    count++;
  return count;
}

/** Positions count characters from 1, and 0 stands for none. */
export function locateTexts(views: usize, needles: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++, views += 16, needles += 16) {
    const text = viewBytes(views);
    const end = text + viewLength(views);
    let position: u32 = 1;
    if (viewLength(needles) > 0) {
      const found = findView(text, end, needles);
      position = found < end ? countCharacters(text, found) + 1 : 0;
    }
    store<u32>(out + (i << 2), position);
  }
}

/** Parts count from 1, or back from the last if negative. A part that does not exist is empty. */
export function splitParts(views: usize, delimiters: usize, numbers: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++, views += 16, delimiters += 16) {
    const delimiterLength = viewLength(delimiters);
    const end = viewBytes(views) + viewLength(views);
    let number = load<i32>(numbers + (i << 2));
    if (number < 0) number += countOccurrences(views, delimiters) + 2;
    let from = viewBytes(views);
    let to = delimiterLength == 0 ? end : findView(from, end, delimiters);
    for (; number > 1 && to < end; number--) {
      from = to + delimiterLength;
      to = findView(from, end, delimiters);
    }
    storeView(out + (i << 4), from, number == 1 ? u32(to - from) : 0);
  }
}

/** Whether a row that is not NULL holds the INT 0. */
export function holdsZero(values: usize, validity: usize, count: u32): bool {
  for (let i: usize = 0; i < count; i++) {
    if (load<i32>(values + (i << 2)) == 0 && (validity == 0 || load<u8>(validity + i))) return true;
  }
  return false;
}

/** At least as many bytes as `replaceTexts` writes. */
export function replacedBytes(views: usize, needles: usize, replacements: usize, count: u32): f64 {
  let total: u64 = 0;
  for (let at: usize = 0; at < count << 4; at += 16) {
    const growth = i64(viewLength(replacements + at)) - i64(viewLength(needles + at));
    total += viewLength(views + at);
    if (growth > 0) total += growth * i64(countOccurrences(views + at, needles + at));
  }
  return f64(total);
}

export function replaceTexts(
  views: usize,
  needles: usize,
  replacements: usize,
  count: u32,
  text: usize,
  out: usize,
): void {
  for (let i: usize = 0; i < count; i++, views += 16, needles += 16, replacements += 16) {
    const start = text;
    const end = viewBytes(views) + viewLength(views);
    for (let from = viewBytes(views); from < end;) {
      const found = viewLength(needles) == 0 ? end : findView(from, end, needles);
      copyRoughly(from, u32(found - from), text);
      text += found - from;
      if (found == end) break;
      copyRoughly(viewBytes(replacements), viewLength(replacements), text);
      text += viewLength(replacements);
      from = found + viewLength(needles);
    }
    storeView(out + (i << 4), start, u32(text - start));
  }
}

/** Writes the range of each row's parts in a list of all of them, and returns how many there are. */
export function countParts(views: usize, delimiter: usize, count: u32, ranges: usize): f64 {
  let total: u64 = 0;
  for (let i: usize = 0; i < count; i++, views += 16) {
    const parts = countOccurrences(views, delimiter) + 1;
    store<u64>(ranges + (i << 3), u64(u32(total)) | (u64(parts) << 32));
    total += parts;
  }
  return f64(total);
}

/** The delimiter is not empty. */
export function splitTexts(views: usize, delimiter: usize, count: u32, parts: usize): void {
  for (let i: usize = 0; i < count; i++, views += 16) {
    const end = viewBytes(views) + viewLength(views);
    for (let from = viewBytes(views); ;) {
      const to = findView(from, end, delimiter);
      storeView(parts, from, u32(to - from));
      parts += 16;
      if (to == end) break;
      from = to + viewLength(delimiter);
    }
  }
}
