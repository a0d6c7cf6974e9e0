// The set behind IN: open addressing, where a bucket holds the address of a member's slot, or 0.
// `width` is 4, 8 or 16 bytes, and a view is told from a 128-bit integer by `text`.
import { INLINE_BYTES, viewBytes, viewLength, viewsEqual } from '../views.lib';

const GOLDEN: u64 = 0x9e3779b97f4a7c15;

// @inline
function stir(hash: u64, word: u64): u64 {
  const product = (hash ^ word) * GOLDEN;
  return product ^ (product >> 32);
}

// @inline
function hashSlot<T>(slot: usize, text: bool): u32 {
  if (sizeof<T>() < 16) return u32(stir(0, sizeof<T>() == 4 ? u64(load<u32>(slot)) : stir(0, load<u64>(slot))));
  let hash = stir(0, load<u64>(slot));
  if (!text || viewLength(slot) <= INLINE_BYTES) return u32(stir(hash, load<u64>(slot, 8)));
  const last = viewBytes(slot) + viewLength(slot) - 8;
  for (let at = viewBytes(slot) + 4; at < last; at += 8) hash = stir(hash, load<u64>(at));
  return u32(stir(hash, load<u64>(last)));
}

// @inline
function sameSlots<T>(a: usize, b: usize, text: bool): bool {
  return text ? viewsEqual(a, b) : load<T>(a) == load<T>(b);
}

/** The bucket that holds the value, or the empty one where it would go. */
// @inline
function bucketOf<T>(slot: usize, text: bool, buckets: usize, mask: u32): usize {
  let index = hashSlot<T>(slot, text) & mask;
  for (let member: usize; (member = load<u32>(buckets + (index << 2))) && !sameSlots<T>(member, slot, text);) {
    index = (index + 1) & mask;
  }
  return buckets + (index << 2);
}

/** Adds the values to the set if `out` is 0, and else writes there which of them are in it. */
function visit<T>(text: bool, values: usize, count: u32, buckets: usize, mask: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++, values += sizeof<T>()) {
    const bucket = bucketOf<T>(values, text, buckets, mask);
    if (out) store<u8>(out + i, u8(load<u32>(bucket) != 0));
    else store<u32>(bucket, values);
  }
}

export function probeInList(
  width: u32,
  text: bool,
  values: usize,
  count: u32,
  buckets: usize,
  mask: u32,
  out: usize,
): void {
  if (width == 4) visit<u32>(false, values, count, buckets, mask, out);
  else if (width == 8) visit<u64>(false, values, count, buckets, mask, out);
  else visit<v128>(text, values, count, buckets, mask, out);
}

export function buildInList(width: u32, text: bool, values: usize, count: u32, buckets: usize, mask: u32): void {
  probeInList(width, text, values, count, buckets, mask, 0);
}
