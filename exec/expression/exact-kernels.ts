/** Arithmetic on vectors of integers and decimals. Decimals take 64 bits, and 128 only in a batch that needs them. */
import { BIGINT, type DataType, type DecimalType, decimalType, MAX_PRECISION } from '../../planner/types.js';
import { powerOfTen } from '../functions/values/decimal.js';
import { bitsOf } from '../functions/values/integers.js';
import { kernels } from '../memory/heap.js';
import { flatten } from '../vector/flatten.js';
import { MAX_64_BIT_PRECISION, storageOf } from '../vector/storage.js';
import { constantVector, narrowVector, withType, type Vector } from '../vector/vector.js';
import type { KernelRun } from './kernel-run.js';

/** As numbered in arithmetic.lib.ts. */
export const Operation = { add: 0, subtract: 1, multiply: 2, divide: 3, remainder: 4, divideHalfUp: 5 } as const;
export type Operation = (typeof Operation)[keyof typeof Operation];

const WIDE = decimalType(MAX_PRECISION, 0);

/** The result has the type of `a`. */
export function calculateIntegers(operation: Operation, a: Vector, b: Vector, run: KernelRun): Vector {
  const bits = bitsOf(a.type);
  return run.binary(a.type, a, b, (...operands) => kernels.calculateIntegers(operation, bits, ...operands));
}

/** Multiplies 64-bit values by a power of ten, from -18 to 18. Halves round away from zero. */
export function shiftDigits(values: Vector, digits: number, run: KernelRun): Vector {
  if (digits === 0) return values;
  const operation = digits > 0 ? Operation.multiply : Operation.divideHalfUp;
  return calculateIntegers(operation, values, run.constant(BIGINT, powerOfTen(Math.abs(digits))), run);
}

/** Reads 64-bit values as another type, which they are known to fit. */
export function relabel(values: Vector, type: DataType, run: KernelRun): Vector {
  if (storageOf(type) === 'i128') return narrowVector(type, withType(flatten(values, run.scratch), BIGINT));
  if (values.encoding === 'constant') return constantVector(withType(values.value, type), values.length);
  return withType(flatten(values, run.scratch), type);
}

/** Declines the values that have too many digits for the type. */
export function fitDigits(values: Vector, type: DecimalType, run: KernelRun): Vector {
  if (type.precision > MAX_64_BIT_PRECISION) return relabel(values, type, run);
  const limit = powerOfTen(type.precision) - 1n;
  return run.unary(type, values, (...operands) => kernels.fitInt64s(limit, 8, ...operands));
}

/** `(a × 10^aShift  operation  b × 10^bShift) ÷ 10^resultShift`, on unscaled values. */
export interface DecimalFormula {
  readonly operation: Operation;
  readonly aShift: number;
  readonly bShift: number;
  readonly resultShift: number;
  readonly type: DecimalType;
}

/** Spark's result types leave room for any result that 64 bits hold, so those are not checked against the type. */
export function calculateDecimals(formula: DecimalFormula, a: Vector, b: Vector, run: KernelRun): Vector | undefined {
  const { operation, aShift, bShift, resultShift, type } = formula;
  const left = Math.max(aShift, bShift, resultShift) <= MAX_64_BIT_PRECISION ? run.in64Bits(a) : undefined;
  const right = left && run.in64Bits(b);
  if (left && right) {
    const trial = run.trial();
    const exact = calculateIntegers(
      operation,
      shiftDigits(left, aShift, trial),
      shiftDigits(right, bShift, trial),
      trial,
    );
    const result = shiftDigits(exact, -resultShift, trial);
    if (!trial.declinedRows(result)) return relabel(result, type, run);
  }
  return calculateWideDecimals(formula, a, b, run);
}

export function calculateWideDecimals(
  formula: DecimalFormula,
  a: Vector,
  b: Vector,
  run: KernelRun,
): Vector | undefined {
  const { operation, aShift, bShift, resultShift, type } = formula;
  if (Math.max(aShift, bShift, resultShift) > MAX_PRECISION) return undefined;
  const widen = (values: Vector): Vector =>
    storageOf(values.type) === 'i128' ? values : run.unary(WIDE, values, kernels.widen64To128);
  const isWide = storageOf(type) === 'i128';
  const result = run.binary(isWide ? type : WIDE, widen(a), widen(b), (...operands) =>
    kernels.calculateDecimals(operation, aShift, bShift, resultShift, type.precision, ...operands),
  );
  return isWide ? result : run.unary(type, result, kernels.narrowInt128s);
}
