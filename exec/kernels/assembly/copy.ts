// Moving fixed-width values about. `width` is 1, 4, 8 or 16 bytes, and row numbers are 32-bit.
// None of these writes past its last value, so threads can fill neighbouring parts of one column.

export function copyBytes(from: usize, length: u32, to: usize): void {
  memory.copy(to, from, length);
}

export function fillBytes(to: usize, length: u32, byte: u32): void {
  memory.fill(to, u8(byte), length);
}

// @inline
function valueAt<T>(values: usize, row: u32): T {
  return load<T>(values + row * sizeof<T>());
}

function gatherAs<T>(values: usize, rows: usize, count: u32, out: usize): void {
  const end = rows + (usize(count) << 2);
  for (; rows + 16 <= end; rows += 16, out += 4 * sizeof<T>()) {
    store<T>(out, valueAt<T>(values, load<u32>(rows)));
    store<T>(out, valueAt<T>(values, load<u32>(rows, 4)), sizeof<T>());
    store<T>(out, valueAt<T>(values, load<u32>(rows, 8)), 2 * sizeof<T>());
    store<T>(out, valueAt<T>(values, load<u32>(rows, 12)), 3 * sizeof<T>());
  }
  for (; rows < end; rows += 4, out += sizeof<T>()) store<T>(out, valueAt<T>(values, load<u32>(rows)));
}

/** out[i] = values[rows[i]] */
export function gather(width: u32, values: usize, rows: usize, count: u32, out: usize): void {
  if (width == 4) gatherAs<u32>(values, rows, count, out);
  else if (width == 8) gatherAs<u64>(values, rows, count, out);
  else if (width == 16) gatherAs<v128>(values, rows, count, out);
  else if (width == 1) gatherAs<u8>(values, rows, count, out);
}

function scatterAs<T>(values: usize, rows: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++) {
    store<T>(out + load<u32>(rows + (i << 2)) * sizeof<T>(), load<T>(values + i * sizeof<T>()));
  }
}

/** out[rows[i]] = values[i] */
export function scatter(width: u32, values: usize, rows: usize, count: u32, out: usize): void {
  if (width == 4) scatterAs<u32>(values, rows, count, out);
  else if (width == 8) scatterAs<u64>(values, rows, count, out);
  else if (width == 16) scatterAs<v128>(values, rows, count, out);
  else if (width == 1) scatterAs<u8>(values, rows, count, out);
}

function repeatAs<T>(value: T, count: u32, out: usize): void {
  const end = out + count * sizeof<T>();
  for (; out + 4 * sizeof<T>() <= end; out += 4 * sizeof<T>()) {
    store<T>(out, value);
    store<T>(out, value, sizeof<T>());
    store<T>(out, value, 2 * sizeof<T>());
    store<T>(out, value, 3 * sizeof<T>());
  }
  for (; out < end; out += sizeof<T>()) store<T>(out, value);
}

/** out[i] = the one value at `value` */
export function repeatValue(width: u32, value: usize, count: u32, out: usize): void {
  if (width == 4) repeatAs<u32>(load<u32>(value), count, out);
  else if (width == 8) repeatAs<u64>(load<u64>(value), count, out);
  else if (width == 16) repeatAs<v128>(v128.load(value), count, out);
  else if (width == 1) memory.fill(out, load<u8>(value), count);
}

/** out[i] = first + i */
export function countUp(first: u32, count: u32, out: usize): void {
  let i: u32 = 0;
  for (let lanes = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3)); i + 4 <= count; i += 4) {
    v128.store(out + (i << 2), lanes);
    lanes = i32x4.add(lanes, i32x4.splat(4));
  }
  for (; i < count; i++) store<u32>(out + (i << 2), first + i);
}

export function countUp64(first: i64, step: i64, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++, first += step) store<i64>(out + (i << 3), first);
}

export function widen64To128(values: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const value = load<i64>(values + (i << 3));
    store<i64>(out + (i << 4), value);
    store<i64>(out + (i << 4), value >> 63, 8);
  }
}
