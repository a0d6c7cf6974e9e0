// From a leaf's repetition and definition levels, a byte each, to the lists and NULLs of the columns around it.
// An entry belongs to a column of depth d when its repetition is at most d and its definition reaches `exists`.

export function countLevel(levels: usize, count: u32, level: u32): u32 {
  const wanted = i8x16.splat(i8(level));
  let total: u32 = 0;
  let i: u32 = 0;
  for (; i + 16 <= count; i += 16) total += popcnt(i8x16.bitmask(i8x16.eq(v128.load(levels + i), wanted)));
  for (; i < count; i++) total += u32(u32(load<u8>(levels + i)) == level);
  return total;
}

/** How many entries come before the start of row number `rows`, counting from 0; or all of them. */
export function entriesBeforeRow(repetitions: usize, count: u32, rows: u32): u32 {
  let started: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    started += u32(load<u8>(repetitions + i) == 0);
    if (started > rows) return i;
  }
  return count;
}

/** A row is valid when its definition reaches `defined`. Returns the number of rows. */
export function levelsToValidity(
  repetitions: usize,
  definitions: usize,
  count: u32,
  depth: u32,
  exists: u32,
  defined: u32,
  validity: usize,
): u32 {
  let rows: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const repetition: u32 = load<u8>(repetitions + i);
    const definition: u32 = load<u8>(definitions + i);
    store<u8>(validity + rows, u32(definition >= defined));
    rows += u32(repetition <= depth) & u32(definition >= exists);
  }
  return rows;
}

/** A list has an element when its definition passes `defined`. Returns the number of elements, or -1. */
export function levelsToLists(
  repetitions: usize,
  definitions: usize,
  count: u32,
  depth: u32,
  exists: u32,
  defined: u32,
  lists: usize,
): i32 {
  let list = lists - 8;
  let elements: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const repetition: u32 = load<u8>(repetitions + i);
    const definition: u32 = load<u8>(definitions + i);
    if (repetition <= depth && definition >= exists) {
      list += 8;
      store<u64>(list, elements);
    }
    if (repetition <= depth + 1 && definition > defined) {
      if (list < lists) return -1;
      store<u32>(list, load<u32>(list, 4) + 1, 4);
      elements++;
    }
  }
  return elements;
}

/** The deprecated BIT_PACKED levels, which fill each byte from its highest bit. Fails on a level above `highest`. */
export function readLegacyLevels(input: usize, count: u32, width: u32, highest: u32, levels: usize): bool {
  for (let i: u32 = 0; i < count; i++) {
    const position = i * width;
    const level = (bswap<u32>(load<u32>(input + (position >> 3))) << (position & 7)) >> (32 - width);
    if (level > highest) return false;
    store<u8>(levels + i, level);
  }
  return true;
}
