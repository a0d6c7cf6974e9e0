// Bookkeeping for a probe: which rows still search, and which have found a partner.
import { lanesAt, placesOf } from '../lanes.lib';
import { at32, put32 } from '../storage.lib';

/** Keeps the eligible rows that have a cursor, moving the cursors down beside them. Returns how many. */
export function startSearching(cursors: usize, eligible: usize, count: u32, rows: usize): u32 {
  let kept: u32 = 0;
  for (let i: u32 = 0; i < count; i += 4) {
    const four = v128.load(cursors + (i << 2));
    let bits = i32x4.bitmask(i32x4.ne(four, i32x4.splat(0))) & ((1 << min<u32>(count - i, 4)) - 1);
    if (eligible) bits &= i8x16.bitmask(i8x16.ne(v128.load32_zero(eligible + i), i8x16.splat(0)));
    const places = placesOf(bits);
    v128.store(rows + (kept << 2), i32x4.add(places, i32x4.splat(i)));
    v128.store(cursors + (kept << 2), lanesAt(four, places));
    kept += popcnt(bits);
  }
  return kept;
}

/** Drops the rows whose cursors have run out, or that are set in `done`. Returns how many are left. */
export function keepSearching(rows: usize, cursors: usize, count: u32, done: usize): u32 {
  let kept: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const row = at32(rows, i);
    const cursor = at32(cursors, i);
    put32(rows, kept, row);
    put32(cursors, kept, cursor);
    kept += u32(cursor != 0) & u32(load<u8>(done + row) == 0);
  }
  return kept;
}

/** Marks each pair's probe row, and keeps only the pairs whose row was not marked yet. Returns how many. */
export function keepFirstPairs(probeRows: usize, buildRows: usize, count: u32, marks: usize): u32 {
  let kept: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const row = at32(probeRows, i);
    put32(probeRows, kept, row);
    put32(buildRows, kept, at32(buildRows, i));
    kept += u32(load<u8>(marks + row) == 0);
    store<u8>(marks + row, 1);
  }
  return kept;
}

/** Marks build rows. Testing first keeps threads from taking each other's cache lines for nothing. */
export function markPartners(buildRows: usize, count: u32, marks: usize): void {
  for (let i: u32 = 0; i < count; i++)
    if (!load<u8>(marks + at32(buildRows, i))) store<u8>(marks + at32(buildRows, i), 1);
}

/** Marks the heads of chains. A probe row whose head was marked already is `done`: another row is marking that chain. */
export function claimChains(probeRows: usize, buildRows: usize, count: u32, marks: usize, done: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    const mark = marks + at32(buildRows, i);
    if (load<u8>(mark)) store<u8>(done + at32(probeRows, i), 1);
    else store<u8>(mark, 1);
  }
}
