// Stepping through UTF-8.

// @inline
export function nextCharacter(at: usize, end: usize): usize {
  do at++;
  while (at < end && (load<u8>(at) & 0xc0) == 0x80);
  return at;
}

/** Keeps the bits for those of the next 16 bytes that lie before the end. */
// @inline
function within(bits: u32, remaining: usize): u32 {
  return remaining >= 16 ? bits : bits & ((1 << u32(remaining)) - 1);
}

// @inline
export function isAscii(at: usize, end: usize): bool {
  for (; at < end; at += 16) if (within(i8x16.bitmask(v128.load(at)), end - at)) return false;
  return true;
}

// @inline
export function countCharacters(at: usize, end: usize): u32 {
  let count: u32 = 0;
  // As signed bytes, those that continue a character are the smallest.
  for (; at < end; at += 16)
    count += popcnt(within(i8x16.bitmask(i8x16.gt_s(v128.load(at), i8x16.splat(-65))), end - at));
  return count;
}

// @inline
export function skipCharacters(at: usize, end: usize, count: usize): usize {
  const ifAscii = at + min(count, end - at);
  if (isAscii(at, ifAscii)) return ifAscii;
  for (; count > 0 && at < end; count--) at = nextCharacter(at, end);
  return at;
}
