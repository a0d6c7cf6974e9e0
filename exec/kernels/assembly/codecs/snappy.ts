// Snappy's raw format, after the length that opens it: literals and matches, each announced by a tag byte whose low
// two bits give its kind.
import { copyMatch, copyWild, CORRUPT } from './copy.lib';

const LITERAL: u32 = 0;
const NEAR_MATCH: u32 = 1;
const MATCH: u32 = 2;
const FAR_MATCH: u32 = 3;
/** Longer literals have their length in the bytes after the tag. */
const LONGEST_SHORT_LITERAL: u32 = 60;

// What a tag says, in a table with 8 bytes for each. A distance is `(next two bytes & DISTANCE_MASK) + DISTANCE_BASE`.
const LENGTH: usize = 0;
const DISTANCE_MASK: usize = 2;
const DISTANCE_BASE: usize = 4;

/** Literals and far matches get the distance 0, which the quick loop refuses. */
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
  while (out < outputEnd) {
    if (at >= inputEnd) return CORRUPT;
    // Most data is a literal of up to 16 bytes, or none, and then a match that does not overlap itself.
    while (at < inputLimit && out < outputLimit) {
      let tag: u32 = load<u8>(at);
      if ((tag & 0b1100_0011) == LITERAL) {
        v128.store(out, v128.load(at, 1));
        out += (tag >> 2) + 1;
        at += (tag >> 2) + 2;
        tag = load<u8>(at);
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
    }
    out += length;
  }
  return i32(at - input);
}

/** Matches stay inside a fragment, so that positions and distances fit 16 bits. */
const FRAGMENT_BYTES: u32 = 1 << 16;
const HASH_BITS: u32 = 14;

// @inline
function slotOf(table: usize, fourBytes: u32): usize {
  return table + (((fourBytes * 0x9e3779b1) >> (32 - HASH_BITS)) << 1);
}

// @inline
function writeLiteral(out: usize, from: usize, length: u32): usize {
  let to = out + 1;
  if (length <= LONGEST_SHORT_LITERAL) {
    store<u8>(out, (length - 1) << 2);
  } else {
    store<u8>(out, (LONGEST_SHORT_LITERAL + 1) << 2);
    store<u16>(to, length - 1);
    to += 2;
  }
  copyWild(to, from, length);
  return to + length;
}

// @inline
function writeMatch(start: usize, distance: u32, length: u32): usize {
  let out = start;
  let left = length;
  for (; left > 64; left -= 60, out += 3) store<u32>(out, MATCH | (59 << 2) | (distance << 8));
  const isNear = u32(left < 12) & u32(distance < 2048);
  const tag = select<u32>(NEAR_MATCH | ((left - 4) << 2) | ((distance >> 8) << 5), MATCH | ((left - 1) << 2), isNear);
  store<u32>(out, tag | (distance << 8));
  return out + 3 - isNear;
}

// @inline
function commonPrefix(a: usize, b: usize, limit: u32): u32 {
  let length: u32 = 0;
  let difference = load<u64>(a) ^ load<u64>(b);
  while (difference == 0 && length < limit) {
    length += 8;
    difference = load<u64>(a + length) ^ load<u64>(b + length);
  }
  return min(length + (u32(ctz(difference)) >> 3), limit);
}

function compressFragment(input: usize, length: u32, output: usize, table: usize): usize {
  memory.fill(table, 0, 2 << HASH_BITS);
  let out = output;
  let written: u32 = 0;
  let at: u32 = 1;
  while (at + 8 <= length) {
    const bytes = load<u32>(input + at);
    const slot = slotOf(table, bytes);
    const candidate: u32 = load<u16>(slot);
    store<u16>(slot, at);
    if (load<u32>(input + candidate) != bytes) {
      // The longer nothing matches, the bigger the steps: data that does not compress costs little.
      at += 1 + ((at - written) >> 5);
      continue;
    }
    if (at > written) out = writeLiteral(out, input + written, at - written);
    const matched = 4 + commonPrefix(input + candidate + 4, input + at + 4, length - at - 4);
    out = writeMatch(out, at - candidate, matched);
    at += matched;
    written = at;
    store<u16>(slotOf(table, load<u32>(input + at - 1)), at - 1);
  }
  return written < length ? writeLiteral(out, input + written, length - written) : out;
}

/** `table` is 32 KiB to work in. Returns the number of bytes written, at most `32 + length + length / 6`. */
export function snappyCompress(input: usize, length: u32, output: usize, table: usize): u32 {
  let out = output;
  for (let done: u32 = 0; done < length; done += FRAGMENT_BYTES) {
    out = compressFragment(input + done, min(length - done, FRAGMENT_BYTES), out, table);
  }
  return u32(out - output);
}
