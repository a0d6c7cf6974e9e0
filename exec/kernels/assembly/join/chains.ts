// A join's hash table: open addressing, with the rows of one slot chained through `links`. A slot is 32 bits:
//
//     | more | salt: low bits of the hash | row + 1 |
//
// `more` says that the row's link leads to another, so unique keys never touch `links`. Rows share a slot when their
// salts agree, which needs no key comparison and lets threads insert at once; keys are compared after the lookup.
// Inserting rows 0, 1 and 2 with keys a, b, a leaves
//
//     slots   a: more, row 2    b: row 1          links   row 2 → row 0
//
// A direct-address table is the same with `key - least` as the slot and no salt. A cursor is a slot without its salt.
import { offsetsOfKeys } from '../lanes.lib';
import { at32, I32, I64, integerAt, isValid, put32 } from '../storage.lib';

const MORE: u32 = 0x80000000;

// @inline
function homeOf(hash: u32, size: u32): u32 {
  return u32((u64(hash) * size) >> 32);
}

// @inline
function saltOf(hash: u32, rowBits: u32): u32 {
  return (hash << rowBits) & ~MORE;
}

// @inline
function after(position: u32, size: u32): u32 {
  return select<u32>(0, position + 1, position + 1 == size);
}

/** Puts `row` at the head of the slot's chain, unless another thread changed the slot first. */
// @inline
function tryToPush(slot: usize, seen: u32, saltMask: u32, salt: u32, row: u32, links: usize): bool {
  if (seen) put32(links, row, seen & ~saltMask);
  return atomic.cmpxchg<u32>(slot, seen, select<u32>(MORE, 0, seen) | salt | (row + 1)) == seen;
}

/** Inserts the eligible rows, last first so that chains run forwards. Returns how many joined a chain. */
export function insertHashed(
  hashes: usize,
  eligible: usize,
  count: u32,
  firstRow: u32,
  slots: usize,
  size: u32,
  rowBits: u32,
  links: usize,
): u32 {
  const saltMask = saltOf(~0, rowBits);
  let chained: u32 = 0;
  for (let i = count; i-- > 0;) {
    if (!isValid(eligible, i)) continue;
    const salt = saltOf(at32(hashes, i), rowBits);
    for (let position = homeOf(at32(hashes, i), size); ;) {
      const seen = at32(slots, position);
      if (seen && (seen & saltMask) != salt) {
        position = after(position, size);
      } else if (tryToPush(slots + (position << 2), seen, saltMask, salt, firstRow + i, links)) {
        chained += u32(seen != 0);
        break;
      }
    }
  }
  return chained;
}

/** Loads each hash's slot in a tight loop, so that the cache misses overlap. The result means nothing. */
export function warmSlots(hashes: usize, count: u32, slots: usize, size: u32, slotBytes: u32): u32 {
  let sum: u32 = 0;
  for (let i: usize = 0; i < count; i++) sum += load<u32>(slots + homeOf(at32(hashes, i), size) * slotBytes);
  return sum;
}

/** As `insertHashed`. Without `values`, all rows go into the one slot, which is how a nested loop finds them. */
export function insertDirect(
  storage: u32,
  values: usize,
  eligible: usize,
  count: u32,
  firstRow: u32,
  least: i64,
  slots: usize,
  links: usize,
): u32 {
  let chained: u32 = 0;
  for (let i = count; i-- > 0;) {
    if (!isValid(eligible, i)) continue;
    const slot = slots + (values ? usize(integerAt(storage, values, i) - least) << 2 : 0);
    let seen = load<u32>(slot);
    while (!tryToPush(slot, seen, 0, 0, firstRow + i, links)) seen = atomic.load<u32>(slot);
    chained += u32(seen != 0);
  }
  return chained;
}

/** Looks at one slot for row `i`, without a branch, and returns 1 if the search must go on. */
// @inline
function visit(slot: u32, hash: u32, rowBits: u32, cursors: usize, i: u32): u32 {
  const saltMask = saltOf(~0, rowBits);
  put32(cursors, i, slot & ~saltMask);
  return u32(slot != 0) & u32((slot & saltMask) != saltOf(hash, rowBits));
}

/** Gives each row the cursor of its chain, or 0. `pending` is room for `count` rows. */
export function findHashed(
  hashes: usize,
  count: u32,
  slots: usize,
  size: u32,
  rowBits: u32,
  cursors: usize,
  pending: usize,
): void {
  for (let i: u32 = 0; i < count; i++) put32(cursors, i, at32(slots, homeOf(at32(hashes, i), size)));
  let left: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    put32(pending, left, i);
    left += visit(at32(cursors, i), at32(hashes, i), rowBits, cursors, i);
  }
  for (let distance: u32 = 1; left > 0; distance++) {
    const searching = left;
    left = 0;
    for (let j: u32 = 0; j < searching; j++) {
      const i = at32(pending, j);
      const position = homeOf(at32(hashes, i), size) + distance;
      put32(pending, left, i);
      left += visit(
        at32(slots, select<u32>(position - size, position, position >= size)),
        at32(hashes, i),
        rowBits,
        cursors,
        i,
      );
    }
  }
}

// @inline
function findDirectAs(
  storage: u32,
  keys: usize,
  count: u32,
  least: v128,
  slots: usize,
  size: v128,
  cursors: usize,
): void {
  for (const end = cursors + (count << 2); cursors < end; cursors += 16, keys += storage == I64 ? 32 : 16) {
    // The slot just past the range is always empty.
    const at = i32x4.add(i32x4.shl(offsetsOfKeys(storage, keys, least, size), 2), i32x4.splat(slots));
    let found = v128.load32_zero(i32x4.extract_lane(at, 0));
    found = v128.load32_lane(i32x4.extract_lane(at, 1), found, 1);
    found = v128.load32_lane(i32x4.extract_lane(at, 2), found, 2);
    v128.store(cursors, v128.load32_lane(i32x4.extract_lane(at, 3), found, 3));
  }
}

export function findDirect(
  storage: u32,
  values: usize,
  count: u32,
  least: i64,
  slots: usize,
  size: u32,
  cursors: usize,
): void {
  if (storage == I64) findDirectAs(I64, values, count, i64x2.splat(least), slots, i32x4.splat(size), cursors);
  else findDirectAs(I32, values, count, i32x4.splat(i32(least)), slots, i32x4.splat(size), cursors);
}

/** Where no chain is longer than one row, cursors are nearly the rows themselves. */
export function rowsOfCursors(cursors: usize, count: u32): void {
  for (let i: usize = 0; i < count << 2; i += 16)
    v128.store(cursors + i, i32x4.sub(v128.load(cursors + i), i32x4.splat(1)));
}

/**
 * Lists pairs, following each cursor for at most `steps` rows, until `room` pairs are listed. It starts with the
 * cursor whose number is at `progress`, and leaves there the one to go on with.
 */
export function followChains(
  rows: usize,
  cursors: usize,
  count: u32,
  progress: usize,
  steps: u32,
  links: usize,
  probeRows: usize,
  buildRows: usize,
  room: u32,
): u32 {
  let pairs: u32 = 0;
  let i = load<u32>(progress);
  for (; i < count; i++) {
    const row = at32(rows, i);
    const stop = pairs + min(steps, room - pairs);
    const isCutShort = stop - pairs < steps;
    let cursor = at32(cursors, i);
    for (; cursor && pairs < stop; pairs++) {
      const partner = (cursor & ~MORE) - 1;
      put32(probeRows, pairs, row);
      put32(buildRows, pairs, partner);
      cursor = cursor & MORE ? at32(links, partner) : 0;
    }
    put32(cursors, i, cursor);
    if (cursor && isCutShort) break;
  }
  store<u32>(progress, i);
  return pairs;
}

/** The share of the table's rows that are in chains longer than `long`. */
export function shareInLongChains(slots: usize, size: u32, rowBits: u32, links: usize, long: u32): f64 {
  let total: u32 = 0;
  let inLong: u32 = 0;
  for (let position: u32 = 0; position < size; position++) {
    let cursor = at32(slots, position) & ~saltOf(~0, rowBits);
    let length = u32(cursor != 0);
    for (; cursor & MORE; length++) cursor = at32(links, (cursor & ~MORE) - 1);
    total += length;
    if (length > long) inLong += length;
  }
  return total ? f64(inLong) / f64(total) : 0;
}
