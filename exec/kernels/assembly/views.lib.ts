// A string or binary value is a 16-byte view, as in Arrow, except that a long value is found by its address:
//
//     up to 12 bytes   | length | the bytes, then zeros         |
//     longer           | length | first 4 bytes | address | 0   |

export const INLINE_BYTES: u32 = 12;

// @inline
export function viewLength(view: usize): u32 {
  return load<u32>(view);
}

// @inline
export function viewBytes(view: usize): usize {
  return select<usize>(view + 4, load<u32>(view, 8), load<u32>(view) <= INLINE_BYTES);
}

/** Makes a view of bytes that stay where they are. It reads 16 bytes at `start`, however short the value is. */
// @inline
export function storeView(view: usize, start: usize, length: u32): void {
  const text = v128.load(start);
  if (length <= INLINE_BYTES) {
    const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    const kept = v128.and(text, i8x16.lt_s(lanes, i8x16.splat(i8(length))));
    v128.store(view, i32x4.shuffle(i32x4.splat(length), kept, 0, 4, 5, 6));
  } else {
    store<u64>(view, u64(length) | (u64(u32(i32x4.extract_lane(text, 0))) << 32));
    store<u64>(view, u64(start), 8);
  }
}

/** Copies in steps of 16, so it reads and writes up to 15 bytes too many. Quicker than `memory.copy` when short. */
// @inline
export function copyRoughly(from: usize, length: u32, to: usize): void {
  for (let i: usize = 0; i < length; i += 16) v128.store(to + i, v128.load(from + i));
}

/** Where two runs of bytes first differ, or at least `length` if they do not. */
// @inline
export function firstDifference(a: usize, b: usize, length: u32): u32 {
  let i: u32 = 0;
  for (; i < length; i += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(a + i), v128.load(b + i)));
    if (differing != 0) return i + ctz(differing);
  }
  return i;
}

// @inline
export function viewsEqual(a: usize, b: usize): bool {
  if (load<u64>(a) != load<u64>(b)) return false;
  if (load<u64>(a, 8) == load<u64>(b, 8)) return true;
  const length = viewLength(a);
  return length > INLINE_BYTES && firstDifference(load<u32>(a, 8), load<u32>(b, 8), length) >= length;
}

/** Orders by unsigned bytes, as Spark does: negative, zero or positive. */
// @inline
export function compareViews(a: usize, b: usize): i32 {
  const prefixA = bswap<u32>(load<u32>(a, 4));
  const prefixB = bswap<u32>(load<u32>(b, 4));
  if (prefixA != prefixB) return prefixA < prefixB ? -1 : 1;
  const bytesA = viewBytes(a);
  const bytesB = viewBytes(b);
  const shorter = min(viewLength(a), viewLength(b));
  const at = firstDifference(bytesA, bytesB, shorter);
  if (at < shorter) return i32(load<u8>(bytesA + at)) - i32(load<u8>(bytesB + at));
  return i32(viewLength(a)) - i32(viewLength(b));
}
