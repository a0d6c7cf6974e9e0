// Snappy's raw format, after the length that opens it: literals and matches, each announced by a tag byte whose low
// two bits give its kind.
import { copyMatch, copyWild, CORRUPT } from './copy.lib';
import { FAR_MATCH, LITERAL, LONGEST_SHORT_LITERAL, MATCH, NEAR_MATCH } from './snappy-tags.lib';

// What a tag says, in a table with 8 bytes for each. A distance is `(next two bytes & DISTANCE_MASK) + DISTANCE_BASE`.
const LENGTH: usize = 0;
const DISTANCE_MASK: usize = 2;
const DISTANCE_BASE: usize = 4;

/** Literals and far matches get the distance 0, which the quick loops refuse. */
function fillTagTable(table: usize): void {
  for (let tag: u32 = 0; tag < 256; tag++) {
    const entry = table + (tag << 3);
    const isNear = (tag & 3) == NEAR_MATCH;
    store<u64>(entry, isNear ? ((tag >> 2) & 7) + 4 : (tag >> 2) + 1, LENGTH);
    if (isNear) {
      store<u16>(entry, 0xff, DISTANCE_MASK);
      store<u16>(entry, (tag >> 5) << 8, DISTANCE_BASE);
    } else if ((tag & 3) == MATCH) {
      store<u16>(entry, 0xffff, DISTANCE_MASK);
    }
  }
}

// @inline
function shortDistance(entry: usize, tagAt: usize): u32 {
  return (u32(load<u16>(tagAt, 1)) & load<u16>(entry, DISTANCE_MASK)) + load<u16>(entry, DISTANCE_BASE);
}

// @inline
function positions(at: usize, out: usize): u64 {
  return (u64(out) << 32) | at;
}

// The two quick loops decode a short literal, or none, and then a match, until they meet anything else. They give the
// `positions` that they reached. They are exported so that they are not inlined, and have the registers to themselves.

/** For matches that do not overlap themselves. */
export function snappyQuickCopies(
  at: usize,
  limit: usize,
  out: usize,
  outLimit: usize,
  output: usize,
  table: usize,
): u64 {
  while (at < limit) {
    if (out >= outLimit) break;
    let tag: u32 = load<u8>(at);
    if ((tag & 0b1100_0011) == LITERAL) {
      v128.store(out, v128.load(at, 1));
      out += (tag >> 2) + 1;
      at += tag >> 2;
      tag = load<u8>(at, 2);
      at += 2;
    }
    const entry = table + (tag << 3);
    const length: u32 = load<u8>(entry, LENGTH);
    const distance = shortDistance(entry, at);
    if (distance < length) break;
    if (out - distance < output) break;
    v128.store(out, v128.load(out - distance));
    if (length > 16) {
      v128.store(out, v128.load(out - distance, 16), 16);
      v128.store(out, v128.load(out - distance, 32), 32);
      v128.store(out, v128.load(out - distance, 48), 48);
    }
    out += length;
    at += (tag & 3) + 1;
  }
  return positions(at, out);
}

/**
 * For 64-bit values that are much like their neighbours, as sorted keys and times are. A load that spans two recent
 * stores must wait for both, so the literal and the start of its match are stored as one word.
 */
export function snappyQuickWords(
  at: usize,
  limit: usize,
  out: usize,
  outLimit: usize,
  output: usize,
  table: usize,
): u64 {
  while (at < limit) {
    if (out >= outLimit) break;
    let tag: u32 = load<u8>(at);
    let match = at;
    let literalLength: u32 = 0;
    if ((tag & 0b1111_0011) == LITERAL) {
      literalLength = (tag >> 2) + 1;
      match += (tag >> 2) + 2;
      tag = load<u8>(match);
    }
    const entry = table + (tag << 3);
    const distance = shortDistance(entry, match);
    const from = out - distance;
    if (distance < 8) break;
    if (from < output) break;
    const length = literalLength + load<u8>(entry, LENGTH);
    const matchMask = u64.MAX_VALUE << (literalLength << 3);
    store<u64>(out, (load<u64>(from) & matchMask) | (load<u64>(at, 1) & ~matchMask));
    store<u64>(out, load<u64>(from, 8), 8);
    if (length > 16) {
      store<u64>(out, load<u64>(from, 16), 16);
      store<u64>(out, load<u64>(from, 24), 24);
      store<u64>(out, load<u64>(from, 32), 32);
      store<u64>(out, load<u64>(from, 40), 40);
      store<u64>(out, load<u64>(from, 48), 48);
      store<u64>(out, load<u64>(from, 56), 56);
      store<u64>(out, load<u64>(from, 64), 64);
    }
    out += length;
    at = match + (tag & 3) + 1;
  }
  return positions(at, out);
}

/** This many matches are decoded slowly, to see which quick loop suits the data. */
const SAMPLED_MATCHES: u32 = 128;

/** `table` is 2 KiB to work in. Stops when the output is full, and returns the number of bytes read. */
export function snappyDecompress(input: usize, inputLength: u32, output: usize, capacity: u32, table: usize): i32 {
  fillTagTable(table);
  const inputEnd = input + inputLength;
  const outputEnd = output + capacity;
  // Before these limits a short literal and a match cannot reach the end of either buffer.
  const inputLimit = inputEnd - min<u32>(inputLength, 20);
  const outputLimit = outputEnd - min<u32>(capacity, 80);
  let at = input;
  let out = output;
  let sampled: u32 = 0;
  let ofNeighbours: u32 = 0;
  while (out < outputEnd) {
    if (at >= inputEnd) return CORRUPT;
    if (sampled == SAMPLED_MATCHES) {
      const reached =
        ofNeighbours > SAMPLED_MATCHES / 2
          ? snappyQuickWords(at, inputLimit, out, outputLimit, output, table)
          : snappyQuickCopies(at, inputLimit, out, outputLimit, output, table);
      at = u32(reached);
      out = u32(reached >> 32);
    }

    const tag: u32 = load<u8>(at++);
    const kind = tag & 3;
    const entry = table + (tag << 3);
    let length: u32 = load<u8>(entry, LENGTH);
    if (kind == LITERAL) {
      if (length > LONGEST_SHORT_LITERAL) {
        const lengthBytes = length - LONGEST_SHORT_LITERAL;
        length = (load<u32>(at) & (u32.MAX_VALUE >> (32 - 8 * lengthBytes))) + 1;
        at += lengthBytes;
      }
      if (at > inputEnd || length - 1 >= u32(inputEnd - at) || length > u32(outputEnd - out)) return CORRUPT;
      if (length > 256) memory.copy(out, at, length);
      else copyWild(out, at, length);
      at += length;
    } else {
      const stated: u32 = kind == FAR_MATCH ? load<u32>(at) : load<u16>(at);
      const distance = kind == NEAR_MATCH ? shortDistance(entry, at - 1) : stated;
      at += 1 << (kind - 1);
      if (at > inputEnd || distance - 1 >= u32(out - output) || length > u32(outputEnd - out)) return CORRUPT;
      copyMatch(out, distance, length);
      if (sampled < SAMPLED_MATCHES) {
        sampled++;
        ofNeighbours += u32(distance <= 64 && distance % 8 == 0 && length >= 7);
      }
    }
    out += length;
  }
  return i32(at - input);
}
