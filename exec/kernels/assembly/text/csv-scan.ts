// Finds the fields of CSV, 64 bytes at a time, with a bit for each byte. The parity of the quotes so far says which
// bytes are inside quotes:
//
//     text         1,"a,b",x⏎
//     quotes       0010001000
//     inside       0011110000
//     delimiters   0100000101
//
// That holds only while every quote opens or closes a field, so these kernels stop before a row in which one does not,
// or that is odd in another way. TypeScript reads that one row and calls them again.
import { copyRoughly, firstDifference } from '../views.lib';
import { afterLineEnd, CR, DECLINED_CELL, equalTo, findEither, LF, NULL_CELL, SPACE, storeCell } from './cells.lib';

// @inline
function bitsOf(block: usize, a: u32, b: u32): u64 {
  const first = u64(bitsOf16(block, a, b) | (bitsOf16(block + 16, a, b) << 16));
  return first | (u64(bitsOf16(block + 32, a, b) | (bitsOf16(block + 48, a, b) << 16)) << 32);
}

// @inline
function bitsOf16(at: usize, a: u32, b: u32): u32 {
  return i8x16.bitmask(v128.or(equalTo(v128.load(at), a), equalTo(v128.load(at), b)));
}

/** `before` is the result for the block before. */
// @inline
function insideQuotes(quotes: u64, before: u64): u64 {
  quotes ^= quotes << 1;
  quotes ^= quotes << 2;
  quotes ^= quotes << 4;
  quotes ^= quotes << 8;
  quotes ^= quotes << 16;
  return quotes ^ (quotes << 32) ^ u64(i64(before) >> 63);
}

/** The bytes of a block at which the parity of quotes stops being a true guide. */
// @inline
function oddBytes(block: usize, start: usize, quotes: u64, inside: u64, separator: u32, quote: u32, escape: u32): u64 {
  const edges = bitsOf(block, LF, CR) | bitsOf(block, separator, separator) | (escape == quote ? quotes : 0);
  const edgeBefore = block == start || isEdge(load<u8>(block - 1), separator, quote, escape);
  const afterEdge = (edges << 1) | u64(edgeBefore);
  const beforeEdge = (edges >> 1) | (u64(isEdge(load<u8>(block, 64), separator, quote, escape)) << 63);
  const misplaced = (quotes & inside & ~afterEdge) | (quotes & ~inside & ~beforeEdge);
  return escape == quote ? misplaced : misplaced | (inside & bitsOf(block, escape, escape));
}

/** Whether a quote may stand next to this byte. */
// @inline
function isEdge(byte: u32, separator: u32, quote: u32, escape: u32): bool {
  return (
    (u32(byte == separator) | u32(byte == LF) | u32(byte == CR) | (u32(byte == quote) & u32(escape == quote))) != 0
  );
}

// @inline
function bitsBelowLowest(bits: u64): u64 {
  return (bits - 1) & ~bits;
}

// @inline
function bitsBefore(end: usize, block: usize): u64 {
  return end - block < 64 ? (u64(1) << u64(end - block)) - 1 : u64.MAX_VALUE;
}

/**
 * Fills a table with a line of `width + 1` addresses for each row: the byte before the row, and the delimiter after
 * each field. The last `spare` fields must be empty. A negative `quote` or `comment` means that there is none.
 * Stores the bytes that the rows take at `consumed`, and returns their number. It writes up to 65 addresses too many.
 */
export function scanCsvRows(
  start: usize,
  length: u32,
  separator: u32,
  quote: i32,
  escape: u32,
  comment: i32,
  multiLine: bool,
  width: u32,
  spare: u32,
  most: u32,
  table: usize,
  consumed: usize,
): u32 {
  const end = start + length;
  const stride: usize = (width + 1) << 2;
  let rowStart = start;
  let rowLimit = table + stride;
  let out = table + 4;
  let rows: u32 = 0;
  let inside: u64 = 0;
  let stopped = false;
  for (let block = start; block < end && !stopped && out <= rowLimit; block += 64) {
    const lineEnds = bitsOf(block, LF, CR);
    const quotes = quote < 0 ? 0 : bitsOf(block, quote, quote);
    let delimiters = (lineEnds | bitsOf(block, separator, separator)) & bitsBefore(end, block);
    if (quotes != 0 || i64(inside) < 0) {
      inside = insideQuotes(quotes, inside);
      const odd =
        oddBytes(block, start, quotes, inside, separator, quote, escape) | (multiLine ? 0 : lineEnds & inside);
      delimiters &= ~inside & bitsBelowLowest(odd);
      stopped = odd != 0;
    }
    for (; delimiters != 0; delimiters &= delimiters - 1) {
      const bit = ctz(delimiters);
      const at = block + usize(bit);
      store<u32>(out, u32(at));
      out += 4;
      if (((lineEnds >> bit) & 1) == 0) continue;
      if (at < rowStart) {
        out -= 4; // The LF of a CRLF.
        continue;
      }
      const first: i32 = load<u8>(rowStart);
      const mayBeBlank = at - rowStart < width || (width == 1 && u32(first) <= SPACE);
      if (out != rowLimit || mayBeBlank || first == comment || at - load<u32>(out - 4 - (spare << 2)) != spare) {
        stopped = true;
        break;
      }
      store<u32>(out - stride, u32(rowStart - 1));
      rowStart = afterLineEnd(at, end);
      rowLimit += stride;
      out += 4;
      if (++rows < most) continue;
      stopped = true;
      break;
    }
  }
  store<u32>(consumed, u32(rowStart - start));
  return rows;
}

/** Passes whole rows until at least `target` bytes are behind, or an odd row is next. Returns the bytes passed. */
export function skipCsvRows(start: usize, length: u32, target: u32, separator: u32, quote: u32, escape: u32): u32 {
  const end = start + length;
  let rowStart = start;
  let inside: u64 = 0;
  for (let block = start; block < end; block += 64) {
    const quotes = bitsOf(block, quote, quote);
    inside = insideQuotes(quotes, inside);
    const odd = oddBytes(block, start, quotes, inside, separator, quote, escape);
    let lineEnds = bitsOf(block, LF, CR) & ~inside & bitsBelowLowest(odd) & bitsBefore(end, block);
    if (lineEnds != 0 && block + 65 < start + target) lineEnds = u64(1) << (63 - clz(lineEnds));
    for (; lineEnds != 0; lineEnds &= lineEnds - 1) {
      rowStart = afterLineEnd(block + usize(ctz(lineEnds)), end);
      if (rowStart - start >= target) return u32(rowStart - start);
    }
    if (odd != 0) break;
  }
  return u32(rowStart - start);
}

/**
 * Makes cells of one column of the table. A line of the table that starts with 0 stands for a row that TypeScript
 * read. `quotedEmpty` is the length to give `""`. Fields with doubled quotes are written again at `unquoted`, and the
 * bytes that they take there are returned.
 */
export function cutCsvCells(
  table: usize,
  width: u32,
  column: u32,
  rows: u32,
  quote: i32,
  quotedEmpty: i32,
  trimStart: bool,
  trimEnd: bool,
  cells: usize,
  unquoted: usize,
): u32 {
  const stride: usize = (width + 1) << 2;
  let out = unquoted;
  for (const last = table + rows * stride; table < last; table += stride, cells += 8) {
    if (load<u32>(table) == 0) {
      storeCell(cells, 0, DECLINED_CELL);
      continue;
    }
    let start: usize = load<u32>(table + (column << 2)) + 1;
    let end: usize = load<u32>(table + (column << 2), 4);
    if (i32(load<u8>(start)) == quote) {
      if (findEither(++start, --end, quote, quote) < end) {
        end = halveQuotes(start, end, quote, out);
        start = out;
        out = end;
      }
      storeCell(cells, start, start == end ? quotedEmpty : i32(end - start));
      continue;
    }
    if (trimStart) while (start < end && load<u8>(start) <= SPACE) start++;
    if (trimEnd) while (start < end && load<u8>(end - 1) <= SPACE) end--;
    storeCell(cells, start, start == end ? NULL_CELL : i32(end - start));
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
