// Arithmetic on integers and floating-point numbers. Overflow and division by zero are declined.
import { magnitude64, Operation } from './arithmetic.lib';
import { decline } from './declined.lib';

// @inline
function isDivision(operation: Operation): bool {
  return operation >= Operation.Divide;
}

/** The result, wrapped if it overflows. A divisor must be neither 0 nor, with the smallest dividend, -1. */
// @inline
function applyInteger(operation: Operation, a: i64, b: i64): i64 {
  if (operation == Operation.Add) return a + b;
  if (operation == Operation.Subtract) return a - b;
  if (operation == Operation.Multiply) return a * b;
  // A 32-bit division is several times quicker on most processors.
  const quotient = (a | b) >>> 32 == 0 ? i64(u32(a) / u32(b)) : a / b;
  if (operation == Operation.Divide) return quotient;
  const remainder = a - quotient * b;
  if (operation == Operation.Remainder) return remainder;
  return 2 * magnitude64(remainder) < magnitude64(b) ? quotient : quotient + (((a ^ b) >> 63) | 1);
}

// @inline
function overflows64(operation: Operation, a: i64, b: i64, result: i64): bool {
  if (operation == Operation.Add) return ((a ^ result) & (b ^ result)) < 0;
  if (operation == Operation.Subtract) return ((a ^ b) & (a ^ result)) < 0;
  if (operation != Operation.Multiply || ((a + 0x80000000) | (b + 0x80000000)) >>> 32 == 0) return false;
  // The product of doubles is near enough to tell a true result from one that is off by a multiple of 2^64.
  return abs(f64(a) * f64(b) - f64(result)) > 1e18;
}

/** For the OR of `x ^ (x << 1)` over some numbers, a power of two that none of their magnitudes passes. */
// @inline
function boundingPower<T>(spans: v128): u32 {
  const halves = u64(i64x2.extract_lane(spans, 0) | i64x2.extract_lane(spans, 1)) | 1;
  return sizeof<T>() == 8 ? 63 - u32(clz(halves)) : 31 - clz(u32(halves | (halves >> 32)));
}

/** Adds, subtracts or multiplies whole registers without checks, and tells whether the operands were too small to overflow. */
// @inline
function wrappingRows<T>(
  operation: Operation,
  bits: u32,
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  out: usize,
  end: usize,
): bool {
  const lanes: u32 = 16 / sizeof<T>();
  let leftSpans = i8x16.splat(0);
  let rightSpans = leftSpans;
  aStep *= lanes;
  bStep *= lanes;
  do {
    const left = v128.load(a);
    const right = v128.load(b);
    leftSpans = v128.or(leftSpans, v128.xor(left, v128.add<T>(left, left)));
    rightSpans = v128.or(rightSpans, v128.xor(right, v128.add<T>(right, right)));
    if (operation == Operation.Add) v128.store(out, v128.add<T>(left, right));
    else if (operation == Operation.Subtract) v128.store(out, v128.sub<T>(left, right));
    else v128.store(out, v128.mul<T>(left, right));
    a += aStep;
    b += bStep;
  } while ((out += 16) < end);
  const leftPower = boundingPower<T>(leftSpans);
  const rightPower = boundingPower<T>(rightSpans);
  return (operation == Operation.Multiply ? leftPower + rightPower : max(leftPower, rightPower) + 1) < bits - 1;
}

/** Gives how many of the first rows it has settled. Each operation gets a loop of its own. */
function quickRows<T>(
  operation: Operation,
  bits: u32,
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  count: u32,
  out: usize,
): u32 {
  const rows = count - (count % (16 / sizeof<T>()));
  const end = out + rows * sizeof<T>();
  if (rows == 0 || isDivision(operation)) return 0;
  if (operation == Operation.Add) return wrappingRows<T>(Operation.Add, bits, a, aStep, b, bStep, out, end) ? rows : 0;
  if (operation == Operation.Subtract)
    return wrappingRows<T>(Operation.Subtract, bits, a, aStep, b, bStep, out, end) ? rows : 0;
  return wrappingRows<T>(Operation.Multiply, bits, a, aStep, b, bStep, out, end) ? rows : 0;
}

function integerArithmetic<T>(
  operation: Operation,
  bits: u32,
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  count: u32,
  out: usize,
  declined: usize,
): u32 {
  let total: u32 = 0;
  for (let i = quickRows<T>(operation, bits, a, aStep, b, bStep, count, out); i < count; i++) {
    const left = i64(load<T>(a + i * aStep));
    const right = i64(load<T>(b + i * bStep));
    if (isDivision(operation) && (right == 0 || (right == -1 && left == i64.MIN_VALUE))) {
      total = decline(declined, total, i);
      continue;
    }
    const result = applyInteger(operation, left, right);
    store<T>(out + i * sizeof<T>(), <T>result);
    const overflows =
      sizeof<T>() == 8 ? overflows64(operation, left, right, result) : result >> i64(bits - 1) != result >> 63;
    if (overflows) total = decline(declined, total, i);
  }
  return total;
}

/** For integer types of 8, 16, 32 or 64 bits. The smaller ones are stored in 32. */
export function calculateIntegers(
  operation: u32,
  bits: u32,
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  count: u32,
  out: usize,
  declined: usize,
): u32 {
  if (bits == 64) return integerArithmetic<i64>(operation, bits, a, aStep, b, bStep, count, out, declined);
  return integerArithmetic<i32>(operation, bits, a, aStep, b, bStep, count, out, declined);
}

function floatingArithmetic<T>(
  operation: Operation,
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  count: u32,
  out: usize,
  declined: usize,
): u32 {
  const lanes: u32 = 16 / sizeof<T>();
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i += lanes, a += lanes * aStep, b += lanes * bStep, out += 16) {
    const left = v128.load(a);
    const right = v128.load(b);
    if (operation == Operation.Add) v128.store(out, v128.add<T>(left, right));
    else if (operation == Operation.Subtract) v128.store(out, v128.sub<T>(left, right));
    else if (operation == Operation.Multiply) v128.store(out, v128.mul<T>(left, right));
    else {
      v128.store(out, v128.div<T>(left, right));
      if (!v128.any_true(v128.eq<T>(right, i8x16.splat(0)))) continue;
      for (let lane: u32 = 0; lane < lanes && i + lane < count; lane++) {
        if (load<T>(b + lane * bStep) == 0) total = decline(declined, total, i + lane);
      }
    }
  }
  return total;
}

/** Adds, subtracts, multiplies or divides numbers of 32 or 64 bits. */
export function calculateFloats(
  operation: u32,
  bits: u32,
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  count: u32,
  out: usize,
  declined: usize,
): u32 {
  if (bits == 64) return floatingArithmetic<f64>(operation, a, aStep, b, bStep, count, out, declined);
  return floatingArithmetic<f32>(operation, a, aStep, b, bStep, count, out, declined);
}

function absoluteAs<T>(values: usize, count: u32, out: usize, declined: usize): u32 {
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const value = abs<T>(load<T>(values + i * sizeof<T>()));
    store<T>(out + i * sizeof<T>(), value);
    if (value < 0) total = decline(declined, total, i);
  }
  return total;
}

export function absoluteInt32s(values: usize, count: u32, out: usize, declined: usize): u32 {
  return absoluteAs<i32>(values, count, out, declined);
}

export function absoluteInt64s(values: usize, count: u32, out: usize, declined: usize): u32 {
  return absoluteAs<i64>(values, count, out, declined);
}

export function absoluteFloat64s(values: usize, count: u32, out: usize, declined: usize): u32 {
  return absoluteAs<f64>(values, count, out, declined);
}
