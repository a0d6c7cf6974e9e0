// Mathematics for which Wasm has instructions.

export function squareRoots(values: usize, count: u32, out: usize): void {
  for (let at: usize = 0; at < count << 3; at += 16) v128.store(out + at, f64x2.sqrt(v128.load(values + at)));
}

export function nearestWholeDoubles(values: usize, count: u32, out: usize): void {
  for (let at: usize = 0; at < count << 3; at += 16) v128.store(out + at, f64x2.nearest(v128.load(values + at)));
}

/** Gives BIGINTs. As in Java, the conversion saturates, and NaN is 0. */
export function floorsOfDoubles(values: usize, count: u32, out: usize): void {
  for (let at: usize = 0; at < count << 3; at += 8) store<i64>(out + at, i64(floor(load<f64>(values + at))));
}

export function ceilingsOfDoubles(values: usize, count: u32, out: usize): void {
  for (let at: usize = 0; at < count << 3; at += 8) store<i64>(out + at, i64(ceil(load<f64>(values + at))));
}

/** The leading 21 bits of a number, whose square is exact. */
// @inline
function headOf(value: f64): f64 {
  return reinterpret<f64>((reinterpret<u64>(value) >> 32) << 32);
}

/** Rounds as Java does, which JavaScript's Math.hypot does not. */
export function hypotenuse(x: f64, y: f64): f64 {
  const a = max(abs(x), abs(y));
  const b = min(abs(x), abs(y));
  if (!(a < 1e150 && b > 1e-150)) return Math.hypot(x, y);
  const gap = a - b;
  if (gap > b) return sqrt(headOf(a) * headOf(a) + (b * b + (a - headOf(a)) * (a + headOf(a))));
  const head = headOf(a + a);
  return sqrt(head * headOf(b) + (gap * gap + (head * (b - headOf(b)) + (a + a - head) * b)));
}

/** Divides 64-bit integers by a positive `unit`, rounding up or down. */
export function wholeUnits(unit: i64, isUp: bool, values: usize, count: u32, out: usize): void {
  for (let at: usize = 0; at < count << 3; at += 8) {
    const quotient = load<i64>(values + at) / unit;
    const rest = load<i64>(values + at) - quotient * unit;
    store<i64>(out + at, isUp ? quotient + i64(rest > 0) : quotient - i64(rest < 0));
  }
}
