// Finding the distinct values of a column, bit for bit, for its dictionary.
import { INLINE_BYTES, viewBytes, viewLength, viewsEqual } from '../views.lib';

const MIXER: u64 = 0x9e3779b97f4a7c15;
/** The `width` that stands for views. */
const VIEWS: u32 = 0;
/** Values whose hashes pile up like this are written plainly, so that no input takes quadratic time. */
const LONGEST_PROBE: u32 = 256;

// @inline
function mix(hash: u64, word: u64): u64 {
  const product = (hash ^ word) * MIXER;
  return product ^ (product >> 32);
}

// @inline
function hashAt(at: usize, width: u32): u64 {
  if (width == 4) return load<u32>(at);
  if (width == 8) return mix(0, load<u64>(at));
  let hash = mix(0, load<u64>(at));
  const length = viewLength(at);
  if (width == 16 || length <= INLINE_BYTES) return mix(hash, load<u64>(at, 8));
  const start = viewBytes(at);
  for (let i: u32 = 4; i + 8 < length; i += 8) hash = mix(hash, load<u64>(start + i));
  return mix(hash, load<u64>(start + length - 8));
}

// @inline
function areSame(a: usize, b: usize, width: u32): bool {
  if (width == 4) return load<u32>(a) == load<u32>(b);
  if (width == 8) return load<u64>(a) == load<u64>(b);
  return width == 16 ? !v128.any_true(v128.xor(v128.load(a), v128.load(b))) : viewsEqual(a, b);
}

// @inline
function assignCodes(
  values: usize,
  width: u32,
  count: u32,
  limit: u32,
  table: usize,
  tableBits: u32,
  entries: usize,
  codes: usize,
): i32 {
  const stride: u32 = width == VIEWS ? 16 : width;
  const mask: u32 = (1 << tableBits) - 1;
  let size: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const value = values + row * stride;
    let slot = u32((hashAt(value, width) * MIXER) >> u64(64 - tableBits));
    // A slot holds its entry's number plus one.
    let number = load<u32>(table + (slot << 2));
    for (let probes: u32 = 0; number != 0 && !areSame(value, entries + (number - 1) * stride, width); probes++) {
      if (probes == LONGEST_PROBE) return -1;
      slot = (slot + 1) & mask;
      number = load<u32>(table + (slot << 2));
    }
    if (number == 0) {
      if (size == limit) return -1;
      v128.store(entries + size * stride, v128.load(value));
      number = ++size;
      store<u32>(table + (slot << 2), number);
    }
    store<u32>(codes + (row << 2), number - 1);
  }
  return size;
}

/**
 * Writes the distinct values to `entries` and each row's entry to `codes`. `width` is 4, 8, 16, or 0 for views, and
 * `table` is 2^tableBits zeroed words. Returns the number of entries, or -1 if there are more than `limit`.
 */
export function buildParquetDictionary(
  values: usize,
  width: u32,
  count: u32,
  limit: u32,
  table: usize,
  tableBits: u32,
  entries: usize,
  codes: usize,
): i32 {
  if (width == 4) return assignCodes(values, 4, count, limit, table, tableBits, entries, codes);
  if (width == 8) return assignCodes(values, 8, count, limit, table, tableBits, entries, codes);
  if (width == 16) return assignCodes(values, 16, count, limit, table, tableBits, entries, codes);
  return assignCodes(values, VIEWS, count, limit, table, tableBits, entries, codes);
}
