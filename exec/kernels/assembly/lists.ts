// A list is a range of its child vector: a 32-bit start, then a 32-bit length.

/** How many elements the lists that are not NULL hold together. */
export function countElements(lists: usize, validity: usize, count: u32): f64 {
  let total: u64 = 0;
  for (let i: usize = 0; i < count; i++)
    if (!validity || load<u8>(validity + i)) total += load<u32>(lists + (i << 3), 4);
  return f64(total);
}

/** Writes the child rows of each list in turn to `rows`, and to `packed` the lists as ranges of those. */
export function packLists(lists: usize, validity: usize, count: u32, rows: usize, packed: usize): void {
  let next: u32 = 0;
  for (let i: usize = 0; i < count; i++) {
    const start = load<u32>(lists + (i << 3));
    const length = !validity || load<u8>(validity + i) ? load<u32>(lists + (i << 3), 4) : 0;
    store<u32>(packed + (i << 3), next);
    store<u32>(packed + (i << 3), length, 4);
    for (let j: u32 = 0; j < length; j++, next++) store<u32>(rows + (next << 2), start + j);
  }
}

/** For each element of packed lists, the row whose list it is in. */
export function listParents(packed: usize, count: u32, parents: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    for (let left = load<u32>(packed + (i << 3), 4); left > 0; left--, parents += 4) store<u32>(parents, i);
  }
}

export function shiftLists(lists: usize, count: u32, distance: u32): void {
  for (let i: usize = 0; i < count; i++) store<u32>(lists + (i << 3), load<u32>(lists + (i << 3)) + distance);
}

/** Where a list is empty or NULL, clears `any` and makes it the list of the child's first row. */
export function padEmptyLists(lists: usize, validity: usize, count: u32, padded: usize, any: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const hasElements = (!validity || load<u8>(validity + i) != 0) && load<u32>(lists + (i << 3), 4) > 0;
    store<u64>(padded + (i << 3), hasElements ? load<u64>(lists + (i << 3)) : u64(1) << 32);
    store<u8>(any + i, u8(hasElements));
  }
}
