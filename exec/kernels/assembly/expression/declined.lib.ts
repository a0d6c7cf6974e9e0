// Conventions of the expression kernels.
//
// An operand is an address and a step: the bytes from one row to the next, or 0 for a constant. A constant is
// repeated to fill 16 bytes, so that SIMD loops can load it too.
//
// A kernel handles the common case and declines any other row, such as one that overflows or is not ASCII. It lists
// those rows at `declined` and returns their count; TypeScript then computes them or throws.

/** Lists a row, and gives the new count. */
// @inline
export function decline(declined: usize, count: u32, row: u32): u32 {
  store<u32>(declined + (count << 2), row);
  return count + 1;
}
