// Bitwise operators. And, or and xor do not care how wide the integers are, so they count bytes.

export function andBits(a: usize, b: usize, bytes: u32, out: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(out + at, v128.and(v128.load(a + at), v128.load(b + at)));
}

export function orBits(a: usize, b: usize, bytes: u32, out: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(out + at, v128.or(v128.load(a + at), v128.load(b + at)));
}

export function xorBits(a: usize, b: usize, bytes: u32, out: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(out + at, v128.xor(v128.load(a + at), v128.load(b + at)));
}

// @inline
function shift<T>(leftwards: bool, values: usize, distances: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const value = load<T>(values + i * sizeof<T>());
    const distance = <T>load<u32>(distances + (i << 2));
    store<T>(out + i * sizeof<T>(), leftwards ? value << distance : value >> distance);
  }
}

/** As in Java, a distance is taken modulo the number of bits. */
export function shiftBitsLeft(width: u32, values: usize, distances: usize, count: u32, out: usize): void {
  if (width == 8) shift<i64>(true, values, distances, count, out);
  else shift<i32>(true, values, distances, count, out);
}

export function shiftBitsRight(width: u32, values: usize, distances: usize, count: u32, out: usize): void {
  if (width == 8) shift<i64>(false, values, distances, count, out);
  else shift<i32>(false, values, distances, count, out);
}

export function shiftBitsRightUnsigned(width: u32, values: usize, distances: usize, count: u32, out: usize): void {
  if (width == 8) shift<u64>(false, values, distances, count, out);
  else shift<u32>(false, values, distances, count, out);
}
