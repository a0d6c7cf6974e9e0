// Sets of join keys, for runtime filters: a bitmap of integers in a range, or a Bloom filter of hashes.
import { offsetsOfKeys } from '../lanes.lib';
import { at32, I32, I64, integerAt, isValid } from '../storage.lib';

/** Widens the pair of 64-bit integers at `range`, least then greatest, to hold these values. */
export function extendRange(storage: u32, values: usize, validity: usize, count: u32, range: usize): void {
  let least = load<i64>(range);
  let greatest = load<i64>(range, 8);
  for (let i: usize = 0; i < count; i++) {
    // The range soon stops growing, so this branch is predictable, and mostly spares the look at the validity.
    const value = integerAt(storage, values, i);
    if ((value >= least && value <= greatest) || !isValid(validity, i)) continue;
    least = min(least, value);
    greatest = max(greatest, value);
  }
  store<i64>(range, least);
  store<i64>(range, greatest, 8);
}

// @inline
function setBits(word: usize, bits: u32): void {
  if ((load<u32>(word) & bits) != bits) atomic.or<u32>(word, bits);
}

export function addToBitmap(storage: u32, values: usize, validity: usize, count: u32, least: i64, bitmap: usize): void {
  for (let i: usize = 0; i < count; i++) {
    if (!isValid(validity, i)) continue;
    const bit = u32(integerAt(storage, values, i) - least);
    setBits(bitmap + ((bit >> 5) << 2), 1 << (bit & 31));
  }
}

/** For each of four bits, its byte of the bitmap with the bit's place in it above. */
// @inline
function bytesOfBits(bits: v128, bitmap: usize): v128 {
  const at = i32x4.add(i32x4.shr_u(bits, 3), i32x4.splat(bitmap));
  let bytes = i32x4.shr_u(i32x4.shl(bits, 29), 21);
  bytes = v128.load8_lane(i32x4.extract_lane(at, 0), bytes, 0);
  bytes = v128.load8_lane(i32x4.extract_lane(at, 1), bytes, 4);
  bytes = v128.load8_lane(i32x4.extract_lane(at, 2), bytes, 8);
  return v128.load8_lane(i32x4.extract_lane(at, 3), bytes, 12);
}

// @inline
function testBitmapAs(
  storage: u32,
  keys: usize,
  count: u32,
  least: v128,
  size: v128,
  bitmap: usize,
  mask: usize,
): void {
  const fourKeys: usize = storage == I64 ? 32 : 16;
  const powers = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0);
  const ones = i8x16.splat(1);
  for (const end = mask + count; mask < end; mask += 8, keys += 2 * fourKeys) {
    const pairs = i16x8.narrow_i32x4_u(
      bytesOfBits(offsetsOfKeys(storage, keys, least, size), bitmap),
      bytesOfBits(offsetsOfKeys(storage, keys + fourKeys, least, size), bitmap),
    );
    const found = v128.and(pairs, i16x8.shr_u(i8x16.swizzle(powers, pairs), 8));
    v128.store64_lane(mask, i8x16.min_u(i8x16.narrow_i16x8_u(found, found), ones), 0);
  }
}

/** The bit just past the range is never set. */
export function testBitmap(
  storage: u32,
  values: usize,
  count: u32,
  least: i64,
  size: u32,
  bitmap: usize,
  mask: usize,
): void {
  if (storage == I64) testBitmapAs(I64, values, count, i64x2.splat(least), i32x4.splat(size), bitmap, mask);
  else testBitmapAs(I32, values, count, i32x4.splat(i32(least)), i32x4.splat(size), bitmap, mask);
}

// Each key sets three bits of one word, so a test is one load.

// @inline
function bloomWord(words: usize, size: u32, hash: u32): usize {
  return words + (usize((u64(hash) * size) >> 32) << 2);
}

// @inline
function bloomBits(hash: u32): u32 {
  return (1 << (hash & 31)) | (1 << ((hash >> 5) & 31)) | (1 << ((hash >> 10) & 31));
}

export function addToBloom(hashes: usize, count: u32, words: usize, size: u32): void {
  for (let i: usize = 0; i < count; i++) setBits(bloomWord(words, size, at32(hashes, i)), bloomBits(at32(hashes, i)));
}

export function testBloom(hashes: usize, count: u32, words: usize, size: u32, mask: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const hash = at32(hashes, i);
    store<u8>(mask + i, u8((bloomBits(hash) & ~load<u32>(bloomWord(words, size, hash))) == 0));
  }
}
