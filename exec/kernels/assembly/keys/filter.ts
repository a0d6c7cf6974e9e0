// Sets of join keys, for runtime filters: a bitmap of integers in a range, or a Bloom filter of hashes.
import { at32, I32, I64, integerAt, isValid } from '../storage.lib';

/** Widens the pair of 64-bit integers at `range`, least then greatest, to hold these values. */
export function extendRange(storage: u32, values: usize, validity: usize, count: u32, range: usize): void {
  let least = load<i64>(range);
  let greatest = load<i64>(range, 8);
  for (let i: usize = 0; i < count; i++) {
    if (!isValid(validity, i)) continue;
    least = min(least, integerAt(storage, values, i));
    greatest = max(greatest, integerAt(storage, values, i));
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

// @inline
function testBitmapAs(
  storage: u32,
  values: usize,
  count: u32,
  least: i64,
  size: u32,
  bitmap: usize,
  mask: usize,
): void {
  for (let i: usize = 0; i < count; i++) {
    const offset = u64(integerAt(storage, values, i) - least);
    // The bit just past the range is never set.
    const bit = select<u32>(u32(offset), size, offset < size);
    store<u8>(mask + i, (at32(bitmap, bit >> 5) >> (bit & 31)) & 1);
  }
}

export function testBitmap(
  storage: u32,
  values: usize,
  count: u32,
  least: i64,
  size: u32,
  bitmap: usize,
  mask: usize,
): void {
  if (storage == I64) testBitmapAs(I64, values, count, least, size, bitmap, mask);
  else testBitmapAs(I32, values, count, least, size, bitmap, mask);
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
