// What array functions need to know of lists without reading their elements.
import { isValid } from '../storage.lib';

export function listLengths(lists: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++) store<u32>(out + (i << 2), load<u32>(lists + (i << 3), 4));
}

/** For each element of packed lists, its place in its own list, from 0. */
export function listPositions(packed: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const length = load<u32>(packed + (i << 3), 4);
    for (let position: u32 = 0; position < length; position++, out += 4) store<u32>(out, position);
  }
}

export function countBy32(first: i32, step: i32, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++, first += step) store<i32>(out + (i << 2), first);
}

/** The ranges of packed lists once only the elements set in `mask` are left. */
export function shortenLists(packed: usize, count: u32, mask: usize, out: usize): void {
  for (let i: usize = 0, next: u32 = 0; i < count; i++) {
    const start = next;
    for (const end = mask + load<u32>(packed + (i << 3), 4); mask < end; mask++) next += u32(load<u8>(mask) != 0);
    store<u64>(out + (i << 3), u64(start) | (u64(next - start) << 32));
  }
}

/** Joins the answers of each list by OR if `decisive`, and otherwise by AND. Clears `known` where that gives NULL. */
export function decideLists(
  decisive: bool,
  packed: usize,
  count: u32,
  answers: usize,
  validity: usize,
  out: usize,
  known: usize,
): void {
  for (let i: usize = 0, at: usize = 0; i < count; i++) {
    let isDecided: u32 = 0;
    let hasNull: u32 = 0;
    for (const end = at + load<u32>(packed + (i << 3), 4); at < end; at++) {
      const isAnswered = u32(isValid(validity, at));
      isDecided |= isAnswered & u32((load<u8>(answers + at) != 0) == decisive);
      hasNull |= isAnswered ^ 1;
    }
    store<u8>(out + i, u8(isDecided == u32(decisive)));
    store<u8>(known + i, u8(isDecided | (hasNull ^ 1)));
  }
}
