// A cell is where one value's text lies: a 32-bit address, then a 32-bit length or one of these two marks.

export const NULL_CELL: i32 = -1;
/** The value is left to TypeScript. */
export const DECLINED_CELL: i32 = -2;

export const TAB: u32 = 0x09;
export const LF: u32 = 0x0a;
export const CR: u32 = 0x0d;
export const SPACE: u32 = 0x20;
export const QUOTE: u32 = 0x22;
export const BACKSLASH: u32 = 0x5c;

// @inline
export function cellStart(cell: usize): usize {
  return load<u32>(cell);
}

// @inline
export function cellLength(cell: usize): i32 {
  return load<i32>(cell, 4);
}

// @inline
export function storeCell(cell: usize, start: usize, length: i32): void {
  store<u32>(cell, u32(start));
  store<i32>(cell, length, 4);
}

// @inline
export function equalTo(text: v128, byte: u32): v128 {
  return i8x16.eq(text, i8x16.splat(i8(byte)));
}

/** The first address before `end` that holds either byte, else `end`. */
// @inline
export function findEither(at: usize, end: usize, a: u32, b: u32): usize {
  for (; at < end; at += 16) {
    const found = i8x16.bitmask(v128.or(equalTo(v128.load(at), a), equalTo(v128.load(at), b)));
    if (found != 0) return min<usize>(at + ctz(found), end);
  }
  return end;
}

/** The start of the line after the one whose line end is at `at`. */
// @inline
export function afterLineEnd(at: usize, end: usize): usize {
  return at + 1 + usize(load<u16>(at) == CR + (LF << 8) && at + 1 < end);
}

/** A bit for each quote, backslash or control character among 16 bytes. */
// @inline
export function jsonSpecials(at: usize): u32 {
  const text = v128.load(at);
  const controls = i8x16.lt_u(text, i8x16.splat(0x20));
  return i8x16.bitmask(v128.or(v128.or(equalTo(text, QUOTE), equalTo(text, BACKSLASH)), controls));
}

/** The first address before `end` whose byte a JSON string must escape, else `end`. */
// @inline
export function findJsonSpecial(at: usize, end: usize): usize {
  for (; at < end; at += 16) {
    const found = jsonSpecials(at);
    if (found != 0) return min<usize>(at + ctz(found), end);
  }
  return end;
}
