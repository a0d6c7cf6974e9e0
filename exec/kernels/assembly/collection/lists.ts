// What array functions need to know of lists without reading their elements.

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
