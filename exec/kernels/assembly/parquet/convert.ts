// From the values that Parquet and Arrow store to the slots of vectors.
import { viewBytes, viewLength } from '../views.lib';

const MICROS_PER_DAY: i64 = 86_400_000_000;
const JULIAN_DAY_OF_1970: i64 = 2_440_588;

// @inline
function loadInteger(at: usize, width: u32, isSigned: bool): i64 {
  const unused = u64(64 - (width << 3));
  const bits = load<u64>(at) << unused;
  return isSigned ? i64(bits) >> unused : i64(bits >> unused);
}

/** Little-endian integers of 1 to 8 bytes, into slots of 4, 8 or 16. */
export function widenStoredIntegers(input: usize, width: u32, isSigned: bool, count: u32, slot: u32, out: usize): void {
  if (width == 4 && slot == 8 && isSigned) {
    for (let i: u32 = 0; i < count; i += 4) {
      v128.store(out + (i << 3), v128.load32x2_s(input + (i << 2)));
      v128.store(out + (i << 3), v128.load32x2_s(input + (i << 2), 8), 16);
    }
    return;
  }
  for (let i: u32 = 0; i < count; i++) {
    const value = loadInteger(input + i * width, width, isSigned);
    store<i64>(out + i * slot, value);
    if (slot == 16) store<i64>(out + i * slot, isSigned ? value >> 63 : 0, 8);
  }
}

/** Fails on a product that does not fit. NULL rows, where `validity` is given, become 0. */
export function multiplyTimes(input: usize, validity: usize, count: u32, factor: u32, out: usize): bool {
  const limit = i64.MAX_VALUE / factor;
  for (let i: u32 = 0; i < count; i++) {
    const value = !validity || load<u8>(validity + i) ? load<i64>(input + (i << 3)) : 0;
    if (value > limit || value < -limit) return false;
    store<i64>(out + (i << 3), value * factor);
  }
  return true;
}

/** Rounds down, so that a time never moves into the next microsecond. */
export function nanosToMicros(input: usize, count: u32, out: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    const nanos = load<i64>(input + (i << 3));
    const sign = nanos >> 63;
    store<i64>(out + (i << 3), i64(u64(nanos ^ sign) / 1000) ^ sign);
  }
}

/** INT96 is the nanoseconds of the day, then the Julian day. */
export function int96ToMicros(input: usize, count: u32, out: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    const days = i64(load<i32>(input + i * 12, 8)) - JULIAN_DAY_OF_1970;
    store<i64>(out + (i << 3), days * MICROS_PER_DAY + load<i64>(input + i * 12) / 1000);
  }
}

/** Writes 8 or 16 bytes, and fails if the number needs more. */
// @inline
function storeBigEndian(start: usize, length: u32, slot: u32, out: usize): bool {
  const sign = length == 0 ? 0 : i64(load<i8>(start)) >> 63;
  let low = sign;
  let high = sign;
  if (length > 8) {
    low = bswap<i64>(load<i64>(start + length - 8));
    high = bswap<i64>(load<i64>(start + length - min<u32>(length, 16))) >> i64(128 - (min<u32>(length, 16) << 3));
    for (let i: u32 = 16; i < length; i++) if (i64(load<i8>(start + i - 16)) != high >> 63) return false;
  } else if (length > 0) {
    low = bswap<i64>(load<i64>(start)) >> i64(64 - (length << 3));
  }
  store<i64>(out, low);
  if (slot == 16) store<i64>(out, high, 8);
  return slot == 16 || high == low >> 63;
}

/** Big-endian two's complement numbers of `width` bytes, or in views when `width` is 0. Fails if one does not fit. */
export function readBigEndian(input: usize, width: u32, count: u32, slot: u32, out: usize): bool {
  if (slot == 8 && width - 1 < 8) {
    const unused = i64(64 - (width << 3));
    for (let i: u32 = 0; i < count; i++) store<i64>(out + (i << 3), bswap<i64>(load<i64>(input + i * width)) >> unused);
    return true;
  }
  for (let i: u32 = 0; i < count; i++) {
    const start = width ? input + i * width : viewBytes(input + (i << 4));
    if (!storeBigEndian(start, width ? width : viewLength(input + (i << 4)), slot, out + i * slot)) return false;
  }
  return true;
}

export function halvesToFloats(input: usize, count: u32, out: usize): void {
  // Multiplying by 2^112 moves the exponent's bias from 15 to 127, and handles subnormal numbers too.
  const rebias = reinterpret<f32>(0x77800000);
  for (let i: u32 = 0; i < count; i++) {
    const half: u32 = load<u16>(input + (i << 1));
    const shifted = (half & 0x7fff) << 13;
    const isFinite = (half & 0x7c00) != 0x7c00;
    const magnitude = isFinite ? reinterpret<u32>(reinterpret<f32>(shifted) * rebias) : shifted | 0x7f800000;
    store<u32>(out + (i << 2), magnitude | ((half & 0x8000) << 16));
  }
}

const FIRST_GREGORIAN_DAY: i64 = -141_427;
const JULIAN_DAYS_BEFORE_1970: i64 = 719_470;

// @inline
function floorDivide(value: i64, divisor: i64): i64 {
  return (value < 0 ? value - divisor + 1 : value) / divisor;
}

/** What to add to a day of the Julian calendar to get the Gregorian day with the same year, month and day. */
// @inline
function julianShift(day: i64): i64 {
  if (day >= FIRST_GREGORIAN_DAY) return 0;
  const yearFromMarch = floorDivide((day + JULIAN_DAYS_BEFORE_1970) * 4 + 3, 1461);
  return floorDivide(yearFromMarch, 400) - floorDivide(yearFromMarch, 100) + 2;
}

/** For days (`width` 4) or microseconds (8) that were written with the Julian calendar before 1582. */
export function rebaseFromJulian(input: usize, width: u32, count: u32, out: usize): void {
  for (let at: u32 = 0; at < count * width; at += width) {
    if (width == 4) {
      store<i32>(out + at, load<i32>(input + at) + i32(julianShift(load<i32>(input + at))));
    } else {
      const micros = load<i64>(input + at);
      store<i64>(out + at, micros + julianShift(floorDivide(micros, MICROS_PER_DAY)) * MICROS_PER_DAY);
    }
  }
}
