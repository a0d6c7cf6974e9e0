// A compressed Zstandard block (RFC 8878, 3.1.1.3): literals, then sequences that interleave them with matches.
import { copyMatch, copyWild, CORRUPT } from './copy.lib';
import { buildTable, entryOf, EXTRA_BITS, NEXT_STATE, readCounts, STATE_BITS, VALUE } from './zstd-fse.lib';
import { readLiterals } from './zstd-literals.lib';
import {
  ACCURACIES,
  bitsAt,
  COUNTS,
  COUNTS_ACCURACY,
  COUNTS_LENGTH,
  firstCursor,
  HAS_HUFFMAN_TABLE,
  LITERALS_ADDRESS,
  LITERALS_LENGTH,
  RECENT_DISTANCES,
  SEQUENCE_TABLE_BYTES,
  SEQUENCE_TABLES,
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

// @inline
function setMeaning(entry: usize, base: u32, extraBits: u32): void {
  store<u32>(entry, base, VALUE);
  store<u8>(entry, extraBits, EXTRA_BITS);
}

/** Replaces each state's symbol by what it stands for, which saves the sequence loop a look-up. */
function resolveSymbols(table: usize, states: u32, code: u32): void {
  for (let entry = table; entry < entryOf(table, states); entry += 8) {
    const symbol = load<u32>(entry, VALUE);
    if (code == OFFSET) {
      setMeaning(entry, 1 << symbol, symbol);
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

/** Copies the literals that no sequence took, and returns the size of the block. */
function finishBlock(state: usize, literals: usize, out: usize, output: usize, outputEnd: usize): i32 {
  const left = load<usize>(state, LITERALS_ADDRESS) + load<u32>(state, LITERALS_LENGTH) - literals;
  if (left > outputEnd - out) return CORRUPT;
  memory.copy(out, literals, left);
  return i32(out + left - output);
}

/** Decodes and executes in one loop, so that the copies of one sequence overlap the bit work of the next. */
function runSequences(
  state: usize,
  stream: usize,
  length: u32,
  count: u32,
  output: usize,
  outputEnd: usize,
  window: usize,
): i32 {
  let cursor = firstCursor(stream, length);
  let bits = bitsAt(stream, cursor);
  let literalState = entryOf(state, topBits(bits, accuracyOf(state, LITERAL_LENGTH)));
  bits <<= accuracyOf(state, LITERAL_LENGTH);
  let offsetState = entryOf(state, topBits(bits, accuracyOf(state, OFFSET)));
  bits <<= accuracyOf(state, OFFSET);
  let matchState = entryOf(state, topBits(bits, accuracyOf(state, MATCH_LENGTH)));
  cursor -= accuracyOf(state, LITERAL_LENGTH) + accuracyOf(state, OFFSET) + accuracyOf(state, MATCH_LENGTH);

  let latest = load<u32>(state, RECENT_DISTANCES);
  let second = load<u32>(state, RECENT_DISTANCES + 4);
  let third = load<u32>(state, RECENT_DISTANCES + 8);
  let literals = load<usize>(state, LITERALS_ADDRESS);
  const literalsEnd = literals + load<u32>(state, LITERALS_LENGTH);
  let out = output;
  let left = count;
  while (true) {
    if (cursor < -1) return CORRUPT;
    bits = bitsAt(stream, cursor);
    const offsetBits: u32 = load<u8>(offsetState, OFFSET_TABLE + EXTRA_BITS);
    const offset = load<u32>(offsetState, OFFSET_TABLE + VALUE) + topBits(bits, offsetBits);
    bits <<= offsetBits;
    cursor -= offsetBits;

    let matchLength = load<u32>(matchState, MATCH_TABLE + VALUE);
    let literalLength = load<u32>(literalState, LITERAL_TABLE + VALUE);
    const matchBits: u32 = load<u8>(matchState, MATCH_TABLE + EXTRA_BITS);
    const literalBits: u32 = load<u8>(literalState, LITERAL_TABLE + EXTRA_BITS);
    if (matchBits | literalBits) {
      bits = bitsAt(stream, cursor);
      matchLength += topBits(bits, matchBits);
      literalLength += topBits(bits << matchBits, literalBits);
      cursor -= matchBits + literalBits;
      bits = bitsAt(stream, cursor);
    }

    // Offsets 1 to 3 name recent distances, shifted by one after an empty literal.
    if (offset > 3) {
      third = second;
      second = latest;
      latest = offset - 3;
    } else {
      const recent = offset - u32(literalLength != 0);
      const chosen = select(select(latest - 1, third, recent & 1), select(second, latest, recent), recent & 2);
      third = select(second, third, recent & 2);
      second = select(latest, second, recent);
      latest = chosen;
    }

    if (literalLength > u32(literalsEnd - literals)) return CORRUPT;
    const match = out + literalLength;
    if (literalLength + matchLength > u32(outputEnd - out)) return CORRUPT;
    if (latest - 1 >= u32(match - window)) return CORRUPT;
    copyWild(out, literals, literalLength);
    copyMatch(match, latest, matchLength);
    literals += literalLength;
    out = match + matchLength;
    if (--left == 0) break;

    const literalWidth: u32 = load<u8>(literalState, LITERAL_TABLE + STATE_BITS);
    const matchWidth: u32 = load<u8>(matchState, MATCH_TABLE + STATE_BITS);
    const offsetWidth: u32 = load<u8>(offsetState, OFFSET_TABLE + STATE_BITS);
    literalState = entryOf(state, load<u16>(literalState, LITERAL_TABLE + NEXT_STATE) + topBits(bits, literalWidth));
    bits <<= literalWidth;
    matchState = entryOf(state, load<u16>(matchState, MATCH_TABLE + NEXT_STATE) + topBits(bits, matchWidth));
    bits <<= matchWidth;
    offsetState = entryOf(state, load<u16>(offsetState, OFFSET_TABLE + NEXT_STATE) + topBits(bits, offsetWidth));
    cursor -= literalWidth + matchWidth + offsetWidth;
  }
  store<u32>(state, latest, RECENT_DISTANCES);
  store<u32>(state, second, RECENT_DISTANCES + 4);
  store<u32>(state, third, RECENT_DISTANCES + 8);
  return cursor == -1 ? finishBlock(state, literals, out, output, outputEnd) : CORRUPT;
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
  if (count == 0) {
    const literals = load<usize>(state, LITERALS_ADDRESS);
    return at == end ? finishBlock(state, literals, output, output, output + capacity) : CORRUPT;
  }

  if (at >= end) return CORRUPT;
  const modes: u32 = load<u8>(at++);
  for (let code = LITERAL_LENGTH; code <= MATCH_LENGTH; code++) {
    const size = readSequenceTable(state, at, u32(end - at), code, (modes >> (6 - 2 * code)) & 3);
    if (size < 0) return CORRUPT;
    at += size;
  }
  return runSequences(state, at, u32(end - at), count, output, output + capacity, output - history);
}
