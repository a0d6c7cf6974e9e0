// A stable sort, one key at a time. `order` lists the rows, and `starts` marks each position where a run of rows that
// are equal so far begins. A key is cut into 64-bit digits, and each run is radix-sorted by one digit after another.
import { at32, I128, isValid, put32, VIEW } from '../storage.lib';
import { viewBytes, viewLength } from '../views.lib';
import { DATA, DESCENDING, NULLS_FIRST, orderedWord, STORAGE, VALIDITY } from './compare.lib';

const FEW_ROWS: u32 = 24;
const MOST_RADIX_BITS: u32 = 11;
const TEXT_DIGIT_BYTES: u32 = 7;

// @inline
function at64(array: usize, i: usize): u64 {
  return load<u64>(array + (i << 3));
}

function insertionSort(digits: usize, rows: usize, count: u32): void {
  for (let i: u32 = 1; i < count; i++) {
    const digit = at64(digits, i);
    const row = at32(rows, i);
    let j = i;
    for (; j > 0 && at64(digits, j - 1) > digit; j--) {
      store<u64>(digits + (j << 3), at64(digits, j - 1));
      put32(rows, j, at32(rows, j - 1));
    }
    store<u64>(digits + (j << 3), digit);
    put32(rows, j, row);
  }
}

/** Most significant bits first, counted from the least digit, so that a narrow range takes few passes. */
function radixSort(digits: usize, rows: usize, count: u32, spare: usize, counts: usize): void {
  if (count <= FEW_ROWS) return insertionSort(digits, rows, count);
  let least = at64(digits, 0);
  let greatest = least;
  let descents: u32 = 0;
  for (let i: u32 = 1; i < count; i++) {
    const digit = at64(digits, i);
    descents |= u32(digit < greatest);
    least = min(least, digit);
    greatest = max(greatest, digit);
  }
  if (!descents) return;

  const rangeBits = 64 - u32(clz(greatest - least));
  const bits = min(rangeBits, min(MOST_RADIX_BITS, 32 - clz(count)));
  const shift = u64(rangeBits - bits);
  const buckets: u32 = 1 << bits;
  memory.fill(counts, 0, buckets << 2);
  for (let i: u32 = 0; i < count; i++) {
    const bucket = u32((at64(digits, i) - least) >> shift);
    put32(counts, bucket, at32(counts, bucket) + 1);
  }
  let largest: u32 = 0;
  for (let bucket: u32 = 0, start: u32 = 0; bucket < buckets; bucket++) {
    const size = at32(counts, bucket);
    put32(counts, bucket, start);
    start += size;
    largest = max(largest, size);
  }
  const spareRows = spare + (usize(count) << 3);
  for (let i: u32 = 0; i < count; i++) {
    const digit = at64(digits, i);
    const bucket = u32((digit - least) >> shift);
    const to = at32(counts, bucket);
    put32(counts, bucket, to + 1);
    store<u64>(spare + (to << 3), digit);
    put32(spareRows, to, at32(rows, i));
  }
  memory.copy(digits, spare, usize(count) << 3);
  memory.copy(rows, spareRows, usize(count) << 2);
  if (shift == 0) return;
  if (largest <= FEW_ROWS) return insertionSort(digits, rows, count);

  for (let bucket: u32 = 0, start: u32 = 0; bucket < buckets; bucket++) {
    const end = at32(counts, bucket);
    if (end - start > 1)
      radixSort(digits + (start << 3), rows + (start << 2), end - start, spare, counts + (buckets << 2));
    start = end;
  }
}

/** Seven bytes of text, then how many bytes were left, up to eight: only then does the text go on. */
// @inline
function textDigit(view: usize, depth: u32): u64 {
  const left = min<u32>(viewLength(view) - depth * TEXT_DIGIT_BYTES, 8);
  const text = bswap<u64>(load<u64>(viewBytes(view) + depth * TEXT_DIGIT_BYTES));
  return (text & ~(u64.MAX_VALUE >> (8 * min(left, TEXT_DIGIT_BYTES)))) | left;
}

// @inline
function digitOf(storage: u32, values: usize, row: u32, depth: u32): u64 {
  if (storage == VIEW) return textDigit(values + (row << 4), depth);
  if (storage != I128) return orderedWord(storage, values, row);
  return depth == 0 ? load<u64>(values + (row << 4), 8) ^ 0x8000000000000000 : load<u64>(values + (row << 4));
}

/** Depth -1 sorts NULLs apart from values. */
function sortRun(
  key: usize,
  depth: i32,
  rows: usize,
  starts: usize,
  digits: usize,
  count: u32,
  spare: usize,
  counts: usize,
): void {
  const storage = at32(key, STORAGE);
  const values = at32(key, DATA);
  const validity = at32(key, VALIDITY);
  // The longest of the runs that need another digit is taken by this loop, so that long equal texts need no stack.
  for (; count > 1; depth++) {
    const flip: u64 = (depth < 0 ? !at32(key, NULLS_FIRST) : at32(key, DESCENDING) != 0) ? u64.MAX_VALUE : 0;
    for (let i: u32 = 0; i < count; i++) {
      const digit = depth < 0 ? u64(isValid(validity, at32(rows, i))) : digitOf(storage, values, at32(rows, i), depth);
      store<u64>(digits + (i << 3), digit ^ flip);
    }
    radixSort(digits, rows, count, spare, counts);
    for (let i: u32 = 1; i < count; i++) store<u8>(starts + i, u8(at64(digits, i) != at64(digits, i - 1)));
    if (depth >= 0 && storage != VIEW && !(storage == I128 && depth == 0)) return;

    let longestStart: u32 = 0;
    let longest: u32 = 0;
    for (let start: u32 = 0, end: u32 = 1; start < count; start = end++) {
      while (end < count && !load<u8>(starts + end)) end++;
      const digit = at64(digits, start) ^ flip;
      if (end - start < 2 || (depth < 0 ? digit == 0 : storage == VIEW && (digit & 0xff) < 8)) continue;
      const isLongest = end - start > longest;
      const from = isLongest ? longestStart : start;
      const size = isLongest ? longest : end - start;
      sortRun(key, depth + 1, rows + (from << 2), starts + from, digits + (from << 3), size, spare, counts);
      if (isLongest) {
        longestStart = start;
        longest = end - start;
      }
    }
    rows += longestStart << 2;
    starts += longestStart;
    digits += longestStart << 3;
    count = longest;
  }
}

/** Sorts every run by one more key. `work` is 20 bytes for each row, and 128 KiB. */
export function refineOrder(key: usize, order: usize, starts: usize, count: u32, work: usize): void {
  const digits = work + 0x20000;
  const spare = digits + (usize(count) << 3);
  const depth = at32(key, VALIDITY) ? -1 : 0;
  for (let start: u32 = 0, end: u32 = 1; start < count; start = end++) {
    while (end < count && !load<u8>(starts + end)) end++;
    if (end - start > 1) sortRun(key, depth, order + (start << 2), starts + start, digits, end - start, spare, work);
  }
}
