import { at32, F32, F64, I128, I32, I64, I8, isValid } from '../storage.lib';
import { viewsEqual } from '../views.lib';

// @inline
function slotsEqual(storage: u32, a: usize, rowA: usize, b: usize, rowB: usize): bool {
  if (storage == I64 || storage == F64) return load<u64>(a + (rowA << 3)) == load<u64>(b + (rowB << 3));
  if (storage == I32 || storage == F32) return at32(a, rowA) == at32(b, rowB);
  if (storage == I8) return load<u8>(a + rowA) == load<u8>(b + rowB);
  if (storage == I128) return !v128.any_true(v128.xor(v128.load(a + (rowA << 4)), v128.load(b + (rowB << 4))));
  return viewsEqual(a + (rowA << 4), b + (rowB << 4));
}

// @inline
function clearUnequalAs(storage: u32, a: usize, rowsA: usize, b: usize, rowsB: usize, count: u32, mask: usize): u32 {
  let unequal: u32 = 0;
  for (let i: usize = 0; i < count; i++) {
    if (slotsEqual(storage, a, at32(rowsA, i), b, at32(rowsB, i))) continue;
    store<u8>(mask + i, 0);
    unequal++;
  }
  return unequal;
}

/** Clears `mask` for each pair of rows whose values differ, and returns how many do. NULL equals NULL. */
export function clearUnequal(
  storage: u32,
  a: usize,
  validityA: usize,
  rowsA: usize,
  b: usize,
  validityB: usize,
  rowsB: usize,
  count: u32,
  mask: usize,
): u32 {
  if (!validityA && !validityB) {
    if (storage == I64) return clearUnequalAs(I64, a, rowsA, b, rowsB, count, mask);
    if (storage == I32) return clearUnequalAs(I32, a, rowsA, b, rowsB, count, mask);
    return clearUnequalAs(storage, a, rowsA, b, rowsB, count, mask);
  }
  let unequal: u32 = 0;
  for (let i: usize = 0; i < count; i++) {
    const rowA = at32(rowsA, i);
    const rowB = at32(rowsB, i);
    const present = isValid(validityA, rowA);
    if (present == isValid(validityB, rowB) && (!present || slotsEqual(storage, a, rowA, b, rowB))) continue;
    store<u8>(mask + i, 0);
    unequal++;
  }
  return unequal;
}

/** Loads the start of each long string in a tight loop, so that the cache misses overlap. The result means nothing. */
export function warmViews(views: usize, rows: usize, count: u32, addresses: usize): u32 {
  for (let i: usize = 0; i < count; i++) {
    const view = views + (at32(rows, i) << 4);
    store<u32>(addresses + (i << 2), select<u32>(load<u32>(view, 8), 0, load<u32>(view) > 12));
  }
  let sum: u32 = 0;
  for (let i: usize = 0; i < count; i++) sum += load<u8>(at32(addresses, i));
  return sum;
}
