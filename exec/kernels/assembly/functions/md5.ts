// MD5, as RFC 1321 defines it.
import { copyRoughly, storeView, viewBytes, viewLength } from '../views.lib';

/** Indexed by the round, and by the step within its four. */
const SHIFTS = memory.data<u8>([7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21]);

// @inline
function mix(round: u32, b: u32, c: u32, d: u32): u32 {
  if (round == 0) return d ^ (b & (c ^ d));
  if (round == 1) return c ^ (d & (b ^ c));
  return round == 2 ? b ^ c ^ d : c ^ (b | ~d);
}

/** The round reads the block's words from `first` on, in strides. */
// @inline
function runRound(state: v128, block: usize, sines: usize, round: u32, first: u32, stride: u32): v128 {
  let a: u32 = i32x4.extract_lane(state, 0);
  let b: u32 = i32x4.extract_lane(state, 1);
  let c: u32 = i32x4.extract_lane(state, 2);
  let d: u32 = i32x4.extract_lane(state, 3);
  for (let step: u32 = 0; step < 16; step++) {
    const added =
      load<u32>(block + (((first + step * stride) & 15) << 2)) + load<u32>(sines + 64 * round + (step << 2));
    const next = b + rotl<u32>(a + added + mix(round, b, c, d), load<u8>(SHIFTS + 4 * round + (step & 3)));
    a = d;
    d = c;
    c = b;
    b = next;
  }
  return i32x4(a, b, c, d);
}

function addBlock(state: v128, block: usize, sines: usize): v128 {
  let next = runRound(state, block, sines, 0, 0, 1);
  next = runRound(next, block, sines, 1, 1, 5);
  next = runRound(next, block, sines, 2, 5, 3);
  return i32x4.add(state, runRound(next, block, sines, 3, 0, 7));
}

// @inline
function storeHex(bytes: v128, to: usize): void {
  const digits = i8x16(48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 97, 98, 99, 100, 101, 102);
  const high = i8x16.swizzle(digits, i8x16.shr_u(bytes, 4));
  const low = i8x16.swizzle(digits, v128.and(bytes, i8x16.splat(15)));
  v128.store(to, i8x16.shuffle(high, low, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
  v128.store(to, i8x16.shuffle(high, low, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31), 16);
}

/** `sines` holds the RFC's 64 constants. `tail` is room for 128 bytes, and `text` for 32 for each row. */
export function md5OfViews(views: usize, count: u32, sines: usize, tail: usize, text: usize, out: usize): void {
  for (let i: usize = 0; i < count; i++, views += 16, text += 32) {
    let state = i32x4(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476);
    let at = viewBytes(views);
    let left = viewLength(views);
    for (; left >= 64; at += 64, left -= 64) state = addBlock(state, at, sines);

    const tailLength: u32 = left < 56 ? 64 : 128;
    for (let j: usize = 0; j < tailLength; j += 16) v128.store(tail + j, i8x16.splat(0));
    copyRoughly(at, left, tail);
    v128.store(tail + left, i64x2(0x80, 0));
    store<u64>(tail + tailLength - 8, u64(viewLength(views)) << 3);
    for (let j: usize = 0; j < tailLength; j += 64) state = addBlock(state, tail + j, sines);
    storeHex(state, text);
    storeView(out + (i << 4), text, 32);
  }
}
