// UTF-8 validation.

/** The length of the valid sequence of two to four bytes at `at`, or 0. */
// @inline
function sequenceLength(at: usize, end: usize): usize {
  const first: u32 = load<u8>(at);
  if (first < 0xc2 || first > 0xf4) return 0;
  const length: usize = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
  if (end - at < length) return 0;
  // The second byte rules out overlong forms, surrogates and code points past U+10FFFF.
  const second: u32 = load<u8>(at, 1);
  const least: u32 = first == 0xe0 ? 0xa0 : first == 0xf0 ? 0x90 : 0x80;
  const most: u32 = first == 0xed ? 0x9f : first == 0xf4 ? 0x8f : 0xbf;
  if (second < least || second > most) return 0;
  for (let i: usize = 2; i < length; i++) if ((load<u8>(at + i) & 0xc0) != 0x80) return 0;
  return length;
}

/** How many of the bytes are valid UTF-8, up to the first that is not. */
export function validUtf8Length(start: usize, length: u32): u32 {
  const end = start + length;
  let at = start;
  while (at < end) {
    while (end - at >= 32 && i8x16.bitmask(v128.or(v128.load(at), v128.load(at, 16))) == 0) at += 32;
    while (at < end && load<i8>(at) >= 0) at++;
    if (at == end) break;
    const step = sequenceLength(at, end);
    if (step == 0) break;
    at += step;
  }
  return u32(at - start);
}
