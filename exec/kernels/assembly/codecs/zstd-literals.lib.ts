// The literals section of a Zstandard block (RFC 8878, 3.1.1.3.1) and its Huffman coding (4.2).
import { CORRUPT } from './copy.lib';
import { buildTable, entryOf, nextEntry, readCounts, STATE_BITS, VALUE } from './zstd-fse.lib';
import {
  bitsAt,
  COUNTS_ACCURACY,
  firstCursor,
  HAS_HUFFMAN_TABLE,
  HUFFMAN_TABLE,
  LITERALS,
  LITERALS_LENGTH,
  log2,
  MAX_BLOCK_BYTES,
  RANK_STARTS,
  topBits,
  WEIGHT_TABLE,
  WEIGHTS,
} from './zstd-state.lib';

const RAW: u32 = 0;
const REPEATED_BYTE: u32 = 1;
const NEW_TREE: u32 = 2;

/** The table is always indexed by this many bits. An entry has the code's length, then its symbol. */
const LONGEST_CODE: u32 = 11;
const MAX_WEIGHTS: u32 = 255;

/** Two states take turns on one stream until it runs dry. Returns the number of weights. */
function readCompressedWeights(state: usize, input: usize, length: u32): i32 {
  const countsBytes = readCounts(state, input, length, 6, LONGEST_CODE + 2);
  if (countsBytes < 0) return CORRUPT;
  const table = state + WEIGHT_TABLE;
  buildTable(state, table);
  const accuracy = load<u32>(state, COUNTS_ACCURACY);
  const stream = input + countsBytes;
  let cursor = firstCursor(stream, length - countsBytes);
  let current = entryOf(table, topBits(bitsAt(stream, cursor), accuracy));
  let other = entryOf(table, topBits(bitsAt(stream, cursor) << accuracy, accuracy));
  cursor -= 2 * accuracy;
  if (cursor < -1) return CORRUPT;
  for (let count: u32 = 0; count + 2 <= MAX_WEIGHTS; count++) {
    store<u8>(state + count, load<u16>(current, VALUE), WEIGHTS);
    const width: u32 = load<u8>(current, STATE_BITS);
    const next = nextEntry(current, topBits(bitsAt(stream, cursor), width));
    cursor -= width;
    if (cursor < -1) {
      store<u8>(state + count + 1, load<u16>(other, VALUE), WEIGHTS);
      return count + 2;
    }
    current = other;
    other = next;
  }
  return CORRUPT;
}

/** The last symbol's weight is not stored: it is whatever completes the code. */
function buildHuffmanTable(state: usize, count: u32): bool {
  let total: u32 = 0;
  for (let symbol: u32 = 0; symbol < count; symbol++) {
    const weight: u32 = load<u8>(state + symbol, WEIGHTS);
    total += (1 << weight) >> 1;
  }
  const depth = log2(total) + 1;
  const rest: u32 = (1 << depth) - total;
  if (total == 0 || depth > LONGEST_CODE || popcnt(rest) != 1) return false;
  store<u8>(state + count, log2(rest) + 1, WEIGHTS);

  const starts = state + RANK_STARTS;
  const bytesPerUnit: u32 = 1 << (LONGEST_CODE - depth);
  memory.fill(starts, 0, 64);
  for (let symbol: u32 = 0; symbol <= count; symbol++) {
    const weight: u32 = load<u8>(state + symbol, WEIGHTS);
    const above = starts + ((weight + 1) << 2);
    if (weight != 0) store<u32>(above, load<u32>(above) + (bytesPerUnit << weight));
  }
  for (let at = starts; at < starts + (depth << 2); at += 4) store<u32>(at, load<u32>(at) + load<u32>(at, 4), 4);

  for (let symbol: u32 = 0; symbol <= count; symbol++) {
    const weight: u32 = load<u8>(state + symbol, WEIGHTS);
    if (weight == 0) continue;
    const start = load<u32>(starts + (weight << 2));
    const end = start + (bytesPerUnit << weight);
    const entry = (symbol << 8) | (depth + 1 - weight);
    for (let at = start; at < end; at += 2) store<u16>(state + at, entry, HUFFMAN_TABLE);
    store<u32>(starts + (weight << 2), end);
  }
  store<u32>(state, 1, HAS_HUFFMAN_TABLE);
  return true;
}

/** Returns the number of bytes that the tree took. */
function readTree(state: usize, input: usize, length: u32): i32 {
  const header: u32 = load<u8>(input);
  const isCompressed = header < 128;
  let count: i32 = header - 127;
  const size: u32 = 1 + (isCompressed ? header : (count + 1) >> 1);
  if (size > length) return CORRUPT;
  if (isCompressed) {
    count = readCompressedWeights(state, input + 1, header);
  } else {
    for (let i = 0; i < count; i++) {
      store<u8>(state + i, (u32(load<u8>(input + 1 + (i >> 1))) >> (i & 1 ? 0 : 4)) & 15, WEIGHTS);
    }
  }
  return count >= 0 && buildHuffmanTable(state, count) ? size : CORRUPT;
}

/** Decodes the symbol at the top of `bits` and returns the bits after it. */
// @inline
function decodeSymbol(state: usize, bits: u64, out: usize): u64 {
  const entry: u32 = load<u16>(state + (u32(bits >> u64(64 - LONGEST_CODE)) << 1), HUFFMAN_TABLE);
  store<u8>(out, entry >> 8);
  return bits << u64(entry);
}

/** Room for five codes, above a marker bit that rises as they are shifted out and so counts their bits. */
// @inline
function markedBits(stream: usize, cursor: i32): u64 {
  return bitsAt(stream, cursor) | 1;
}

/** Decodes symbols up to `end`, which must use up the stream that begins at bit `first`. */
function finishStream(state: usize, stream: usize, start: i32, first: i32, output: usize, end: usize): bool {
  let cursor = start;
  let out = output;
  for (; out < end && cursor >= first; out++) cursor -= i32(ctz(decodeSymbol(state, markedBits(stream, cursor), out)));
  return out == end && cursor == first - 1;
}

/** Four streams, each a quarter of the output, are decoded in step so that their table look-ups overlap. */
function decodeFourStreams(state: usize, input: usize, length: u32, count: u32): bool {
  const streams = input + 6;
  const second: u32 = load<u16>(input);
  const third = second + load<u16>(input, 2);
  const fourth = third + load<u16>(input, 4);
  const quarter = (count + 3) >> 2;
  if (fourth + 6 >= length || quarter * 3 > count) return false;
  let a = firstCursor(streams, second);
  let b = firstCursor(streams + second, third - second) + 8 * second;
  let c = firstCursor(streams + third, fourth - third) + 8 * third;
  let d = firstCursor(streams + fourth, length - 6 - fourth) + 8 * fourth;

  const output = state + LITERALS;
  let out = output;
  for (const end = output + count - 3 * quarter; out + 5 <= end && (a | b | c | d) >= 0; out += 5) {
    let bitsA = markedBits(streams, a);
    let bitsB = markedBits(streams, b);
    let bitsC = markedBits(streams, c);
    let bitsD = markedBits(streams, d);
    for (let at = out; at < out + 5; at++) {
      bitsA = decodeSymbol(state, bitsA, at);
      bitsB = decodeSymbol(state, bitsB, at + quarter);
      bitsC = decodeSymbol(state, bitsC, at + quarter * 2);
      bitsD = decodeSymbol(state, bitsD, at + quarter * 3);
    }
    a -= i32(ctz(bitsA));
    b -= i32(ctz(bitsB));
    c -= i32(ctz(bitsC));
    d -= i32(ctz(bitsD));
  }
  return (
    finishStream(state, streams, a, 0, out, output + quarter) &&
    finishStream(state, streams, b, 8 * second, out + quarter, output + 2 * quarter) &&
    finishStream(state, streams, c, 8 * third, out + 2 * quarter, output + 3 * quarter) &&
    finishStream(state, streams, d, 8 * fourth, out + 3 * quarter, output + count)
  );
}

function readCodedLiterals(state: usize, input: usize, length: u32): i32 {
  const header = load<u64>(input);
  const format = u32(header >> 2) & 3;
  const headerBytes = max<u32>(format, 1) + 2;
  const width: u32 = 4 * headerBytes - 2;
  const count = u32(header >> 4) & ((1 << width) - 1);
  const size = headerBytes + (u32(header >> u64(4 + width)) & ((1 << width) - 1));
  if (size > length || count > MAX_BLOCK_BYTES) return CORRUPT;

  const treeBytes = (u32(header) & 3) == NEW_TREE ? readTree(state, input + headerBytes, size - headerBytes) : 0;
  if (treeBytes < 0 || !load<u32>(state, HAS_HUFFMAN_TABLE)) return CORRUPT;
  const streams = input + headerBytes + treeBytes;
  const streamBytes = size - headerBytes - treeBytes;
  const output = state + LITERALS;
  store<u32>(state, count, LITERALS_LENGTH);
  const isWhole =
    format == 0
      ? finishStream(state, streams, firstCursor(streams, streamBytes), 0, output, output + count)
      : decodeFourStreams(state, streams, streamBytes, count);
  return isWhole ? size : CORRUPT;
}

/** Fills LITERALS and LITERALS_LENGTH. Returns the number of bytes that the section took. */
export function readLiterals(state: usize, input: usize, length: u32): i32 {
  const header = load<u32>(input);
  const kind = header & 3;
  if (kind != RAW && kind != REPEATED_BYTE) return readCodedLiterals(state, input, length);

  const headerBytes: u32 = header & 4 ? 2 + ((header >> 3) & 1) : 1;
  const count = (header & ((1 << (8 * headerBytes)) - 1)) >> (headerBytes == 1 ? 3 : 4);
  const size = headerBytes + (kind == RAW ? count : 1);
  if (size > length || count > MAX_BLOCK_BYTES) return CORRUPT;
  if (kind == REPEATED_BYTE) memory.fill(state + LITERALS, load<u8>(input + headerBytes), count);
  else memory.copy(state + LITERALS, input + headerBytes, count);
  store<u32>(state, count, LITERALS_LENGTH);
  return size;
}
