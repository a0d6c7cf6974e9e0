// String functions that count or move whole characters.
import { countCharacters, isAscii, skipCharacters } from '../expression/characters.lib';
import { decline } from '../expression/declined.lib';
import { copyRoughly, INLINE_BYTES, storeView, viewBytes, viewLength } from '../views.lib';

/** Declines all but ASCII. `text` needs room for the long strings. */
export function reverseTexts(text: usize, views: usize, count: u32, out: usize, declined: usize): u32 {
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i++, views += 16) {
    const at = viewBytes(views);
    const length = viewLength(views);
    if (!isAscii(at, at + length)) total = decline(declined, total, i);
    for (let j: usize = 0; j < length; j++) store<u8>(text + j, load<u8>(at + length - 1 - j));
    storeView(out + (i << 4), text, length);
    if (length > INLINE_BYTES) text += length;
  }
  return total;
}

export function lastCharacters(wanted: u32, views: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++, views += 16) {
    const at = viewBytes(views);
    const end = at + viewLength(views);
    const from = skipCharacters(at, end, max<i32>(countCharacters(at, end) - wanted, 0));
    storeView(out + (i << 4), from, u32(end - from));
  }
}

/** `filler` is one byte. `text` needs room for the long strings, and for `width` + 12 more bytes for each row. */
export function padTexts(
  atStart: bool,
  width: u32,
  filler: u32,
  text: usize,
  views: usize,
  count: u32,
  out: usize,
): void {
  for (let i: usize = 0; i < count; i++, views += 16) {
    const at = viewBytes(views);
    const length = viewLength(views);
    const missing = i32(width - countCharacters(at, at + length));
    if (missing <= 0) {
      storeView(out + (i << 4), at, u32(skipCharacters(at, at + length, width) - at));
      continue;
    }
    // Each of these writes past its end, so they go from left to right.
    if (!atStart) copyRoughly(at, length, text);
    for (let j = 0; j < missing; j += 16) v128.store(text + (atStart ? 0 : length) + j, i8x16.splat(i8(filler)));
    if (atStart) copyRoughly(at, length, text + missing);
    storeView(out + (i << 4), text, length + missing);
    text += length + missing;
  }
}
