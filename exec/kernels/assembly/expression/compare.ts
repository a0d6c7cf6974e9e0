// Comparisons. Each kernel writes the mask of `a < b` or of `a = b`, inverted if `negate` is set.
// NaN equals itself and is greater than every other number.
import { compareViews, viewsEqual } from '../views.lib';

// @inline
function testLanes<T>(a: v128, b: v128, less: bool): v128 {
  const plain = less ? v128.lt<T>(a, b) : v128.eq<T>(a, b);
  if (!isFloat<T>()) return plain;
  return v128.or(plain, v128.and(v128.ne<T>(b, b), less ? v128.eq<T>(a, a) : v128.ne<T>(a, a)));
}

/** The answers for four rows, as 32-bit lanes. */
// @inline
function testFour<T>(a: usize, aStep: usize, b: usize, bStep: usize, less: bool): v128 {
  const first = testLanes<T>(v128.load(a), v128.load(b), less);
  if (sizeof<T>() == 4) return first;
  return i32x4.shuffle(first, testLanes<T>(v128.load(a + 2 * aStep), v128.load(b + 2 * bStep), less), 0, 2, 4, 6);
}

// @inline
function testRows<T>(
  less: bool,
  negate: bool,
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  count: u32,
  out: usize,
): void {
  const flip = i8x16.splat(i8(negate));
  for (let i: usize = 0; i < count; i += 8, a += 8 * aStep, b += 8 * bStep) {
    const low = testFour<T>(a, aStep, b, bStep, less);
    const words = i16x8.narrow_i32x4_s(low, testFour<T>(a + 4 * aStep, aStep, b + 4 * bStep, bStep, less));
    const answers = v128.and(i8x16.narrow_i16x8_s(words, words), i8x16.splat(1));
    store<i64>(out + i, i64x2.extract_lane(v128.xor(answers, flip), 0));
  }
}

function compareAs<T>(
  less: bool,
  negate: bool,
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  count: u32,
  out: usize,
): void {
  if (less) testRows<T>(true, negate, a, aStep, b, bStep, count, out);
  else testRows<T>(false, negate, a, aStep, b, bStep, count, out);
}

export function compareBooleans(
  less: bool,
  negate: bool,
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  count: u32,
  out: usize,
): void {
  for (let i: usize = 0; i < count; i += 16, a += 16 * aStep, b += 16 * bStep) {
    const answers = v128.and(testLanes<i8>(v128.load(a), v128.load(b), less), i8x16.splat(1));
    v128.store(out + i, v128.xor(answers, i8x16.splat(i8(negate))));
  }
}

export function compareInt32s(
  less: bool,
  negate: bool,
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  count: u32,
  out: usize,
): void {
  compareAs<i32>(less, negate, a, aStep, b, bStep, count, out);
}

export function compareInt64s(
  less: bool,
  negate: bool,
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  count: u32,
  out: usize,
): void {
  compareAs<i64>(less, negate, a, aStep, b, bStep, count, out);
}

export function compareFloat32s(
  less: bool,
  negate: bool,
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  count: u32,
  out: usize,
): void {
  compareAs<f32>(less, negate, a, aStep, b, bStep, count, out);
}

export function compareFloat64s(
  less: bool,
  negate: bool,
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  count: u32,
  out: usize,
): void {
  compareAs<f64>(less, negate, a, aStep, b, bStep, count, out);
}

export function compareInt128s(
  less: bool,
  negate: bool,
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  count: u32,
  out: usize,
): void {
  for (let i: usize = 0; i < count; i++, a += aStep, b += bStep) {
    const sameHigh = load<i64>(a, 8) == load<i64>(b, 8);
    const below = sameHigh ? load<u64>(a) < load<u64>(b) : load<i64>(a, 8) < load<i64>(b, 8);
    store<u8>(out + i, u8(less ? below : sameHigh && load<u64>(a) == load<u64>(b)) ^ u8(negate));
  }
}

export function compareTexts(
  less: bool,
  negate: bool,
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  count: u32,
  out: usize,
): void {
  for (let i: usize = 0; i < count; i++, a += aStep, b += bStep) {
    store<u8>(out + i, u8(less ? compareViews(a, b) < 0 : viewsEqual(a, b)) ^ u8(negate));
  }
}
