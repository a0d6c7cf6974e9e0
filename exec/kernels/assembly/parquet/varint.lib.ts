// Unsigned LEB128: seven bits a byte, the lowest first.

/** Reads at most ten bytes. */
// @inline
export function varintBytes(at: usize): u32 {
  let bytes: u32 = 1;
  while (bytes < 10 && load<i8>(at + bytes - 1) < 0) bytes++;
  return bytes;
}

// @inline
export function varintValue(at: usize, bytes: u32): u64 {
  let value: u64 = 0;
  for (let i: u32 = 0; i < bytes; i++) value |= u64(load<u8>(at + i) & 0x7f) << u64(i * 7);
  return value;
}

// @inline
export function writeVarint(start: usize, value: u32): usize {
  let at = start;
  let rest = value;
  for (; rest >= 0x80; rest >>= 7) store<u8>(at++, rest | 0x80);
  store<u8>(at, rest);
  return at + 1;
}
