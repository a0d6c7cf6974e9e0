// Checks JSON objects and finds their members. Only strict JSON passes: the scan stops before any other row, and
// TypeScript reads that one. The text ends in a line end.
import { firstDifference } from '../views.lib';
import {
  BACKSLASH,
  cellLength,
  cellStart,
  CR,
  DECLINED_CELL,
  findEither,
  LF,
  NULL_CELL,
  QUOTE,
  storeCell,
} from './cells.lib';
import {
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COMMA,
  INVALID,
  isNested,
  OPEN_ARRAY,
  OPEN_OBJECT,
  skipColon,
  skipNested,
  skipScalar,
  skipSpace,
  skipString,
} from './json-skip.lib';

/** A key is 16 bytes: the cell of its name in quotes, and the address of its column's cells, or 0 if it is not read. */
// @inline
function isKey(key: usize, at: usize): bool {
  const length: u32 = cellLength(key);
  return firstDifference(cellStart(key), at, length) >= length;
}

/** Rows tend to list their keys in one order, so the search starts after the last key found. Gives 0 for none. */
// @inline
function findKey(at: usize, next: usize, keys: usize, keysEnd: usize): usize {
  for (let key = next; key < keysEnd; key += 16) if (isKey(key, at)) return key;
  for (let key = keys; key < next; key += 16) if (isKey(key, at)) return key;
  return 0;
}

/** Stores the cells of one object's members, and gives the address after it. */
// @inline
function scanObject(at: usize, linesEnd: usize, keys: usize, keysEnd: usize, closed: bool, row: u32): usize {
  at = skipSpace(at + 1, linesEnd);
  if (load<u8>(at) == CLOSE_OBJECT) return at + 1;
  for (let next = keys; load<u8>(at) == QUOTE; at = skipSpace(at + 1, linesEnd)) {
    const key = findKey(at, next, keys, keysEnd);
    const nameEnd = key != 0 ? at + cellLength(key) : skipString(at);
    // An unknown name with an escape in it may be another spelling of a known one.
    if (key == 0 && (closed || findEither(at, nameEnd, BACKSLASH, BACKSLASH) < nameEnd)) return INVALID;
    const value = skipColon(nameEnd, linesEnd);
    if (value == INVALID) return INVALID;
    at = isNested(value) ? skipNested(value, linesEnd, 2) : skipScalar(value);
    if (at == INVALID) return INVALID;
    if (key != 0) {
      next = key + 16;
      const cells: usize = load<u32>(key, 8);
      if (cells != 0) storeCell(cells + (row << 3), value, load<u8>(value) == 0x6e ? NULL_CELL : i32(at - value));
    }
    at = skipSpace(at, linesEnd);
    if (load<u8>(at) != COMMA) return load<u8>(at) == CLOSE_OBJECT ? at + 1 : INVALID;
  }
  return INVALID;
}

/**
 * Scans objects into the rows from `row` up to `most`, whose cells must be NULL already, and notes where each starts.
 * `closed` stops it at an unknown key. Stores the bytes that the rows take at `consumed`, and returns the next row.
 */
export function scanJsonRows(
  start: usize,
  length: u32,
  multiLine: bool,
  inArray: bool,
  keys: usize,
  keyCount: u32,
  closed: bool,
  row: u32,
  most: u32,
  rowStarts: usize,
  consumed: usize,
): u32 {
  const end = start + length;
  const linesEnd = multiLine ? end : 0;
  let at = skipSpace(start, end);
  for (; row < most && at < end && load<u8>(at) == OPEN_OBJECT; row++) {
    let after = scanObject(at, linesEnd, keys, keys + (keyCount << 4), closed, row);
    if (after == INVALID || after > end) break;
    after = skipSpace(after, linesEnd);
    if (inArray && load<u8>(after++) != COMMA) break;
    if (!multiLine && load<u8>(after) != LF && load<u8>(after) != CR) break;
    store<u32>(rowStarts + (row << 2), u32(at));
    at = skipSpace(after, end);
  }
  store<u32>(consumed, u32(min(at, end) - start));
  return row;
}

/** Copies cells of strings without their quotes, and declines other values and strings with escapes. */
export function unquoteJsonCells(cells: usize, count: u32, out: usize): void {
  for (const last = cells + (count << 3); cells < last; cells += 8, out += 8) {
    const start = cellStart(cells);
    const length = cellLength(cells);
    const end = start + length;
    if (length < 0) storeCell(out, 0, length);
    else if (load<u8>(start) != QUOTE || findEither(start, end, BACKSLASH, BACKSLASH) < end)
      storeCell(out, 0, DECLINED_CELL);
    else storeCell(out, start + 1, length - 2);
  }
}

/** The length of the object or array at `start`, by matching brackets and checking nothing else. 0 if it is cut off. */
export function bracketedLength(start: usize, length: u32): u32 {
  const end = start + length;
  let depth: u32 = 0;
  for (let at = start; at < end; at++) {
    const byte: u32 = load<u8>(at);
    if (byte == QUOTE) {
      at = findEither(at + 1, end, QUOTE, BACKSLASH);
      while (at < end && load<u8>(at) == BACKSLASH) at = findEither(at + 2, end, QUOTE, BACKSLASH);
    } else if (byte == OPEN_OBJECT || byte == OPEN_ARRAY) {
      depth++;
    } else if ((byte == CLOSE_OBJECT || byte == CLOSE_ARRAY) && --depth == 0) {
      return u32(at + 1 - start);
    }
  }
  return 0;
}

/** The bytes before the first outermost object that starts at `target` or later. 0 if none is in sight. */
export function skipJsonRows(start: usize, length: u32, target: u32): u32 {
  const end = start + length;
  let at = findEither(start, end, OPEN_OBJECT, OPEN_OBJECT);
  while (at < end && at - start < target) {
    const step = bracketedLength(at, u32(end - at));
    at = step == 0 ? end : findEither(at + step, end, OPEN_OBJECT, OPEN_OBJECT);
  }
  return at < end ? u32(at - start) : 0;
}
