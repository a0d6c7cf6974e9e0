// AND and OR. A row is open until some operand has the decisive value there: FALSE for AND, TRUE for OR.

/** Closes the rows in which the operand is decisive. `validity` may be 0. */
export function closeDecidedRows(values: usize, validity: usize, decisive: bool, count: u32, open: usize): void {
  const zero = i8x16.splat(0);
  const flip = i8x16.splat(decisive ? -1 : 0);
  for (let i: usize = 0; i < count; i += 16) {
    let decided = v128.xor(i8x16.eq(v128.load(values + i), zero), flip);
    if (validity) decided = v128.and(decided, v128.load(validity + i));
    v128.store(open + i, v128.andnot(v128.load(open + i), decided));
  }
}

/** out = a and not b */
export function subtractMask(a: usize, b: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i += 16) v128.store(out + i, v128.andnot(v128.load(a + i), v128.load(b + i)));
}

/** out[rows[i]] = the one value at `value`, which is 1, 4, 8 or 16 bytes wide. */
export function scatterConstant(width: u32, value: usize, rows: usize, count: u32, out: usize): void {
  if (width == 4) scatterOne<u32>(load<u32>(value), rows, count, out);
  else if (width == 8) scatterOne<u64>(load<u64>(value), rows, count, out);
  else if (width == 16) scatterOne<v128>(v128.load(value), rows, count, out);
  else scatterOne<u8>(load<u8>(value), rows, count, out);
}

function scatterOne<T>(value: T, rows: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++) store<T>(out + load<u32>(rows + (i << 2)) * sizeof<T>(), value);
}
