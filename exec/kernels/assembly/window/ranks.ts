// `firsts` and `ends` are the spans of partitions, as in frames.ts. `start` is the position of the first row.
import { at32, put32 } from '../storage.lib';

/** One more than the distance of each of `positions` from the start of its partition: row numbers and ranks. */
export function rankPositions(positions: usize, firsts: usize, count: u32, out: usize): void {
  for (let i: u32 = 0; i < count; i++) put32(out, i, at32(positions, i) - at32(firsts, i) + 1);
}

export function denseRanks(
  start: u32,
  peerFirsts: usize,
  firsts: usize,
  count: u32,
  rankBefore: u32,
  out: usize,
): void {
  for (let i: u32 = 0, rank = rankBefore; i < count; i++) {
    rank = select<u32>(1, rank + u32(at32(peerFirsts, i) == start + i), at32(firsts, i) == start + i);
    put32(out, i, rank);
  }
}

/** How far through its partition each of `positions` is, as a share of the partition's size less `less`. */
export function relativeRanks(positions: usize, firsts: usize, ends: usize, count: u32, less: u32, out: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    const size = max<u32>(1, at32(ends, i) - at32(firsts, i) - less);
    store<f64>(out + (i << 3), f64(at32(positions, i) - at32(firsts, i)) / f64(size));
  }
}

/** The first tiles are one row larger where the rows do not divide evenly. */
export function tileNumbers(start: u32, firsts: usize, ends: usize, count: u32, tiles: u32, out: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    const rows = at32(ends, i) - at32(firsts, i);
    const position = start + i - at32(firsts, i);
    const size = rows / tiles;
    const inLarger = (rows % tiles) * (size + 1);
    put32(out, i, 1 + (position < inLarger ? position / (size + 1) : (rows % tiles) + (position - inLarger) / size));
  }
}
