// Spark's hash and xxhash64. Each row's hash so far is the seed for its next value.
import { finishHash, mergeAccumulators, PRIME_1, PRIME_2, PRIME_5, round } from '../codecs/xxhash.lib';
import { viewBytes, viewLength } from '../views.lib';

// @inline
function mixWord(hash: u32, word: u32): u32 {
  return rotl<u32>(hash ^ (rotl<u32>(word * 0xcc9e2d51, 15) * 0x1b873593), 13) * 5 + 0xe6546b64;
}

// @inline
function avalanche(hash: u32): u32 {
  hash = (hash ^ (hash >> 16)) * 0x85ebca6b;
  hash = (hash ^ (hash >> 13)) * 0xc2b2ae35;
  return hash ^ (hash >> 16);
}

/** Spark departs from Murmur3 in taking each of the last bytes as a signed word. */
// @inline
function murmur(at: usize, length: u32, hash: u32): u32 {
  const end = at + length;
  for (; at + 4 <= end; at += 4) hash = mixWord(hash, load<u32>(at));
  for (; at < end; at++) hash = mixWord(hash, i32(load<i8>(at)));
  return avalanche(hash ^ length);
}

export function murmurOfBigEndian(value: i64, seed: u32): i32 {
  return avalanche(mixWord(mixWord(seed, bswap<u32>(u32(value >> 32))), bswap<u32>(u32(value))) ^ 8);
}

function xxhash(at: usize, length: u32, seed: u64): u64 {
  if (length < 32) return finishHash(seed + PRIME_5, at, length);
  let a = seed + PRIME_1 + PRIME_2;
  let b = seed + PRIME_2;
  let c = seed;
  let d = seed - PRIME_1;
  for (const end = at + (length & ~31); at < end; at += 32) {
    a = round(a, load<u64>(at));
    b = round(b, load<u64>(at, 8));
    c = round(c, load<u64>(at, 16));
    d = round(d, load<u64>(at, 24));
  }
  return finishHash(mergeAccumulators(a, b, c, d), at, length);
}

/** A hash of 4 bytes is Murmur3's, and one of 8 is XXH64's. */
// @inline
function addToHash(hashWidth: u32, hash: usize, at: usize, length: u32): void {
  if (hashWidth == 4) store<u32>(hash, murmur(at, length, load<u32>(hash)));
  else store<u64>(hash, xxhash(at, length, load<u64>(hash)));
}

/** Slots of 16 bytes are views. NULLs leave the hash as it is. */
export function sparkHashSlots(
  hashWidth: u32,
  width: u32,
  slots: usize,
  validity: usize,
  count: u32,
  hashes: usize,
): void {
  for (let i: usize = 0; i < count; i++, slots += width, hashes += hashWidth) {
    if (validity != 0 && !load<u8>(validity + i)) continue;
    if (width == 16) addToHash(hashWidth, hashes, viewBytes(slots), viewLength(slots));
    else addToHash(hashWidth, hashes, slots, width);
  }
}

/** Gives both zeros the same bits, and every NaN too. */
export function canonicalDoubles(values: usize, count: u32, out: usize): void {
  for (let at: usize = 0; at < count << 3; at += 8) {
    const value = load<f64>(values + at);
    store<f64>(out + at, isNaN(value) ? NaN : value == 0 ? 0 : value);
  }
}

/** Each row is a list of binary values. */
export function sparkHashLists(hashWidth: u32, ranges: usize, views: usize, count: u32, hashes: usize): void {
  for (let i: usize = 0; i < count; i++, ranges += 8, hashes += hashWidth) {
    let view = views + (load<u32>(ranges) << 4);
    for (let left = load<u32>(ranges, 4); left > 0; left--, view += 16) {
      addToHash(hashWidth, hashes, viewBytes(view), viewLength(view));
    }
  }
}

export function crc32OfViews(views: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++, views += 16) {
    let crc: u32 = 0xffffffff;
    for (let at = viewBytes(views), end = at + viewLength(views); at < end; at++) {
      crc ^= load<u8>(at);
      for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (0xedb88320 & (0 - (crc & 1)));
    }
    store<u64>(out + (i << 3), u64(~crc));
  }
}
