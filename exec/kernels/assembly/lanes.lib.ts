// Four rows at a time, in lanes of 32 bits.
import { I32 } from './storage.lib';

// prettier-ignore
const PLACES = memory.data<u32>([
  0, 0, 0, 0,  0, 0, 0, 0,  1, 0, 0, 0,  0, 1, 0, 0,  2, 0, 0, 0,  0, 2, 0, 0,  1, 2, 0, 0,  0, 1, 2, 0,
  3, 0, 0, 0,  0, 3, 0, 0,  1, 3, 0, 0,  0, 1, 3, 0,  2, 3, 0, 0,  0, 2, 3, 0,  1, 2, 3, 0,  0, 1, 2, 3,
], 16);

/** The places of those of four bits that are set. */
// @inline
export function placesOf(bits: u32): v128 {
  return v128.load(PLACES + (bits << 4));
}

// @inline
export function lanesAt(lanes: v128, places: v128): v128 {
  return i8x16.swizzle(lanes, i32x4.add(i32x4.mul(places, i32x4.splat(0x04040404)), i32x4.splat(0x03020100)));
}

/** How far four keys are into a range. Keys outside it get `size`. */
// @inline
export function offsetsOfKeys(storage: u32, keys: usize, least: v128, size: v128): v128 {
  if (storage == I32) return i32x4.min_u(i32x4.sub(v128.load(keys), least), size);
  const first = i64x2.sub(v128.load(keys), least);
  const second = i64x2.sub(v128.load(keys, 16), least);
  const isFar = i32x4.ne(i32x4.shuffle(first, second, 1, 3, 5, 7), i32x4.splat(0));
  return i32x4.min_u(v128.or(i32x4.shuffle(first, second, 0, 2, 4, 6), isFar), size);
}
