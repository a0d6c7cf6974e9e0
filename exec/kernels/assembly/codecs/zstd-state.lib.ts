// What a Zstandard decoder carries from block to block, as offsets into memory that the caller provides, and the
// backward bit streams that both of its entropy coders read.

export const MAX_BLOCK_BYTES: u32 = 1 << 17;

/** The three most recent match distances. */
export const RECENT_DISTANCES: usize = 0;
/** The accuracy of each of the three sequence tables, or -1 while the frame has defined none. */
export const ACCURACIES: usize = 16;
export const HAS_HUFFMAN_TABLE: usize = 32;
/** The accuracy of the distribution in COUNTS, and its number of symbols. */
export const COUNTS_ACCURACY: usize = 36;
export const COUNTS_LENGTH: usize = 40;
export const LITERALS_LENGTH: usize = 44;
export const COUNTS: usize = 64;
export const NEXT_STATES: usize = COUNTS + 256;
export const WEIGHTS: usize = NEXT_STATES + 256;
export const RANK_STARTS: usize = WEIGHTS + 320;
export const WEIGHT_TABLE: usize = 1024;
export const SEQUENCE_TABLE_BYTES: usize = 4096;
export const SEQUENCE_TABLES: usize = 2048;
export const HUFFMAN_TABLE: usize = SEQUENCE_TABLES + 3 * SEQUENCE_TABLE_BYTES;
export const LITERALS: usize = HUFFMAN_TABLE + 4096;
/** A match is at least three bytes long. */
export const MAX_SEQUENCES: u32 = MAX_BLOCK_BYTES / 3;
export const SEQUENCE_BYTES: u32 = 12;
export const SEQUENCES: usize = LITERALS + MAX_BLOCK_BYTES + 64;
export const STATE_BYTES: usize = SEQUENCES + MAX_SEQUENCES * SEQUENCE_BYTES;

// A backward stream is read from its last bit to its first. Its cursor is the number of the next bit to read, so a
// stream that was read exactly to its end has cursor -1.

/** The cursor at the start of a stream: just under the highest set bit. Below -1 when there is no such bit. */
// @inline
export function firstCursor(stream: usize, length: u32): i32 {
  const last: u32 = length == 0 ? 0 : load<u8>(stream + length - 1);
  return last == 0 ? -2 : i32(length - 1) * 8 + 30 - i32(clz(last));
}

/** At least 57 bits from the cursor down, in the high end of the result. */
// @inline
export function bitsAt(stream: usize, cursor: i32): u64 {
  return load<u64>(stream + (cursor >> 3) - 7) << u64(~cursor & 7);
}

/** The highest `count` bits, where `count` may be 0. */
// @inline
export function topBits(bits: u64, count: u32): u32 {
  return u32((bits >> 1) >> u64(count ^ 63));
}

// @inline
export function log2(value: u32): u32 {
  return 31 - clz(value);
}
