// Quoting cells for CSV and JSON, and joining them into lines. A cell that must change is written again at `out`.
import { copyRoughly } from '../views.lib';
import {
  BACKSLASH,
  cellLength,
  cellStart,
  CR,
  equalTo,
  findEither,
  findJsonSpecial,
  LF,
  QUOTE,
  SPACE,
  storeCell,
  TAB,
} from './cells.lib';
import { digitAt } from './parse-number.lib';
import { printByte } from './print.lib';

// @inline
function append(start: usize, length: u32, out: usize): usize {
  copyRoughly(start, length, out);
  return out + length;
}

// @inline
function appendCell(cell: usize, out: usize): usize {
  return append(cellStart(cell), cellLength(cell), out);
}

export function cellBytes(cells: usize, count: u32): f64 {
  let total: i64 = 0;
  for (; count > 0; count--, cells += 8) total += max(cellLength(cells), 0);
  return f64(total);
}

export function trimCells(cells: usize, count: u32, trimStart: bool, trimEnd: bool): void {
  for (; count > 0; count--, cells += 8) {
    if (cellLength(cells) <= 0) continue;
    let start = cellStart(cells);
    let end = start + cellLength(cells);
    if (trimStart) while (start < end && load<u8>(start) <= SPACE) start++;
    if (trimEnd) while (start < end && load<u8>(end - 1) <= SPACE) end--;
    storeCell(cells, start, i32(end - start));
  }
}

export function replaceEmptyCells(cells: usize, count: u32, text: usize, length: u32): void {
  for (; count > 0; count--, cells += 8) if (cellLength(cells) == 0) storeCell(cells, text, length);
}

/** A sign with only digits and points after it is a number to a spreadsheet, and harmless. */
// @inline
function isFormula(cell: usize): bool {
  if (cellLength(cell) < 2) return false;
  const start = cellStart(cell);
  const first: u32 = load<u8>(start);
  if (first != 0x2b && first != 0x2d) return first == 0x3d || first == 0x40 || first == TAB || first == CR;
  for (let at = start + 1; at < start + cellLength(cell); at++)
    if (digitAt(at) > 9 && load<u8>(at) != 0x2e) return true;
  return false;
}

export function countFormulas(cells: usize, count: u32): u32 {
  let found: u32 = 0;
  for (; count > 0; count--, cells += 8) found += u32(isFormula(cells));
  return found;
}

/** Puts an apostrophe before each formula. */
export function neutralizeFormulas(cells: usize, count: u32, out: usize): void {
  for (; count > 0; count--, cells += 8) {
    if (!isFormula(cells)) continue;
    const start = out;
    out = appendCell(cells, printByte(0x27, out));
    storeCell(cells, start, i32(out - start));
  }
}

// @inline
function holdsPunctuation(at: usize, end: usize, separator: u32, quote: u32): bool {
  for (; at < end; at += 16) {
    const text = v128.load(at);
    const lineEnds = v128.or(equalTo(text, LF), equalTo(text, CR));
    const found = i8x16.bitmask(v128.or(lineEnds, v128.or(equalTo(text, separator), equalTo(text, quote))));
    if (found != 0) return at + ctz(found) < end;
  }
  return false;
}

/**
 * Quotes `all` the cells, or those that hold the separator, a line end or `trigger`, that start with `comment`, or that
 * are `padded` with spaces. Empty cells stay as they are.
 */
export function quoteCsvCells(
  cells: usize,
  count: u32,
  separator: u32,
  quote: u32,
  escape: u32,
  trigger: u32,
  comment: i32,
  all: bool,
  padded: bool,
  out: usize,
): void {
  for (; count > 0; count--, cells += 8) {
    if (cellLength(cells) <= 0) continue;
    const start = cellStart(cells);
    const end = start + cellLength(cells);
    const isPadded = padded && (load<u8>(start) <= SPACE || load<u8>(end - 1) <= SPACE);
    const isComment = i32(load<u8>(start)) == comment;
    if (!all && !isPadded && !isComment && !holdsPunctuation(start, end, separator, trigger)) continue;
    const quoted = out;
    out = printByte(quote, out);
    for (let at = start; at < end;) {
      const special = findEither(at, end, quote, escape);
      out = append(at, u32(special - at), out);
      if (special < end) out = printByte(load<u8>(special), printByte(escape, out));
      at = special + 1;
    }
    out = printByte(quote, out);
    storeCell(cells, quoted, i32(out - quoted));
  }
}

/** Enough room for `quoteJsonCells`. */
export function quotedJsonBytes(cells: usize, count: u32): f64 {
  let total: i64 = 0;
  for (; count > 0; count--, cells += 8) {
    const length = max(cellLength(cells), 0);
    const end = cellStart(cells) + length;
    total += length + 2;
    for (let at = findJsonSpecial(cellStart(cells), end); at < end; at = findJsonSpecial(at + 1, end)) total += 5;
  }
  return f64(total);
}

function printEscape(byte: u32, out: usize): usize {
  out = printByte(BACKSLASH, out);
  if (byte >= SPACE) return printByte(byte, out);
  // The letters of the bytes 8 to 13: b, t, n, none, f, r.
  const letter = byte - 8 < 6 ? u32(u64(0x7266006e7462) >> ((byte - 8) << 3)) & 0xff : 0;
  if (letter != 0) return printByte(letter, out);
  store<u32>(out, 0x30303075 + ((byte >> 4) << 24)); // u000 or u001
  return printByte((byte & 15) + ((byte & 15) < 10 ? 0x30 : 0x57), out + 4);
}

export function quoteJsonCells(cells: usize, count: u32, out: usize): void {
  for (; count > 0; count--, cells += 8) {
    if (cellLength(cells) < 0) continue;
    const end = cellStart(cells) + cellLength(cells);
    const quoted = out;
    out = printByte(QUOTE, out);
    for (let at = cellStart(cells); at < end;) {
      const special = findJsonSpecial(at, end);
      out = append(at, u32(special - at), out);
      if (special < end) out = printEscape(load<u8>(special), out);
      at = special + 1;
    }
    out = printByte(QUOTE, out);
    storeCell(cells, quoted, i32(out - quoted));
  }
}

/**
 * Writes the rows, and returns their length. A column is 16 bytes: the cell of its prefix, and the address of its
 * cells. `marks` are the cells of what opens a row, separates fields, closes a row and stands for NULL.
 */
export function joinCells(columns: usize, width: u32, rows: u32, marks: usize, omitNulls: bool, text: usize): u32 {
  const columnsEnd = columns + (width << 4);
  let out = text;
  for (let row: u32 = 0; row < rows; row++) {
    out = appendCell(marks, out);
    let isFirst = true;
    for (let column = columns; column < columnsEnd; column += 16) {
      const cell: usize = load<u32>(column, 8) + (row << 3);
      const isNull = cellLength(cell) < 0;
      if (isNull && omitNulls) continue;
      if (!isFirst) out = appendCell(marks + 8, out);
      out = appendCell(isNull ? marks + 24 : cell, appendCell(column, out));
      isFirst = false;
    }
    out = appendCell(marks + 16, out);
  }
  return u32(out - text);
}
