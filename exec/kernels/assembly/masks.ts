// A mask has one byte for each row, 0 or 1. Booleans and validity are both masks.
import { placesOf } from './lanes.lib';

export function andMasks(a: usize, b: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i += 16) v128.store(out + i, v128.and(v128.load(a + i), v128.load(b + i)));
}

export function orMasks(a: usize, b: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i += 16) v128.store(out + i, v128.or(v128.load(a + i), v128.load(b + i)));
}

export function invertMask(mask: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i += 16) v128.store(out + i, v128.xor(v128.load(mask + i), i8x16.splat(1)));
}

// @inline
function bitsOf(mask: usize): u32 {
  return i8x16.bitmask(i8x16.ne(v128.load(mask), i8x16.splat(0)));
}

export function countSet(mask: usize, count: u32): u32 {
  let total: u32 = 0;
  let i: u32 = 0;
  for (; i + 16 <= count; i += 16) total += popcnt(bitsOf(mask + i));
  for (; i < count; i++) total += u32(load<u8>(mask + i) != 0);
  return total;
}

// @inline
function selectFour(bits: u32, first: u32, out: usize): usize {
  v128.store(out, i32x4.add(placesOf(bits & 15), i32x4.splat(first)));
  return out + (popcnt(bits & 15) << 2);
}

/** Writes the positions of the rows that are set, as 32-bit integers, and returns how many there are. */
export function selectSet(mask: usize, count: u32, rows: usize): u32 {
  let out = rows;
  for (let i: u32 = 0; i < count; i += 16) {
    const bits = bitsOf(mask + i) & ((1 << min<u32>(count - i, 16)) - 1);
    out = selectFour(bits, i, out);
    out = selectFour(bits >> 4, i + 4, out);
    out = selectFour(bits >> 8, i + 8, out);
    out = selectFour(bits >> 12, i + 12, out);
  }
  return u32(out - rows) >> 2;
}

/** Sets the mask at each of `rows`. */
export function setRows(rows: usize, count: u32, mask: usize): void {
  for (let i: usize = 0; i < count; i++) store<u8>(mask + load<u32>(rows + (i << 2)), 1);
}

/** From a bitmap as Arrow and Parquet have it, lowest bit first. */
export function bitsToMask(bits: usize, firstBit: u32, count: u32, mask: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    const bit = firstBit + i;
    store<u8>(mask + i, (load<u8>(bits + (bit >> 3)) >> u8(bit & 7)) & 1);
  }
}

export function maskToBits(mask: usize, count: u32, bits: usize): void {
  for (let i: u32 = 0; i < count; i += 16) {
    const wanted: u32 = count - i < 16 ? (1 << (count - i)) - 1 : 0xffff;
    store<u16>(bits + (i >> 3), bitsOf(mask + i) & wanted);
  }
}
