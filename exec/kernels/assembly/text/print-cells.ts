// Turns a vector's slots into cells, whose text goes to `out`, 32 bytes at most for each. NULL rows are printed like
// any other, and marked afterwards by `settleCells`.
import { viewBytes, viewLength } from '../views.lib';
import { cellLength, DECLINED_CELL, NULL_CELL, storeCell } from './cells.lib';
import { printBoolean, printByte, printDate, printDecimal64, printDouble, printTimestamp } from './print.lib';

/** A printer that wrote nothing declined the value. */
// @inline
function keep(cell: usize, start: usize, end: usize): usize {
  storeCell(cell, start, end == start ? DECLINED_CELL : i32(end - start));
  return end;
}

export function viewsToCells(data: usize, count: u32, cells: usize): void {
  for (; count > 0; count--, data += 16, cells += 8) storeCell(cells, viewBytes(data), viewLength(data));
}

export function booleansToCells(data: usize, count: u32, out: usize, cells: usize): void {
  for (; count > 0; count--, data++, cells += 8) out = keep(cells, out, printBoolean(load<u8>(data) != 0, out));
}

/** Integers too, with a scale of 0. Slots are `width` bytes wide. */
export function decimalsToCells(data: usize, count: u32, out: usize, cells: usize, width: u32, scale: i32): void {
  for (; count > 0; count--, data += width, cells += 8) {
    const value = width == 4 ? i64(load<i32>(data)) : load<i64>(data);
    const fits = width != 16 || load<i64>(data, 8) == value >> 63;
    out = keep(cells, out, fits ? printDecimal64(value, scale, out) : out);
  }
}

export function doublesToCells(data: usize, count: u32, out: usize, cells: usize): void {
  for (; count > 0; count--, data += 8, cells += 8) out = keep(cells, out, printDouble(load<f64>(data), out));
}

export function datesToCells(data: usize, count: u32, out: usize, cells: usize): void {
  for (; count > 0; count--, data += 4, cells += 8) out = keep(cells, out, printDate(load<i32>(data), out));
}

export function timestampsToCells(data: usize, count: u32, out: usize, cells: usize, withT: bool, withZ: bool): void {
  for (; count > 0; count--, data += 8, cells += 8) {
    const end = printTimestamp(load<i64>(data), withT ? 0x54 : 0x20, out);
    out = keep(cells, out, withZ && end != out ? printByte(0x5a, end) : end);
  }
}

/** Makes every cell NULL, or declined. */
export function markCells(cells: usize, count: u32, mark: i32): void {
  for (; count > 0; count--, cells += 8) storeCell(cells, 0, mark);
}

/** Marks the NULL rows, if `validity` is not 0. Lists the rows that are still declined, and returns their number. */
export function settleCells(cells: usize, count: u32, validity: usize, declined: usize): u32 {
  let left: u32 = 0;
  for (let row: u32 = 0; row < count; row++, cells += 8) {
    if (validity != 0 && load<u8>(validity + row) == 0) storeCell(cells, 0, NULL_CELL);
    else if (cellLength(cells) == DECLINED_CELL) store<u32>(declined + (left++ << 2), row);
  }
  return left;
}
