// 128-bit integers, held in a v128 with the low half first. Signs are two's complement; `magnitude` parameters are
// below 2^127. An operation on magnitudes that overflows gives TOO_LARGE, whose top bit is set, and passes it on.
import { integerPowerOfTen } from '../text/powers.lib';

const LOW_32: u64 = 0xffffffff;

// @inline
export function int128(low: u64, high: u64): v128 {
  return i64x2.replace_lane(i64x2.splat(low), 1, high);
}

// @inline
export function lowOf(value: v128): u64 {
  return i64x2.extract_lane(value, 0);
}

// @inline
export function highOf(value: v128): u64 {
  return i64x2.extract_lane(value, 1);
}

// @inline
export function tooLarge(): v128 {
  return i64x2.splat(-1);
}

// @inline
export function hasTopBit(value: v128): bool {
  return i64(highOf(value)) < 0;
}

// @inline
export function add128(a: v128, b: v128): v128 {
  const low = lowOf(a) + lowOf(b);
  return int128(low, highOf(a) + highOf(b) + u64(low < lowOf(a)));
}

// @inline
export function negateIf(negate: bool, value: v128): v128 {
  return negate ? add128(v128.not(value), int128(1, 0)) : value;
}

// @inline
export function magnitude128(value: v128): v128 {
  return negateIf(hasTopBit(value), value);
}

/** Compares without sign. */
// @inline
export function isBelow(a: v128, b: v128): bool {
  return highOf(a) == highOf(b) ? lowOf(a) < lowOf(b) : highOf(a) < highOf(b);
}

// @inline
function fullProduct(a: u64, b: u64): v128 {
  const middle = (a >> 32) * (b & LOW_32) + (((a & LOW_32) * (b & LOW_32)) >> 32);
  const carry = (a & LOW_32) * (b >> 32) + (middle & LOW_32);
  return int128(a * b, (a >> 32) * (b >> 32) + (middle >> 32) + (carry >> 32));
}

// @inline
export function multiplyMagnitudes(a: v128, b: v128): v128 {
  if (hasTopBit(a) || hasTopBit(b) || (highOf(a) != 0 && highOf(b) != 0)) return tooLarge();
  const low = fullProduct(lowOf(a), lowOf(b));
  const cross = highOf(a) != 0 ? fullProduct(highOf(a), lowOf(b)) : fullProduct(highOf(b), lowOf(a));
  const high = highOf(low) + lowOf(cross);
  return highOf(cross) != 0 || high < lowOf(cross) || i64(high) < 0 ? tooLarge() : int128(lowOf(low), high);
}

/** One 32-bit digit of a long division by a divisor whose top bit is set (Knuth's algorithm D). */
// @inline
function quotientDigit(upper: u64, next: u64, divisor: u64): u64 {
  let digit = upper / (divisor >> 32);
  let rest = upper - digit * (divisor >> 32);
  while (digit > LOW_32 || digit * (divisor & LOW_32) > ((rest << 32) | next)) {
    digit--;
    rest += divisor >> 32;
    if (rest > LOW_32) break;
  }
  return digit;
}

/** `high` must be below the divisor, so that the quotient fits. */
function divideTwoWords(high: u64, low: u64, divisor: u64): u64 {
  if (high == 0) return low / divisor;
  const shift = clz(divisor);
  const normal = divisor << shift;
  const upper = shift == 0 ? high : (high << shift) | (low >> (64 - shift));
  const lower = low << shift;
  const first = quotientDigit(upper, lower >> 32, normal);
  return (first << 32) | quotientDigit(((upper << 32) | (lower >> 32)) - first * normal, lower & LOW_32, normal);
}

/** Rounds halves up. A divisor of zero or of more than 64 bits gives TOO_LARGE. */
// @inline
export function divideMagnitudes(dividend: v128, wideDivisor: v128): v128 {
  const divisor = lowOf(wideDivisor);
  if (hasTopBit(dividend) || highOf(wideDivisor) != 0 || divisor == 0) return tooLarge();
  const high = highOf(dividend) == 0 ? 0 : highOf(dividend) / divisor;
  const low = divideTwoWords(highOf(dividend) - high * divisor, lowOf(dividend), divisor);
  const remainder = lowOf(dividend) - low * divisor;
  return add128(int128(low, high), int128(u64(remainder >= divisor - remainder), 0));
}

/** For exponents up to 38. */
// @inline
export function powerOfTen128(exponent: i32): v128 {
  return fullProduct(integerPowerOfTen(exponent >> 1), integerPowerOfTen(exponent - (exponent >> 1)));
}
