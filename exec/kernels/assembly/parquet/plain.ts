// PLAIN byte arrays, each after its 32-bit length.
import { CORRUPT } from '../codecs/copy.lib';
import { validUtf8Length } from '../text/utf8';
import { storeView, viewBytes, viewLength } from '../views.lib';

/** Returns the number of bytes read. */
export function readPlainViews(input: usize, length: u32, count: u32, views: usize): i32 {
  const end = input + length;
  let at = input;
  for (let view = views; view < views + (count << 4); view += 16) {
    const size = load<u32>(at);
    at += 4;
    if (at > end || size > u32(end - at)) return CORRUPT;
    storeView(view, at, size);
    at += size;
  }
  return i32(at - input);
}

/** Returns the number of bytes passed. */
export function skipPlainViews(input: usize, length: u32, count: u32): i32 {
  const end = input + length;
  let at = input;
  for (let i: u32 = 0; i < count; i++) {
    const size = load<u32>(at);
    at += 4;
    if (at > end || size > u32(end - at)) return CORRUPT;
    at += size;
  }
  return i32(at - input);
}

/** Views of values that lie end to end. The caller has checked the sum of `lengths`. */
export function viewsFromLengths(lengths: usize, count: u32, data: usize, views: usize): void {
  let at = data;
  for (let i: u32 = 0; i < count; i++) {
    const length = load<u32>(lengths + (i << 2));
    storeView(views + (i << 4), at, length);
    at += length;
  }
}

export function viewsOfFixedWidth(data: usize, width: u32, count: u32, views: usize): void {
  for (let i: u32 = 0; i < count; i++) storeView(views + (i << 4), data + i * width, width);
}

/** Only a value with a byte that is not ASCII gets the full check. */
export function viewsAreUtf8(views: usize, count: u32): bool {
  for (let view = views; view < views + (count << 4); view += 16) {
    const start = viewBytes(view);
    const length = viewLength(view);
    let i: u32 = 0;
    while (i + 32 < length && !i8x16.bitmask(v128.or(v128.load(start + i), v128.load(start + i, 16)))) i += 32;
    const high = i8x16.bitmask(v128.load(start + i)) | (i8x16.bitmask(v128.load(start + i, 16)) << 16);
    if (u32(ctz(high)) >= length - i) continue;
    if (validUtf8Length(start + i, length - i) != length - i) return false;
  }
  return true;
}

export function isAsciiSpan(start: usize, length: u32): bool {
  let seen = i8x16.splat(0);
  let i: u32 = 0;
  for (; i + 32 <= length; i += 32) seen = v128.or(seen, v128.or(v128.load(start + i), v128.load(start + i, 16)));
  for (; i < length; i++) seen = v128.or(seen, v128.load8_splat(start + i));
  return i8x16.bitmask(seen) == 0;
}
