// Writes Snappy's raw format, which snappy.ts describes.
import { copyWild } from './copy.lib';
import { LONGEST_SHORT_LITERAL, MATCH, NEAR_MATCH } from './snappy-tags.lib';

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
