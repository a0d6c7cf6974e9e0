// Taking a nested column apart, one level at a time. An entry has a repetition, a definition, and the row of the
// current vector that it stands for, until a NULL or an empty list ends it.

const ENDED: i32 = -1;

/** Entries whose row is not NULL go one definition deeper. The others end. */
export function shredNulls(
  definitions: usize,
  rows: usize,
  count: u32,
  validity: usize,
  newDefinitions: usize,
  newRows: usize,
): void {
  for (let i: u32 = 0; i < count; i++) {
    const row = load<i32>(rows + (i << 2));
    const goesOn = row != ENDED && (!validity || load<u8>(validity + row) != 0);
    store<u8>(newDefinitions + i, u32(load<u8>(definitions + i)) + u32(goesOn));
    store<i32>(newRows + (i << 2), goesOn ? row : ENDED);
  }
}

/** Each entry becomes one for every element of its list. Returns how many there are now. */
export function shredLists(
  repetitions: usize,
  definitions: usize,
  rows: usize,
  count: u32,
  lists: usize,
  depth: u32,
  newRepetitions: usize,
  newDefinitions: usize,
  newRows: usize,
): u32 {
  let next: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const row = load<i32>(rows + (i << 2));
    const length = row == ENDED ? 0 : load<u32>(lists + (u32(row) << 3), 4);
    const start = length == 0 ? ENDED : load<i32>(lists + (u32(row) << 3));
    const definition = u32(load<u8>(definitions + i)) + u32(length != 0);
    for (let j: u32 = 0; j < max<u32>(length, 1); j++, next++) {
      store<u8>(newRepetitions + next, j == 0 ? u32(load<u8>(repetitions + i)) : depth);
      store<u8>(newDefinitions + next, definition);
      store<i32>(newRows + (next << 2), start + j);
    }
  }
  return next;
}

/** The rows of the entries that have not ended. Returns how many they are. */
export function survivingRows(rows: usize, count: u32, out: usize): u32 {
  let kept: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const row = load<i32>(rows + (i << 2));
    store<i32>(out + (kept << 2), row);
    kept += u32(row != ENDED);
  }
  return kept;
}
