// Lines that end in LF, CRLF or CR.
import { afterLineEnd, CR, findEither, LF, storeCell } from './cells.lib';

/** How many of the bytes come before the first line end. */
export function lineLength(start: usize, length: u32): u32 {
  return u32(findEither(start, start + length, LF, CR) - start);
}

/** Makes cells of up to `most` lines, stores the bytes that they take at `consumed`, and returns their number. */
export function cutLines(start: usize, length: u32, most: u32, cells: usize, consumed: usize): u32 {
  const end = start + length;
  let at = start;
  let count: u32 = 0;
  for (; count < most && at < end; count++) {
    const lineEnd = findEither(at, end, LF, CR);
    storeCell(cells + (count << 3), at, i32(lineEnd - at));
    at = afterLineEnd(lineEnd, end);
  }
  store<u32>(consumed, u32(at - start));
  return count;
}

/** A CR that is the last byte does not count if the byte after it is LF. */
export function countLineEnds(start: usize, length: u32): u32 {
  const end = start + length;
  let count: u32 = 0;
  for (let at = findEither(start, end, LF, CR); at < end; at = findEither(at + 1, end, LF, CR)) {
    count += u32(load<u16>(at) != CR + (LF << 8));
  }
  return count;
}
