import { decline } from './declined.lib';

/** Writes the child row of each list's element at an index from 0. One that is out of range gets row 0. */
export function elementRows(
  lists: usize,
  listStep: usize,
  indexes: usize,
  indexStep: usize,
  count: u32,
  out: usize,
  declined: usize,
): u32 {
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i++, lists += listStep, indexes += indexStep) {
    const inRange = load<u32>(indexes) < load<u32>(lists, 4);
    store<u32>(out + (i << 2), inRange ? load<u32>(lists) + load<u32>(indexes) : 0);
    if (!inRange) total = decline(declined, total, i);
  }
  return total;
}

/** For `size` vectors laid end to end, writes each row's list, and the rows that make up the lists in turn. */
export function interleaveRows(size: u32, count: u32, lists: usize, rows: usize): void {
  for (let i: u32 = 0; i < count; i++, lists += 8) {
    store<u32>(lists, i * size);
    store<u32>(lists, size, 4);
    for (let j: u32 = 0; j < size; j++, rows += 4) store<u32>(rows, j * count + i);
  }
}
