// Makes cells of the fields that `scanCsvRows` found.
import { copyRoughly, firstDifference } from '../views.lib';
import { DECLINED_CELL, findEither, NULL_CELL, SPACE, storeCell } from './cells.lib';

/**
 * Fills in one column's cells for the `count` rows listed at `selected`, or if that is 0 for the first `count`. A row
 * that starts at 0 stands for one that TypeScript read. `quotedEmpty` is the length to give `""`. Fields with doubled
 * quotes are written again at `unquoted`, and the bytes that they take there are returned.
 */
export function cutCsvCells(
  starts: usize,
  ends: usize,
  width: u32,
  column: u32,
  selected: usize,
  count: u32,
  quote: i32,
  quotedEmpty: i32,
  trimStart: bool,
  trimEnd: bool,
  cells: usize,
  unquoted: usize,
): u32 {
  let out = unquoted;
  for (let i: u32 = 0; i < count; i++) {
    const row = selected == 0 ? i : load<u32>(selected + (i << 2));
    const cell = cells + (row << 3);
    let start: usize = load<u32>(starts + (row << 2));
    if (start == 0) {
      storeCell(cell, 0, DECLINED_CELL);
      continue;
    }
    const slot = ends + ((row * width + column) << 2);
    if (column > 0) start = load<u32>(slot - 4) + 1;
    let end: usize = load<u32>(slot);
    if (i32(load<u8>(start)) == quote) {
      if (findEither(++start, --end, quote, quote) < end) {
        end = halveQuotes(start, end, quote, out);
        start = out;
        out = end;
      }
      storeCell(cell, start, start == end ? quotedEmpty : i32(end - start));
      continue;
    }
    if (trimStart) while (start < end && load<u8>(start) <= SPACE) start++;
    if (trimEnd) while (start < end && load<u8>(end - 1) <= SPACE) end--;
    storeCell(cell, start, start == end ? NULL_CELL : i32(end - start));
  }
  return u32(out - unquoted);
}

function halveQuotes(at: usize, end: usize, quote: u32, out: usize): usize {
  while (at < end) {
    const length = min(findEither(at, end, quote, quote) + 1, end) - at;
    copyRoughly(at, u32(length), out);
    out += length;
    at += length + 1;
  }
  return out;
}

/** Makes NULL of the cells that hold exactly this text. */
export function nullifyCells(cells: usize, count: u32, text: usize, length: u32): void {
  for (const last = cells + (count << 3); cells < last; cells += 8) {
    const matches = load<u32>(cells, 4) == length && firstDifference(load<u32>(cells), text, length) >= length;
    if (matches) storeCell(cells, 0, NULL_CELL);
  }
}
