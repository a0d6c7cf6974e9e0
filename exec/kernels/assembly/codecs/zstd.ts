// A compressed Zstandard block (RFC 8878, 3.1.1.3): literals, then sequences that interleave them with matches.
import { copyMatch, copyWild, CORRUPT } from './copy.lib';
import { buildTable, entryOf, EXTRA_BITS, nextEntry, readCounts, STATE_BITS, VALUE } from './zstd-fse.lib';
import { readLiterals } from './zstd-literals.lib';
import {
  ACCURACIES,
  bitsAt,
  COUNTS,
  COUNTS_ACCURACY,
  COUNTS_LENGTH,
  firstCursor,
  HAS_HUFFMAN_TABLE,
  LITERALS,
  LITERALS_LENGTH,
  MAX_SEQUENCES,
  RECENT_DISTANCES,
  SEQUENCE_BYTES,
  SEQUENCE_TABLE_BYTES,
  SEQUENCE_TABLES,
  SEQUENCES,
  STATE_BYTES,
  topBits,
} from './zstd-state.lib';

// The three codes of a sequence, in the order of their tables.
const LITERAL_LENGTH: u32 = 0;
const OFFSET: u32 = 1;
const MATCH_LENGTH: u32 = 2;
const LITERAL_TABLE: usize = SEQUENCE_TABLES;
const OFFSET_TABLE: usize = LITERAL_TABLE + SEQUENCE_TABLE_BYTES;
const MATCH_TABLE: usize = OFFSET_TABLE + SEQUENCE_TABLE_BYTES;

// How a block gives each table.
const PREDEFINED: u32 = 0;
const ONE_SYMBOL: u32 = 1;
const AS_BEFORE: u32 = 3;

const PREDEFINED_LITERAL_COUNTS = memory.data<i16>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1, -1,
]);
const PREDEFINED_OFFSET_COUNTS = memory.data<i16>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1,
]);
const PREDEFINED_MATCH_COUNTS = memory.data<i16>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
]);

// The small length symbols stand for themselves. The others have a base and extra bits.
const LITERAL_BASES = memory.data<u32>([
  16, 18, 20, 22, 24, 28, 32, 40, 48, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768, 65536,
]);
const LITERAL_EXTRA_BITS = memory.data<u8>([1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]);
const MATCH_BASES = memory.data<u32>([
  35, 37, 39, 41, 43, 47, 51, 59, 67, 83, 99, 131, 259, 515, 1027, 2051, 4099, 8195, 16387, 32771, 65539,
]);
const MATCH_EXTRA_BITS = memory.data<u8>([1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]);

// @inline
function symbolCount(code: u32): u32 {
  return code == LITERAL_LENGTH ? 36 : code == OFFSET ? 32 : 53;
}

/** Only the low 16 bits of `base` are kept: see `lengthOf`. */
// @inline
function setMeaning(entry: usize, base: u32, extraBits: u32): void {
  store<u16>(entry, base, VALUE);
  store<u8>(entry, extraBits, EXTRA_BITS);
}

/** Replaces each state's symbol by what it stands for, which saves the sequence loop a look-up. */
function resolveSymbols(table: usize, states: u32, code: u32): void {
  for (let entry = table; entry < entryOf(table, states); entry += 8) {
    const symbol: u32 = load<u16>(entry, VALUE);
    if (code == OFFSET) {
      setMeaning(entry, 0, symbol);
    } else if (code == LITERAL_LENGTH && symbol >= 16) {
      setMeaning(entry, load<u32>(LITERAL_BASES + 4 * (symbol - 16)), load<u8>(LITERAL_EXTRA_BITS + symbol - 16));
    } else if (code == MATCH_LENGTH && symbol >= 32) {
      setMeaning(entry, load<u32>(MATCH_BASES + 4 * (symbol - 32)), load<u8>(MATCH_EXTRA_BITS + symbol - 32));
    } else {
      setMeaning(entry, code == MATCH_LENGTH ? symbol + 3 : symbol, 0);
    }
  }
}

function usePredefinedCounts(state: usize, code: u32): void {
  const lengthCounts = code == LITERAL_LENGTH ? PREDEFINED_LITERAL_COUNTS : PREDEFINED_MATCH_COUNTS;
  const symbols: u32 = code == OFFSET ? 29 : symbolCount(code);
  memory.copy(state + COUNTS, code == OFFSET ? PREDEFINED_OFFSET_COUNTS : lengthCounts, symbols << 1);
  store<u32>(state, symbols, COUNTS_LENGTH);
  store<u32>(state, code == OFFSET ? 5 : 6, COUNTS_ACCURACY);
}

// @inline
function accuracyOf(state: usize, code: u32): i32 {
  return load<i32>(state + (code << 2), ACCURACIES);
}

/** Returns the number of bytes that the table's description took. */
function readSequenceTable(state: usize, input: usize, length: u32, code: u32, mode: u32): i32 {
  if (mode == AS_BEFORE) return accuracyOf(state, code) < 0 ? CORRUPT : 0;
  const table = state + SEQUENCE_TABLES + SEQUENCE_TABLE_BYTES * code;
  let size = 0;
  let accuracy: u32 = 0;
  if (mode == ONE_SYMBOL) {
    if (length == 0 || u32(load<u8>(input)) >= symbolCount(code)) return CORRUPT;
    store<u64>(table, load<u8>(input));
    size = 1;
  } else {
    if (mode == PREDEFINED) usePredefinedCounts(state, code);
    else size = readCounts(state, input, length, code == OFFSET ? 8 : 9, symbolCount(code));
    if (size < 0) return CORRUPT;
    buildTable(state, table);
    accuracy = load<u32>(state, COUNTS_ACCURACY);
  }
  resolveSymbols(table, 1 << accuracy, code);
  store<u32>(state + (code << 2), accuracy, ACCURACIES);
  return size;
}

// The fields of a decoded sequence.
const LITERAL_BYTES: usize = 0;
const MATCH_BYTES: usize = 4;
const OFFSET_CODE: usize = 8;

/** As many bits as one load is sure to give: enough for an offset and the three states. */
const WINDOW_BITS: u32 = 57;

/** At least WINDOW_BITS bits, upwards from a position that counts bits from the start of memory. */
// @inline
function bitsFrom(position: u64): u64 {
  return load<u64>(usize(position >> 3)) >> (position & 7);
}

/** A length whose extra bits are at `position`. Those with 16 of them start above 2^16. */
// @inline
function lengthOf(entry: usize, position: u64): u32 {
  const extraBits: u32 = load<u8>(entry, EXTRA_BITS);
  return ((extraBits & 16) << 12) + load<u16>(entry, VALUE) + (u32(bitsFrom(position)) & ((1 << extraBits) - 1));
}

/**
 * Decoding and executing are separate loops, because together they need more registers than there are. The end of the
 * stream is checked only afterwards: damaged data may read half a megabyte below it, where there always is memory.
 */
function decodeSequences(state: usize, stream: usize, length: u32, count: u32): bool {
  const cursor = firstCursor(stream, length);
  if (cursor < -1) return false;
  let first = bitsAt(stream, cursor);
  let literalState = entryOf(state + LITERAL_TABLE, topBits(first, accuracyOf(state, LITERAL_LENGTH)));
  first <<= accuracyOf(state, LITERAL_LENGTH);
  let offsetState = entryOf(state + OFFSET_TABLE, topBits(first, accuracyOf(state, OFFSET)));
  first <<= accuracyOf(state, OFFSET);
  let matchState = entryOf(state + MATCH_TABLE, topBits(first, accuracyOf(state, MATCH_LENGTH)));
  // The window is the next bits to read, and this is its lowest.
  let windowStart = (u64(stream) << 3) + u64(cursor + 1) - WINDOW_BITS;
  windowStart -= accuracyOf(state, LITERAL_LENGTH) + accuracyOf(state, OFFSET) + accuracyOf(state, MATCH_LENGTH);

  const last = state + SEQUENCES + (count - 1) * SEQUENCE_BYTES;
  let sequence = state + SEQUENCES;
  while (true) {
    let window = bitsFrom(windowStart);
    const offsetBits: u32 = load<u8>(offsetState, EXTRA_BITS);
    let unread = WINDOW_BITS - offsetBits;
    const offsetBase: u32 = 1 << offsetBits;
    store<u32>(sequence, offsetBase + (u32(window >> unread) & (offsetBase - 1)), OFFSET_CODE);
    store<u32>(sequence, load<u16>(matchState, VALUE), MATCH_BYTES);
    store<u32>(sequence, load<u16>(literalState, VALUE), LITERAL_BYTES);
    if (u32(load<u8>(matchState, EXTRA_BITS)) | load<u8>(literalState, EXTRA_BITS)) {
      windowStart -= load<u8>(matchState, EXTRA_BITS);
      store<u32>(sequence, lengthOf(matchState, windowStart + unread), MATCH_BYTES);
      windowStart -= load<u8>(literalState, EXTRA_BITS);
      store<u32>(sequence, lengthOf(literalState, windowStart + unread), LITERAL_BYTES);
      window = bitsFrom(windowStart);
    }
    if (sequence == last) return windowStart + unread == u64(stream) << 3;

    unread -= load<u8>(literalState, STATE_BITS);
    literalState = nextEntry(literalState, u32(window >> unread));
    unread -= load<u8>(matchState, STATE_BITS);
    matchState = nextEntry(matchState, u32(window >> unread));
    unread -= load<u8>(offsetState, STATE_BITS);
    offsetState = nextEntry(offsetState, u32(window >> unread));
    windowStart += u64(unread) - WINDOW_BITS;
    sequence += SEQUENCE_BYTES;
  }
}

/** Offsets 1 to 3 name recent distances, shifted by one after an empty literal. */
// @inline
function resolveDistance(state: usize, offset: u32, literalLength: u32): u32 {
  const latest = load<u32>(state, RECENT_DISTANCES);
  const second = load<u32>(state, RECENT_DISTANCES + 4);
  let distance = offset - 3;
  if (offset > 3) {
    store<u32>(state, second, RECENT_DISTANCES + 8);
  } else {
    const recent = offset - u32(literalLength != 0);
    if (recent == 0) return latest;
    distance = recent == 3 ? latest - 1 : load<u32>(state + (recent << 2), RECENT_DISTANCES);
    if (recent > 1) store<u32>(state, second, RECENT_DISTANCES + 8);
  }
  store<u32>(state, latest, RECENT_DISTANCES + 4);
  store<u32>(state, distance, RECENT_DISTANCES);
  return distance;
}

/**
 * Returns the size of the block, which ends with the literals that no sequence took. Taking too many is noticed only
 * then, but the room in the output keeps it within LITERALS.
 */
function executeSequences(state: usize, count: u32, output: usize, outputEnd: usize, window: usize): i32 {
  let literals = state + LITERALS;
  let out = output;
  const end = state + SEQUENCES + count * SEQUENCE_BYTES;
  for (let sequence = state + SEQUENCES; sequence < end; sequence += SEQUENCE_BYTES) {
    const literalLength = load<u32>(sequence, LITERAL_BYTES);
    const matchLength = load<u32>(sequence, MATCH_BYTES);
    if (literalLength + matchLength > u32(outputEnd - out)) return CORRUPT;
    copyWild(out, literals, literalLength);
    literals += literalLength;
    out += literalLength;

    const distance = resolveDistance(state, load<u32>(sequence, OFFSET_CODE), literalLength);
    if (distance - 1 >= u32(out - window)) return CORRUPT;
    v128.store(out, v128.load(out - distance));
    if (matchLength > min<u32>(distance, 16)) copyMatch(out, distance, matchLength);
    out += matchLength;
  }
  const left = state + LITERALS + load<u32>(state, LITERALS_LENGTH) - literals;
  if (left > outputEnd - out) return CORRUPT;
  memory.copy(out, literals, left);
  return i32(out + left - output);
}

export function zstdStateBytes(): u32 {
  return u32(STATE_BYTES);
}

export function zstdStartFrame(state: usize): void {
  v128.store(state, i32x4(1, 4, 8, 0), RECENT_DISTANCES);
  v128.store(state, i32x4.splat(-1), ACCURACIES);
  store<u32>(state, 0, HAS_HUFFMAN_TABLE);
}

/** Matches may reach `history` bytes back before `output`. Returns the number of bytes written. */
export function zstdDecompressBlock(
  state: usize,
  input: usize,
  length: u32,
  output: usize,
  capacity: u32,
  history: u32,
): i32 {
  const literalBytes = readLiterals(state, input, length);
  if (literalBytes < 0) return CORRUPT;
  const end = input + length;
  let at = input + literalBytes;
  let count: u32 = load<u8>(at++);
  if (count == 255) {
    count = 0x7f00 + load<u16>(at);
    at += 2;
  } else if (count >= 128) {
    count = ((count - 128) << 8) + load<u8>(at++);
  }
  if (count == 0) return at == end ? executeSequences(state, 0, output, output + capacity, output) : CORRUPT;

  if (at >= end || count > MAX_SEQUENCES) return CORRUPT;
  const modes: u32 = load<u8>(at++);
  for (let code = LITERAL_LENGTH; code <= MATCH_LENGTH; code++) {
    const size = readSequenceTable(state, at, u32(end - at), code, (modes >> (6 - 2 * code)) & 3);
    if (size < 0) return CORRUPT;
    at += size;
  }
  if (!decodeSequences(state, at, u32(end - at), count)) return CORRUPT;
  return executeSequences(state, count, output, output + capacity, output - history);
}
