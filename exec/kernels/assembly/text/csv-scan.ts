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
import { afterLineEnd, CR, LF, SPACE } from './cells.lib';

/** Rows are checked after at most this many bytes, while their text is still in the nearest cache. */
const LONGEST_BURST: usize = 8192;

// @inline
function bitsOf(block: usize, a: v128, b: v128): u64 {
  const first = u64(bitsOf16(block, a, b) | (bitsOf16(block + 16, a, b) << 16));
  return first | (u64(bitsOf16(block + 32, a, b) | (bitsOf16(block + 48, a, b) << 16)) << 32);
}

// @inline
function bitsOf16(at: usize, a: v128, b: v128): u32 {
  const text = v128.load(at);
  return i8x16.bitmask(v128.or(i8x16.eq(text, a), i8x16.eq(text, b)));
}

// @inline
function bitsOfByte(block: usize, byte: v128): u64 {
  const first = u64(bitsOfByte16(block, byte) | (bitsOfByte16(block + 16, byte) << 16));
  return first | (u64(bitsOfByte16(block + 32, byte) | (bitsOfByte16(block + 48, byte) << 16)) << 32);
}

// @inline
function bitsOfByte16(at: usize, byte: v128): u32 {
  return i8x16.bitmask(i8x16.eq(v128.load(at), byte));
}

/** The bytes that follow those of `bits`. `before` are the same bits of the block before. */
// @inline
function following(bits: u64, before: u64): u64 {
  return (bits << 1) | (before >> 63);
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

/**
 * The bytes of a block at which the parity of quotes stops being a true guide. `edges` are those that may stand next
 * to a quote. `lastEdges` and the closing quotes `lastClosing` are of the block before.
 */
// @inline
function oddBytes(
  block: usize,
  quotes: u64,
  inside: u64,
  edges: u64,
  lastEdges: u64,
  lastClosing: u64,
  quote: u32,
  escape: u32,
): u64 {
  const badOpening = quotes & inside & ~following(edges, lastEdges);
  const misplaced = badOpening | (following(quotes & ~inside, lastClosing) & ~edges);
  return escape == quote ? misplaced : misplaced | (inside & bitsOfByte(block, i8x16.splat(i8(escape))));
}

// @inline
function bitsBelowLowest(bits: u64): u64 {
  return (bits - 1) & ~bits;
}

// @inline
function bitsBefore(end: usize, block: usize): u64 {
  return end - block < 64 ? (u64(1) << u64(end - block)) - 1 : u64.MAX_VALUE;
}

/** Stores the addresses of the lowest four bits, or nonsense where there are fewer, and returns the other bits. */
// @inline
function storeFour(out: usize, block: usize, bits: u64): u64 {
  store<u32>(out, u32(block) + u32(ctz(bits)));
  bits &= bits - 1;
  store<u32>(out, u32(block) + u32(ctz(bits)), 4);
  bits &= bits - 1;
  store<u32>(out, u32(block) + u32(ctz(bits)), 8);
  bits &= bits - 1;
  store<u32>(out, u32(block) + u32(ctz(bits)), 12);
  return bits & (bits - 1);
}

/** Storing too many costs less than a loop whose length the processor cannot predict. */
// @inline
function storeAddresses(out: usize, block: usize, bits: u64): void {
  bits = storeFour(out + 32, block, storeFour(out + 16, block, storeFour(out, block, bits)));
  for (out += 48; bits != 0; out += 32) bits = storeFour(out + 16, block, storeFour(out, block, bits));
}

/** The bytes that the addresses of `bits` take. */
// @inline
function bytesFor(bits: u64): usize {
  return usize(popcnt(bits)) << 2;
}

/**
 * Stores the address of each row at `starts`, and that of the delimiter after each of its `width` fields at `ends`,
 * where it writes up to 80 too many. The last `spare` fields must be empty. A negative `quote` or `comment` means that
 * there is none. Stores the bytes that the rows take at `consumed`, and returns their number.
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
  starts: usize,
  ends: usize,
  consumed: usize,
): u32 {
  const end = start + length;
  const stride: usize = width << 2;
  const outLimit = ends + most * stride;
  const separatorLanes = i8x16.splat(i8(separator));
  // No quote is the byte 0xff, which UTF-8 lacks.
  const quoteLanes = i8x16.splat(i8(quote));
  const lfLanes = i8x16.splat(i8(LF));
  const crLanes = i8x16.splat(i8(CR));
  let block = start;
  let out = ends;
  /** Where the next line end must be stored, if its row is to have `width` fields. */
  let lineEndSlot = ends + stride - 4;
  let inside: u64 = 0;
  let lastLineEnds: u64 = 0;
  let lastEdges: u64 = u64.MAX_VALUE;
  let lastClosing: u64 = 0;
  let anyQuotes: u64 = 0;
  let odd: u64 = 0;
  let rowStart = start;
  let rows: u32 = 0;
  while (block < end && odd == 0 && out < outLimit) {
    // Bursts start short, so that little is wasted where odd rows are many.
    const burstEnd = min(end, block + min(block - start + 64, LONGEST_BURST));
    for (; block < burstEnd && odd == 0 && out < outLimit; block += 64) {
      const lineEnds = bitsOf(block, lfLanes, crLanes);
      const quotes = bitsOfByte(block, quoteLanes);
      let edges = lineEnds | bitsOfByte(block, separatorLanes);
      // Of several line ends in a row, the first ends the row. The rest are the LF of a CRLF, or empty lines.
      let delimiters = edges & ~(lineEnds & following(lineEnds, lastLineEnds)) & bitsBefore(end, block);
      lastLineEnds = lineEnds;
      // Once there has been a quote, looking at every block costs less than a branch that cannot be predicted.
      anyQuotes |= quotes;
      if (anyQuotes != 0) {
        inside = insideQuotes(quotes, inside);
        if (escape == quote) edges |= quotes;
        odd = oddBytes(block, quotes, inside, edges, lastEdges, lastClosing, quote, escape);
        if (!multiLine) odd |= lineEnds & inside;
        delimiters &= ~inside & bitsBelowLowest(odd);
        lastClosing = quotes & ~inside;
      }
      lastEdges = edges;
      storeAddresses(out, block, delimiters);
      // A block with no line end takes the same path as a block with one.
      let rowEnds = delimiters & lineEnds;
      do {
        const endsRow = usize(rowEnds != 0);
        if ((endsRow & usize(out + bytesFor(delimiters & bitsBelowLowest(rowEnds)) != lineEndSlot)) != 0) {
          odd = rowEnds;
          break;
        }
        lineEndSlot += stride & -endsRow;
        rowEnds &= rowEnds - 1;
      } while (rowEnds != 0);
      out += bytesFor(delimiters);
    }
    for (const found = min(most, u32((lineEndSlot - ends) / stride)); rows < found; rows++) {
      const lastSlot = ends + (rows + 1) * stride - 4;
      const lineEnd: usize = load<u32>(lastSlot);
      const first: u32 = load<u8>(rowStart);
      const mayBeBlank = first == LF || first == CR || lineEnd - rowStart < width || (width == 1 && first <= SPACE);
      if (mayBeBlank || first == comment || lineEnd - load<u32>(lastSlot - (spare << 2)) != spare) {
        odd = 1;
        break;
      }
      store<u32>(starts + (rows << 2), u32(rowStart));
      rowStart = afterLineEnd(lineEnd, end);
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
  let lastEdges: u64 = u64.MAX_VALUE;
  let lastClosing: u64 = 0;
  for (let block = start; block < end; block += 64) {
    const lineEnds = bitsOf(block, i8x16.splat(i8(LF)), i8x16.splat(i8(CR)));
    const quotes = bitsOfByte(block, i8x16.splat(i8(quote)));
    const edges = lineEnds | bitsOfByte(block, i8x16.splat(i8(separator))) | (escape == quote ? quotes : 0);
    inside = insideQuotes(quotes, inside);
    const odd = oddBytes(block, quotes, inside, edges, lastEdges, lastClosing, quote, escape);
    lastEdges = edges;
    lastClosing = quotes & ~inside;
    let rowEnds = lineEnds & ~inside & bitsBelowLowest(odd) & bitsBefore(end, block);
    if (rowEnds != 0 && block + 65 < start + target) rowEnds = u64(1) << (63 - clz(rowEnds));
    for (; rowEnds != 0; rowEnds &= rowEnds - 1) {
      rowStart = afterLineEnd(block + usize(ctz(rowEnds)), end);
      if (rowStart - start >= target) return u32(rowStart - start);
    }
    if (odd != 0) break;
  }
  return u32(rowStart - start);
}
