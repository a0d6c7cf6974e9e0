// Powers of ten, and the exact product that lets doubles be parsed and printed without big integers.

/** The largest power of ten that a double holds exactly. */
export const MAX_EXACT_POWER: i32 = 22;

const FLOAT_POWERS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
]);

// @inline
export function floatPowerOfTen(exponent: i32): f64 {
  return load<f64>(FLOAT_POWERS + (usize(exponent) << 3));
}

/** For exponents up to 19. */
// @inline
export function integerPowerOfTen(exponent: i32): u64 {
  return u64(floatPowerOfTen(exponent));
}

// @inline
function upperHalf(value: f64): f64 {
  const spread = value * 134217729.0;
  return spread - (spread - value);
}

/** What rounding took from `a * b`: the true product is exactly `a * b + productError(a, b)` (Dekker). */
// @inline
export function productError(a: f64, b: f64): f64 {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** Half the distance from a positive double to its nearer neighbour. */
// @inline
export function halfGap(value: f64): f64 {
  return (value - reinterpret<f64>(reinterpret<u64>(value) - 1)) * 0.5;
}
