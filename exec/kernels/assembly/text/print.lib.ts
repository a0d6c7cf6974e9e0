// Prints values as CAST(value AS STRING) does. Each function writes at most 32 bytes at `out` and returns the address
// after its text. Those that can decline a value return `out` itself, and leave the value to TypeScript.
import { floatPowerOfTen, halfGap, integerPowerOfTen, productError } from './powers.lib';

// @inline
export function printByte(byte: u32, out: usize): usize {
  store<u8>(out, byte);
  return out + 1;
}

// @inline
function printPair(value: u32, out: usize): usize {
  const tens = (value * 103) >> 10;
  store<u16>(out, 0x3030 + tens + ((value - tens * 10) << 8));
  return out + 2;
}

// @inline
function digitCount(value: u64): i32 {
  const estimate = ((64 - i32(clz(value | 1))) * 1233) >> 12;
  return estimate + i32((value | 1) >= integerPowerOfTen(estimate));
}

/** Exactly `count` digits, with zeros in front. */
// @inline
function printDigits(value: u64, count: i32, out: usize): usize {
  let at = out + count;
  for (; value > u32.MAX_VALUE; value /= 100) printPair(u32(value % 100), (at -= 2));
  let rest = u32(value);
  for (; at >= out + 2; rest /= 100) printPair(rest % 100, (at -= 2));
  if (at > out) store<u8>(out, 0x30 + rest);
  return out + count;
}

export function printInteger(value: i64, out: usize): usize {
  if (value < 0) out = printByte(0x2d, out);
  return printDigits(abs(value), digitCount(abs(value)), out);
}

/** For scales up to 18. */
export function printDecimal64(unscaled: i64, scale: i32, out: usize): usize {
  if (scale == 0) return printInteger(unscaled, out);
  if (unscaled < 0) out = printByte(0x2d, out);
  const magnitude: u64 = abs(unscaled);
  const end = printDigits(magnitude, max(digitCount(magnitude), scale + 1), out);
  for (let at = end; at > end - scale; at--) store<u8>(at, load<u8>(at - 1));
  store<u8>(end - scale, 0x2e);
  return end + 1;
}

export function printBoolean(value: bool, out: usize): usize {
  store<u64>(out, value ? 0x65757274 : 0x65736c6166);
  return out + 5 - usize(value);
}

/** The shortest digits that identify the double. Declines all but zero and magnitudes from 1e-5 to 1e15. */
export function printDouble(value: f64, out: usize): usize {
  const magnitude = abs(value);
  const start = reinterpret<i64>(value) < 0 ? printByte(0x2d, out) : out;
  if (magnitude == 0) return printDecimal64(0, 1, start);
  if (!(magnitude >= 1e-5 && magnitude < 1e15)) return out;
  const exponent = magnitude >= 1 ? digitCount(u64(magnitude)) - 1 : digitCount(u64(magnitude * 1e6)) - 7;
  let scale = 14 - exponent;
  let digits = i64(nearest(magnitude * floatPowerOfTen(scale)));
  if (f64(digits) / floatPowerOfTen(scale) != magnitude) {
    digits = identifyingDigits(magnitude, ++scale);
    if (digits == TOO_FEW) digits = identifyingDigits(magnitude, ++scale);
  }
  if (digits <= 0 || digitCount(digits) != scale + exponent + 1) return out;
  const plain = exponent >= -3 && exponent < 7;
  if (!plain) scale += exponent;
  if (scale > 18) return out;
  for (; scale > 4 && digits % 10_000 == 0; scale -= 4) digits /= 10_000;
  for (; scale > 1 && digits % 10 == 0; scale--) digits /= 10;
  const end = printDecimal64(digits, scale, start);
  return plain ? end : printInteger(exponent, printByte(0x45, end));
}

const TOO_FEW: i64 = -1;
const TOO_CLOSE_TO_CALL: i64 = 0;

/** The value rounded to `scale` decimals, if no other double is nearer to that. */
function identifyingDigits(value: f64, scale: i32): i64 {
  const power = floatPowerOfTen(scale);
  const whole = floor(value * power);
  const rest = value * power - whole + productError(value, power);
  const distance = abs(rest - nearest(rest));
  const allowed = halfGap(value) * power;
  if (distance > allowed * 1.000001) return TOO_FEW;
  return distance < min(allowed, 0.5) * 0.999999 ? i64(whole) + i64(nearest(rest)) : TOO_CLOSE_TO_CALL;
}

/** Declines all but the years 1 to 9999. */
export function printDate(days: i32, out: usize): usize {
  if (days < -719_162 || days > 2_932_896) return out;
  // Years that begin in March have the leap day last, and repeat every 146,097 days.
  const shifted = u32(days + 719_468);
  const dayOfEra = shifted % 146_097;
  const yearOfEra = (dayOfEra - dayOfEra / 1460 + dayOfEra / 36_524 - dayOfEra / 146_096) / 365;
  const dayOfYear = dayOfEra - (yearOfEra * 365 + yearOfEra / 4 - yearOfEra / 100);
  const monthIndex = (5 * dayOfYear + 2) / 153;
  const year = (shifted / 146_097) * 400 + yearOfEra + u32(monthIndex >= 10);
  out = printPair(year % 100, printPair(year / 100, out));
  out = printPair(monthIndex < 10 ? monthIndex + 3 : monthIndex - 9, printByte(0x2d, out));
  return printPair(dayOfYear - (153 * monthIndex + 2) / 5 + 1, printByte(0x2d, out));
}

/** The wall-clock time in UTC, with `between` after the date. Declines all but the years 1 to 9999. */
export function printTimestamp(micros: i64, between: u32, out: usize): usize {
  const days = micros / 86_400_000_000 - i64(micros % 86_400_000_000 < 0);
  const dateEnd = printDate(i32(days), out);
  if (dateEnd == out) return out;
  const ofDay = micros - days * 86_400_000_000;
  const seconds = u32(ofDay / 1_000_000);
  out = printPair(seconds / 3600, printByte(between, dateEnd));
  out = printPair((seconds / 60) % 60, printByte(0x3a, out));
  out = printPair(seconds % 60, printByte(0x3a, out));
  const fraction = ofDay - i64(seconds) * 1_000_000;
  if (fraction == 0) return out;
  out = printDigits(fraction, 6, printByte(0x2e, out));
  while (load<u8>(out - 1) == 0x30) out--;
  return out;
}
