// Quickselect, for percentiles.
import { F32, I32, I64 } from '../storage.lib';

/** -0.0 comes before 0.0, and NaN last. */
// @inline
function isBefore<T>(a: T, b: T): u32 {
  if (!isFloat<T>()) return u32(a < b);
  if (a == b) return u32(reinterpret<i64>(f64(a)) < reinterpret<i64>(f64(b)));
  return u32(a < b) | (u32(b != b) & u32(a == a));
}

// @inline
function valueAt<T>(values: usize, position: u32): T {
  return load<T>(values + position * sizeof<T>());
}

/** Moves to the front the values before the pivot, or with `orEqual` those not after it. Gives where they end. */
// @inline
function partition<T>(values: usize, from: u32, to: u32, pivot: T, orEqual: bool): u32 {
  let end = from;
  for (let i = from; i < to; i++) {
    const value = valueAt<T>(values, i);
    store<T>(values + i * sizeof<T>(), valueAt<T>(values, end));
    store<T>(values + end * sizeof<T>(), value);
    end += orEqual ? isBefore<T>(pivot, value) ^ 1 : isBefore<T>(value, pivot);
  }
  return end;
}

/** From a place that no usual order of the values favours. */
// @inline
function sample<T>(values: usize, from: u32, to: u32, draw: u32): T {
  return valueAt<T>(values, from + u32((u64(rotl<u32>(draw * 0x9e3779b1, 15) * 0x85ebca6b) * (to - from)) >> 32));
}

// @inline
function middleOf<T>(a: T, b: T, c: T): T {
  if (isBefore<T>(a, b) == isBefore<T>(b, c)) return b;
  return isBefore<T>(b, a) == isBefore<T>(a, c) ? a : c;
}

function placeRankAs<T>(values: usize, from: u32, to: u32, rank: u32): void {
  for (let draw = to; to - from > 1; draw += 3) {
    const pivot = middleOf<T>(
      sample<T>(values, from, to, draw),
      sample<T>(values, from, to, draw + 1),
      sample<T>(values, from, to, draw + 2),
    );
    let end = partition<T>(values, from, to, pivot, false);
    if (end == from) {
      // The pivot is the least, so its equals make the front.
      end = partition<T>(values, from, to, pivot, true);
      if (rank < end) return;
    }
    if (rank < end) to = end;
    else from = end;
  }
}

/** Rearranges the numbers at `from` up to `to` so that none before position `rank` is greater, and none after it less. */
export function placeRank(storage: u32, values: usize, from: u32, to: u32, rank: u32): void {
  if (storage == I32) placeRankAs<i32>(values, from, to, rank);
  else if (storage == I64) placeRankAs<i64>(values, from, to, rank);
  else if (storage == F32) placeRankAs<f32>(values, from, to, rank);
  else placeRankAs<f64>(values, from, to, rank);
}
