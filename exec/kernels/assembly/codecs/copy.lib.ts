// The copies that every LZ77 decoder makes. They move 16 bytes at a time and so overshoot, into bytes that the next
// copy overwrites or into the slack that follows every buffer.

/** What a decoder returns, in place of a length, for input that breaks its format. */
export const CORRUPT: i32 = -1;

// @inline
export function copyWild(to: usize, from: usize, length: usize): void {
  v128.store(to, v128.load(from));
  if (length > 16) for (let i: usize = 16; i < length; i += 16) v128.store(to + i, v128.load(from + i));
}

/** Lane i holds i % period, for periods from 1 to 15. */
// @inline
function repeatingLanes(period: usize): v128 {
  const once = i8x16.splat(i8(period));
  const twice = i8x16.add(once, once);
  const fourfold = i8x16.add(twice, twice);
  let lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  lanes = i8x16.min_u(lanes, i8x16.sub(lanes, i8x16.add(fourfold, fourfold)));
  lanes = i8x16.min_u(lanes, i8x16.sub(lanes, fourfold));
  lanes = i8x16.min_u(lanes, i8x16.sub(lanes, twice));
  return i8x16.min_u(lanes, i8x16.sub(lanes, once));
}

/** Repeats the bytes that start `distance` before `to`. A match longer than its distance overlaps itself. */
// @inline
export function copyMatch(to: usize, distance: usize, length: usize): void {
  if (distance >= min<usize>(length, 16)) {
    copyWild(to, to - distance, length);
  } else {
    const lanes = repeatingLanes(distance);
    const pattern = i8x16.swizzle(v128.load(to - distance), lanes);
    const wholePeriods: usize = 15 - i8x16.extract_lane_u(lanes, 15);
    v128.store(to, pattern);
    for (let i = wholePeriods; i < length; i += wholePeriods) v128.store(to + i, pattern);
  }
}
