// Writing values and levels in Parquet's encodings.
import { compareViews, copyRoughly, viewBytes, viewLength } from '../views.lib';
import { writeVarint } from './varint.lib';

/** Shorter repeats are not worth ending a packed run for. */
const SHORTEST_REPEAT: u32 = 16;

// @inline
function valueAt<T>(values: usize, index: u32): u32 {
  return u32(load<T>(values + sizeof<T>() * index));
}

// @inline
function repeatsAt<T>(values: usize, start: u32, end: u32): u32 {
  let i = start + 1;
  if (sizeof<T>() == 1) {
    const repeated = v128.load8_splat(values + start);
    while (i + 16 <= end && i8x16.all_true(i8x16.eq(v128.load(values + i), repeated))) i += 16;
  }
  while (i < end && valueAt<T>(values, i) == valueAt<T>(values, start)) i++;
  return i - start;
}

function writePackedRun<T>(values: usize, start: u32, end: u32, width: u32, output: usize): usize {
  const groups = (end - start + 7) >> 3;
  const first = writeVarint(output, (groups << 1) | 1);
  let out = first;
  let bits: u64 = 0;
  let filled: u32 = 0;
  for (let i = start; i < end; i++) {
    bits |= u64(valueAt<T>(values, i)) << filled;
    filled += width;
    store<u64>(out, bits);
    out += filled >> 3;
    bits >>= filled & ~7;
    filled &= 7;
  }
  // The last group is padded with zeros.
  store<u64>(out, bits);
  v128.store(out, i8x16.splat(0), 8);
  store<u64>(out, 0, 24);
  return first + groups * width;
}

function encodeHybrid<T>(values: usize, count: u32, width: u32, output: usize): u32 {
  let out = output;
  for (let start: u32 = 0; start < count;) {
    let end = start;
    while (end < count && repeatsAt<T>(values, end, min(count, end + SHORTEST_REPEAT)) < SHORTEST_REPEAT) end += 8;
    if (end > start) {
      out = writePackedRun<T>(values, start, min(end, count), width, out);
      start = end;
    } else {
      const repeats = repeatsAt<T>(values, start, count);
      out = writeVarint(out, repeats << 1);
      store<u32>(out, valueAt<T>(values, start));
      out += (width + 7) >> 3;
      start += repeats;
    }
  }
  return u32(out - output);
}

/** Encodes levels (`size` 1) or codes (`size` 4). Returns the number of bytes written. */
export function writeHybrid(values: usize, size: u32, count: u32, width: u32, out: usize): u32 {
  return size == 1 ? encodeHybrid<u8>(values, count, width, out) : encodeHybrid<u32>(values, count, width, out);
}

export function sumViewLengths(views: usize, count: u32): f64 {
  let total: u64 = 0;
  for (let i: u32 = 0; i < count; i++) total += viewLength(views + (i << 4));
  return f64(total);
}

export function writePlainViews(views: usize, count: u32, output: usize): void {
  let out = output;
  for (let view = views; view < views + (count << 4); view += 16) {
    const length = viewLength(view);
    store<u32>(out, length);
    copyRoughly(viewBytes(view), length, out + 4);
    out += 4 + length;
  }
}

export function narrow64To32(values: usize, count: u32, out: usize): void {
  for (let i: u32 = 0; i < count; i++) store<u32>(out + (i << 2), load<u32>(values + (i << 3)));
}

export function writeBigEndian128(values: usize, count: u32, out: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    const value = v128.load(values + (i << 4));
    v128.store(out + (i << 4), i8x16.shuffle(value, value, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0));
  }
}

// The kernels below write the rows of the least and the greatest of at least one value, as two 32-bit numbers.

/** Fails if there is a NaN. */
function findExtremes<T>(values: usize, count: u32, rows: usize): bool {
  let least = load<T>(values);
  let greatest = least;
  store<u64>(rows, 0);
  for (let i: u32 = 0; i < count; i++) {
    const value = load<T>(values + sizeof<T>() * i);
    if (value < least) {
      least = value;
      store<u32>(rows, i);
    } else if (value > greatest) {
      greatest = value;
      store<u32>(rows, i, 4);
    } else if (isFloat<T>() && value != value) {
      return false;
    }
  }
  return true;
}

export function findExtremeFloats(values: usize, width: u32, count: u32, rows: usize): bool {
  return width == 4 ? findExtremes<f32>(values, count, rows) : findExtremes<f64>(values, count, rows);
}

// @inline
function isLess128(a: usize, b: usize): bool {
  return load<i64>(a, 8) == load<i64>(b, 8) ? load<u64>(a) < load<u64>(b) : load<i64>(a, 8) < load<i64>(b, 8);
}

// @inline
function findWideExtremes(values: usize, count: u32, rows: usize, areViews: bool): void {
  let least = values;
  let greatest = values;
  for (let at = values; at < values + (count << 4); at += 16) {
    if (areViews ? compareViews(at, least) < 0 : isLess128(at, least)) least = at;
    else if (areViews ? compareViews(greatest, at) < 0 : isLess128(greatest, at)) greatest = at;
  }
  store<u32>(rows, u32(least - values) >> 4);
  store<u32>(rows, u32(greatest - values) >> 4, 4);
}

export function findExtremeIntegers(values: usize, width: u32, count: u32, rows: usize): void {
  if (width == 1) findExtremes<u8>(values, count, rows);
  else if (width == 4) findExtremes<i32>(values, count, rows);
  else if (width == 8) findExtremes<i64>(values, count, rows);
  else findWideExtremes(values, count, rows, false);
}

export function findExtremeViews(views: usize, count: u32, rows: usize): void {
  findWideExtremes(views, count, rows, true);
}
