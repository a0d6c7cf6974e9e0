// Decimals in 128 bits. Those that fit 64 are computed by the integer kernels.
import { Operation } from './arithmetic.lib';
import { decline } from './declined.lib';
import {
  add128,
  divideMagnitudes,
  hasTopBit,
  isBelow,
  magnitude128,
  multiplyMagnitudes,
  negateIf,
  powerOfTen128,
  tooLarge,
} from './int128.lib';

/**
 * Multiplies the operands by 10^aShift and 10^bShift, applies the operation, and divides by 10^resultShift.
 * Declines a row whose result has more than `precision` digits, or for which 128 bits are too few on the way.
 */
export function calculateDecimals(
  operation: u32,
  aShift: i32,
  bShift: i32,
  resultShift: i32,
  precision: i32,
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  count: u32,
  out: usize,
  declined: usize,
): u32 {
  const aFactor = powerOfTen128(aShift);
  const bFactor = powerOfTen128(bShift);
  const divisor = powerOfTen128(resultShift);
  const limit = powerOfTen128(precision);
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i++, a += aStep, b += bStep) {
    let left = magnitude128(v128.load(a));
    let right = magnitude128(v128.load(b));
    if (aShift) left = multiplyMagnitudes(left, aFactor);
    if (bShift) right = multiplyMagnitudes(right, bFactor);
    const leftNegative = hasTopBit(v128.load(a));
    const signsDiffer = leftNegative != hasTopBit(v128.load(b));

    let negative = signsDiffer;
    let result: v128;
    if (operation == Operation.Multiply) result = multiplyMagnitudes(left, right);
    else if (operation == Operation.DivideHalfUp) result = divideMagnitudes(left, right);
    else {
      const opposed = signsDiffer == (operation == Operation.Add);
      const turns = opposed && isBelow(left, right);
      negative = leftNegative != turns;
      result = hasTopBit(v128.or(left, right)) ? tooLarge() : negateIf(turns, add128(left, negateIf(opposed, right)));
    }
    if (resultShift) result = divideMagnitudes(result, divisor);
    v128.store(out + (i << 4), negateIf(negative, result));
    if (!isBelow(result, limit)) total = decline(declined, total, i);
  }
  return total;
}

/** Keeps the low halves, and declines the values that need more. */
export function narrowInt128s(values: usize, count: u32, out: usize, declined: usize): u32 {
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i++, values += 16) {
    store<i64>(out + (i << 3), load<i64>(values));
    if (load<i64>(values) >> 63 != load<i64>(values, 8)) total = decline(declined, total, i);
  }
  return total;
}
