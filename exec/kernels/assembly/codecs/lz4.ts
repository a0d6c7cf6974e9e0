// An LZ4 block: tokens that each give the length of a literal and of the match after it.
import { copyMatch, copyWild, CORRUPT } from './copy.lib';

const MORE_FOLLOWS: u32 = 15;
const SHORTEST_MATCH: u32 = 4;

/** Matches may reach `history` bytes back before `output`. Returns the number of bytes written. */
export function lz4Decompress(input: usize, inputLength: u32, output: usize, capacity: u32, history: u32): i32 {
  const inputEnd = input + inputLength;
  const outputEnd = output + capacity;
  let at = input;
  let out = output;
  while (at < inputEnd) {
    const token: u32 = load<u8>(at++);
    let literal = token >> 4;
    if (literal == MORE_FOLLOWS) {
      do literal += load<u8>(at);
      while (load<u8>(at++) == 255 && at < inputEnd && literal <= capacity);
    }
    if (at > inputEnd || literal > u32(inputEnd - at) || literal > u32(outputEnd - out)) return CORRUPT;
    copyWild(out, at, literal);
    at += literal;
    out += literal;
    if (at == inputEnd) break;

    const distance: u32 = load<u16>(at);
    at += 2;
    let length = token & 15;
    if (length == MORE_FOLLOWS) {
      do length += load<u8>(at);
      while (load<u8>(at++) == 255 && at < inputEnd && length <= capacity);
    }
    length += SHORTEST_MATCH;
    if (at > inputEnd || distance - 1 >= u32(out - output) + history || length > u32(outputEnd - out)) return CORRUPT;
    copyMatch(out, distance, length);
    out += length;
  }
  return i32(out - output);
}
