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
