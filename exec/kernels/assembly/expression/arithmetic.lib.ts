// exec/expression/exact-kernels.ts has the same numbers.
export const enum Operation {
  Add,
  Subtract,
  Multiply,
  /** Integers round towards zero. */
  Divide,
  Remainder,
  /** Integers round halves away from zero. */
  DivideHalfUp,
}

/** Of the smallest value, the result is right when read as unsigned. */
// @inline
export function magnitude64(value: i64): u64 {
  return u64(select<i64>(-value, value, value < 0));
}
