// Turns cells into a vector's slots. Each kernel fills `data` and `validity`, lists the rows that it leaves to
// TypeScript at `declined`, and returns how many those are. With `exact`, it declines text that a number would change.
import { storeView } from '../views.lib';
import { cellLength, cellStart, NULL_CELL } from './cells.lib';
import {
  digitAt,
  FAITHFUL,
  parseDecimal64,
  parseDouble,
  parseInteger,
  parseShortFraction,
  parseShortInteger,
  ROUNDED,
} from './parse-number.lib';
import { INSTANT, LOCAL_TIME, parseDate, parseTimestamp } from './parse-time.lib';
import { floatPowerOfTen } from './powers.lib';

/** Records the row's validity, and lists the row unless it is NULL or was converted. */
// @inline
function account(row: u32, length: i32, converted: bool, validity: usize, declined: usize): u32 {
  store<u8>(validity + row, u8(converted));
  if (converted || length == NULL_CELL) return 0;
  store<u32>(declined, row);
  return 1;
}

/** No plus sign, no zero in front and no point at the end, any of which a number would lose. */
// @inline
function isPlainNumber(at: usize, end: usize): bool {
  at += usize(load<u8>(at) == 0x2d);
  const hasZeroInFront = u32(digitAt(at) == 0) & u32(at + 1 < end) & u32(digitAt(at + 1) <= 9);
  return (hasZeroInFront | u32(digitAt(at) > 9) | u32(digitAt(end - 1) > 9)) == 0;
}

export function declineCells(cells: usize, count: u32, validity: usize, declined: usize): u32 {
  let left: u32 = 0;
  for (let row: u32 = 0; row < count; row++, cells += 8) {
    left += account(row, cellLength(cells), false, validity, declined + (left << 2));
  }
  return left;
}

export function cellsToViews(cells: usize, count: u32, data: usize, validity: usize, declined: usize): u32 {
  let left: u32 = 0;
  for (let row: u32 = 0; row < count; row++, cells += 8, data += 16) {
    const length = cellLength(cells);
    storeView(data, cellStart(cells), max(length, 0));
    left += account(row, length, length >= 0, validity, declined + (left << 2));
  }
  return left;
}

export function cellsToBooleans(cells: usize, count: u32, data: usize, validity: usize, declined: usize): u32 {
  let left: u32 = 0;
  for (let row: u32 = 0; row < count; row++, cells += 8) {
    const length = cellLength(cells);
    const lowerCase = load<u64>(cellStart(cells)) | 0x2020202020;
    const isTrue = length == 4 && u32(lowerCase) == 0x65757274;
    const isFalse = length == 5 && (lowerCase & 0xffffffffff) == 0x65736c6166;
    store<u8>(data + row, u8(isTrue));
    left += account(row, length, isTrue || isFalse, validity, declined + (left << 2));
  }
  return left;
}

/** Integers of `bits` bits. Those of fewer than 64 take 32-bit slots. */
export function cellsToIntegers(
  cells: usize,
  count: u32,
  data: usize,
  validity: usize,
  declined: usize,
  bits: u32,
  exact: bool,
): u32 {
  const width: usize = bits == 64 ? 8 : 4;
  let left: u32 = 0;
  for (let row: u32 = 0; row < count; row++, cells += 8, data += width) {
    const at = cellStart(cells);
    const length = cellLength(cells);
    if (bits >= 32 && parseShortInteger(at, length, data)) {
      store<u8>(validity + row, 1);
      continue;
    }
    let converted = length > 0 && (!exact || isPlainNumber(at, at + length)) && parseInteger(at, at + length, data);
    if (converted && bits < 64) converted = u64((load<i64>(data) >> (bits - 1)) + 1) <= 1;
    left += account(row, length, converted, validity, declined + (left << 2));
  }
  return left;
}

export function cellsToDoubles(
  cells: usize,
  count: u32,
  data: usize,
  validity: usize,
  declined: usize,
  point: u32,
  exact: bool,
): u32 {
  const least = exact ? FAITHFUL : ROUNDED;
  let left: u32 = 0;
  for (let row: u32 = 0; row < count; row++, cells += 8, data += 8) {
    const at = cellStart(cells);
    const length = cellLength(cells);
    const short = parseShortFraction(at, length, point);
    if (short >= 0) {
      store<f64>(data, f64(short >> 3) / floatPowerOfTen(short & 7));
      store<u8>(validity + row, 1);
      continue;
    }
    const converted =
      length > 0 && (!exact || isPlainNumber(at, at + length)) && parseDouble(at, at + length, point, data) >= least;
    left += account(row, length, converted, validity, declined + (left << 2));
  }
  return left;
}

export function cellsToDecimals(
  cells: usize,
  count: u32,
  data: usize,
  validity: usize,
  declined: usize,
  point: u32,
  exact: bool,
  precision: i32,
  scale: i32,
): u32 {
  const width: usize = precision > 18 ? 16 : 8;
  let left: u32 = 0;
  for (let row: u32 = 0; row < count; row++, cells += 8, data += width) {
    const at = cellStart(cells);
    const length = cellLength(cells);
    const short = parseShortFraction(at, length, point);
    if (short >= 0 && (short & 7) == scale && length - 1 <= precision) {
      store<i64>(data, short >> 3);
      if (width == 16) store<i64>(data, 0, 8);
      store<u8>(validity + row, 1);
      continue;
    }
    const converted =
      length > 0 &&
      (!exact || isPlainNumber(at, at + length)) &&
      parseDecimal64(at, at + length, point, precision, scale, data);
    if (width == 16) store<i64>(data, load<i64>(data) >> 63, 8);
    left += account(row, length, converted, validity, declined + (left << 2));
  }
  return left;
}

export function cellsToDates(cells: usize, count: u32, data: usize, validity: usize, declined: usize): u32 {
  let left: u32 = 0;
  for (let row: u32 = 0; row < count; row++, cells += 8, data += 4) {
    const at = cellStart(cells);
    const length = cellLength(cells);
    left += account(row, length, length > 0 && parseDate(at, at + length, data), validity, declined + (left << 2));
  }
  return left;
}

/** Converts times without a zone if `local`, as UTC, and times with one if `zoned`. */
export function cellsToTimestamps(
  cells: usize,
  count: u32,
  data: usize,
  validity: usize,
  declined: usize,
  local: bool,
  zoned: bool,
): u32 {
  const wanted = (local ? LOCAL_TIME : 0) | (zoned ? INSTANT : 0);
  let left: u32 = 0;
  for (let row: u32 = 0; row < count; row++, cells += 8, data += 8) {
    const at = cellStart(cells);
    const length = cellLength(cells);
    const converted = length > 0 && (parseTimestamp(at, at + length, data) & wanted) != 0;
    left += account(row, length, converted, validity, declined + (left << 2));
  }
  return left;
}
