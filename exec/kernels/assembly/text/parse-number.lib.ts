// Reads the common spellings of numbers from the bytes `[at, end)`. Whatever these decline, valid or not, is left to
// the complete parsers in TypeScript. None of them skips white space, and all may read 16 bytes past `end`.
import { floatPowerOfTen, halfGap, integerPowerOfTen, MAX_EXACT_POWER, productError } from './powers.lib';

/** Eight times '0'. */
export const ZEROS: u64 = 0x3030303030303030;
const PLUS: u32 = 0x2b;
const MINUS: u32 = 0x2d;

/** The digit at an address, or a number above 9. */
// @inline
export function digitAt(at: usize): u32 {
  return u32(load<u8>(at)) - 0x30;
}

// @inline
function signLength(at: usize): usize {
  const first: u32 = load<u8>(at);
  return usize(first == MINUS) | usize(first == PLUS);
}

/** Zero, or its lowest bit is in the first byte above 9. `digits` are eight bytes of text, each xor '0'. */
// @inline
export function nonDigits(digits: u64): u64 {
  return ((digits + 0x7676767676767676) | digits) & 0x8080808080808080;
}

// @inline
function eightDigitsAt(at: usize): u64 {
  return load<u64>(at) ^ ZEROS;
}

/** Four numbers of two digits, in 16 bits each. */
// @inline
export function pairsOf(digits: u64): u64 {
  return ((digits * 2561) >> 8) & 0x00ff00ff00ff00ff;
}

/** The number that the first `count` of eight digits make, for 1 to 8. No loop means no mispredicted branch. */
// @inline
function valueOf(digits: u64, count: usize): u64 {
  const fours = ((pairsOf(digits << u64(64 - 8 * count)) * 6553601) >> 16) & 0x0000ffff0000ffff;
  return (fours * 42949672960001) >> 32;
}

/** How many of eight bytes are digits, before the first that is not or `end`. */
// @inline
function digitRun(digits: u64, at: usize, end: usize): usize {
  return min(usize(ctz(nonDigits(digits)) >> 3), end - at);
}

/** Stores one to eight digits, the first not 0, as an i64. This is most integers, at a third of the cost. */
// @inline
export function parseShortInteger(at: usize, length: u32, out: usize): bool {
  if (length - 1 >= 8) return false;
  const digits = eightDigitsAt(at);
  const aligned = digits << u64(64 - 8 * length);
  if (nonDigits(aligned) != 0) return false;
  store<i64>(out, valueOf(aligned, 8));
  return u8(digits) != 0;
}

/**
 * Reads `digits.digits` of up to eight bytes, with no needless zero in front, as most prices and measures are written.
 * Gives the digits as one number times 8, plus how many follow the point; or -1.
 */
// @inline
export function parseShortFraction(at: usize, length: u32, point: u32): i32 {
  if (length - 3 >= 6) return -1;
  const digits = eightDigitsAt(at);
  const aligned = digits << u64(64 - 8 * length);
  const mark = nonDigits(aligned);
  const scale = u32(clz(mark)) >> 3;
  const whole = length - 1 - scale;
  if (popcnt(mark) != 1 || whole - 1 >= length - 2 || load<u8>(at + whole) != point) return -1;
  if ((u32(u8(digits) == 0) & u32(whole > 1)) != 0) return -1;
  const withoutPoint = ((aligned & ((mark >> 7) - 1)) << 8) | (aligned & -(mark << 1));
  return (i32(valueOf(withoutPoint, 8)) << 3) | scale;
}

/** Stores `[+-]digits` as an i64. */
// @inline
export function parseInteger(at: usize, end: usize, out: usize): bool {
  const negative = load<u8>(at) == MINUS;
  at += signLength(at);
  if (end - at - 1 >= 19) return false;
  const first = ((end - at - 1) & 7) + 1;
  if (digitRun(eightDigitsAt(at), at, end) < first) return false;
  let value = valueOf(eightDigitsAt(at), first);
  for (at += first; at < end; at += 8) {
    if (nonDigits(eightDigitsAt(at)) != 0) return false;
    value = value * 100_000_000 + valueOf(eightDigitsAt(at), 8);
  }
  store<i64>(out, select(-value, value, negative));
  return value <= u64(i64.MAX_VALUE) + u64(negative);
}

/** Stores `[+-]digits[.digits]` as an unscaled i64, if it needs no rounding and fits `precision` and 18 digits. */
// @inline
export function parseDecimal64(at: usize, end: usize, point: u32, precision: i32, scale: i32, out: usize): bool {
  const negative = load<u8>(at) == MINUS;
  at += signLength(at);
  if (end - at - 1 >= 19) return false;
  const first = at;
  let value: u64 = 0;
  for (; at < end && digitAt(at) <= 9; at++) value = value * 10 + digitAt(at);
  if (at == first || i32(at - first) + scale > 18) return false;
  let missing = scale;
  if (at < end) {
    if (load<u8>(at++) != point) return false;
    missing -= i32(end - at);
    if (missing < 0) return false;
    for (; at < end; at++) {
      if (digitAt(at) > 9) return false;
      value = value * 10 + digitAt(at);
    }
  }
  value *= integerPowerOfTen(missing);
  store<i64>(out, negative ? -value : value);
  return precision > 18 || value < integerPowerOfTen(precision);
}

export const DECLINED: u32 = 0;
/** The nearest double was stored, but it may not give the same digits back. */
export const ROUNDED: u32 = 1;
/** The nearest double was stored, and printed to as many digits it is the same number. */
export const FAITHFUL: u32 = 2;

/** Stores `[+-]digits[.digits][e[+-]digits]` as the nearest f64. `point` is the decimal separator. */
// @inline
export function parseDouble(at: usize, end: usize, point: u32, out: usize): u32 {
  const negative = load<u8>(at) == MINUS;
  at += signLength(at);
  if (at >= end) return DECLINED;
  // Most are up to seven digits, a point, and up to eight more.
  const whole = digitRun(eightDigitsAt(at), at, end);
  const fraction = at + whole + 1;
  const scale = end - fraction;
  if (whole - 1 < 7 && scale - 1 < 8 && load<u8>(fraction - 1) == point) {
    if (digitRun(eightDigitsAt(fraction), fraction, end) == scale) {
      const power = floatPowerOfTen(i32(scale));
      const digits =
        f64(i32(valueOf(eightDigitsAt(at), whole))) * power + f64(i32(valueOf(eightDigitsAt(fraction), scale)));
      store<f64>(out, select(-digits, digits, negative) / power);
      return FAITHFUL;
    }
  }
  return parseAnyDouble(at, end, point, negative, out);
}

function parseAnyDouble(at: usize, end: usize, point: u32, negative: bool, out: usize): u32 {
  const first = at;
  let digits: u64 = 0;
  for (; at < end && digitAt(at) <= 9; at++) digits = digits * 10 + digitAt(at);
  let count = i32(at - first);
  if (count == 0 || count > 18) return DECLINED;
  let exponent: i32 = 0;
  if (at < end && load<u8>(at) == point) {
    const fraction = ++at;
    if (digits == 0) {
      while (at < end && digitAt(at) == 0) at++;
      count = -i32(at - fraction);
    }
    for (; at < end && digitAt(at) <= 9; at++) digits = digits * 10 + digitAt(at);
    exponent = -i32(at - fraction);
    count -= exponent;
  }
  if (count > 18) return DECLINED;
  if (at < end) {
    if ((load<u8>(at) | 0x20) != 0x65 || end - at > 5 || !parseInteger(at + 1, end, out)) return DECLINED;
    exponent += i32(load<i64>(out));
  }
  if (abs(exponent) > MAX_EXACT_POWER) return DECLINED;
  if (count > 15) return exponent > 0 ? DECLINED : divideLong(digits, floatPowerOfTen(-exponent), negative, out);
  // Both operands are exact, so one rounding gives the nearest double.
  const power = floatPowerOfTen(abs(exponent));
  const value = exponent < 0 ? f64(i64(digits)) / power : f64(i64(digits)) * power;
  store<f64>(out, negative ? -value : value);
  return FAITHFUL;
}

/** `digits - quotient * power`, for digits that a double cannot hold. */
// @inline
function remainderOf(digits: i64, quotient: f64, power: f64): f64 {
  const high = f64(digits);
  return high - quotient * power - productError(quotient, power) + f64(digits - i64(high));
}

/** Divides, corrects the quotient by its remainder, and declines a result too near the middle of two doubles. */
function divideLong(digits: i64, power: f64, negative: bool, out: usize): u32 {
  const estimate = f64(digits) / power;
  const quotient = estimate + remainderOf(digits, estimate, power) / power;
  const remainder = abs(remainderOf(digits, quotient, power));
  if (!(remainder < halfGap(quotient) * power * 0.999999)) return DECLINED;
  store<f64>(out, negative ? -quotient : quotient);
  return remainder < 0.499999 && digits < 100_000_000_000_000_000 ? FAITHFUL : ROUNDED;
}
