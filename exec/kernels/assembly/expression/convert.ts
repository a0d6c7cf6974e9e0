// Casts among numbers, and rounding. A decimal is an i64 with a scale of at most 18; an integer has scale 0.
import { floatPowerOfTen, integerPowerOfTen } from '../text/powers.lib';
import { magnitude64 } from './arithmetic.lib';
import { decline } from './declined.lib';

/** Integers up to this size are exact as doubles. */
const EXACT_LIMIT: u64 = 1 << 53;
const MICROS_PER_DAY: i64 = 86_400_000_000;

export function int32sToInt64s(values: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i += 2) v128.store(out + (i << 3), v128.load32x2_s(values + (i << 2)));
}

export function int32sToDoubles(values: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i += 2) {
    v128.store(out + (i << 3), f64x2.convert_low_i32x4_s(v128.load(values + (i << 2))));
  }
}

export function floatsToDoubles(values: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++) store<f64>(out + (i << 3), load<f32>(values + (i << 2)));
}

export function doublesToFloats(values: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++) store<f32>(out + (i << 2), f32(load<f64>(values + (i << 3))));
}

export function booleansToInt64s(values: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++) store<i64>(out + (i << 3), load<u8>(values + i));
}

/** Stores the values in `width` bytes, 4 or 8, and declines those whose magnitude passes `limit`. */
export function fitInt64s(limit: u64, width: u32, values: usize, count: u32, out: usize, declined: usize): u32 {
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i++, out += width) {
    const value = load<i64>(values + (i << 3));
    store<i64>(out, value);
    if (magnitude64(value) > limit) total = decline(declined, total, i);
  }
  return total;
}

export function decimalsToDoubles(scale: i32, values: usize, count: u32, out: usize, declined: usize): u32 {
  const divisor = floatPowerOfTen(scale);
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const value = load<i64>(values + (i << 3));
    store<f64>(out + (i << 3), scale ? f64(value) / divisor : f64(value));
    if (scale && magnitude64(value) > EXACT_LIMIT) total = decline(declined, total, i);
  }
  return total;
}

export function truncateDoubles(values: usize, count: u32, out: usize, declined: usize): u32 {
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const value = load<f64>(values + (i << 3));
    if (abs(value) < 9e18) store<i64>(out + (i << 3), i64(value));
    else total = decline(declined, total, i);
  }
  return total;
}

/**
 * Rounds the digits that a double prints as, which the double only approximates. Scaling it gives the same answer
 * unless it is large or lands near a half. There, a half is certain if it reads back as the very same double.
 */
export function doublesToDecimals(scale: i32, values: usize, count: u32, out: usize, declined: usize): u32 {
  const factor = f64(integerPowerOfTen(scale));
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const value = load<f64>(values + (i << 3));
    const scaled = abs(value) * factor;
    const half = floor(scaled) + 0.5;
    const isHalf = half / factor == abs(value);
    if (scaled < 1e14 && (isHalf || abs(scaled - half) > scaled * 1e-15)) {
      store<i64>(out + (i << 3), i64(copysign(floor(scaled) + (isHalf || scaled > half ? 1 : 0), value)));
    } else {
      total = decline(declined, total, i);
    }
  }
  return total;
}

export function microsToDays(values: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const micros = load<i64>(values + (i << 3));
    const days = micros / MICROS_PER_DAY;
    store<i32>(out + (i << 2), i32(days) - i32(days * MICROS_PER_DAY > micros));
  }
}
