// The commonest string functions. A part of a long string is a view of the same bytes.
import { copyRoughly, INLINE_BYTES, storeView, viewBytes, viewLength } from '../views.lib';
import { countCharacters, isAscii, skipCharacters } from './characters.lib';
import { decline } from './declined.lib';

const SPACE: u8 = 0x20;
const UPPER_A: u8 = 0x41;
const LOWER_A: u8 = 0x61;
const CASE_BIT: u8 = 0x20;

export function textLengths(inBytes: bool, views: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++, views += 16) {
    const at = viewBytes(views);
    store<u32>(out + (i << 2), inBytes ? viewLength(views) : countCharacters(at, at + viewLength(views)));
  }
}

/** Positions count from 1, or back from the end if negative. Position 0 is taken as 1. */
export function substrings(
  inBytes: bool,
  views: usize,
  positions: usize,
  positionStep: usize,
  lengths: usize,
  lengthStep: usize,
  count: u32,
  out: usize,
): void {
  for (let i: usize = 0; i < count; i++, views += 16, positions += positionStep, lengths += lengthStep) {
    const at = viewBytes(views);
    const end = at + viewLength(views);
    const position = i64(load<i32>(positions));
    const first =
      position >= 0 ? max(position - 1, 0) : position + i64(inBytes ? u32(end - at) : countCharacters(at, end));
    const skipped = usize(max(first, 0));
    const wanted = usize(max(min(first, 0) + load<i32>(lengths), 0));
    const from = inBytes ? at + min(skipped, end - at) : skipCharacters(at, end, skipped);
    const to = inBytes ? from + min(wanted, end - from) : skipCharacters(from, end, wanted);
    storeView(out + (i << 4), from, u32(to - from));
  }
}

export function trimSpaces(leading: bool, trailing: bool, views: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++, views += 16) {
    let at = viewBytes(views);
    let end = at + viewLength(views);
    while (leading && at < end && load<u8>(at) == SPACE) at++;
    while (trailing && at < end && load<u8>(end - 1) == SPACE) end--;
    storeView(out + (i << 4), at, u32(end - at));
  }
}

// exec/functions/core/letter-case.ts has the same numbers.
const enum LetterCase {
  Upper,
  Lower,
  Capitalized,
}

/** Declines all but ASCII. `text` needs room for the long strings. */
export function changeLetterCase(
  letterCase: u32,
  text: usize,
  views: usize,
  count: u32,
  out: usize,
  declined: usize,
): u32 {
  const firstToChange = i8x16.splat(letterCase == LetterCase.Upper ? LOWER_A : UPPER_A);
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i++, views += 16) {
    const at = viewBytes(views);
    const length = viewLength(views);
    if (!isAscii(at, at + length)) total = decline(declined, total, i);
    for (let j: usize = 0; j < length; j += 16) {
      const letters = v128.load(at + j);
      const changing = i8x16.lt_u(i8x16.sub(letters, firstToChange), i8x16.splat(26));
      v128.store(text + j, v128.xor(letters, v128.and(changing, i8x16.splat(CASE_BIT))));
    }
    if (letterCase == LetterCase.Capitalized) capitalizeWords(text, text + length);
    storeView(out + (i << 4), text, length);
    if (length > INLINE_BYTES) text += length;
  }
  return total;
}

// @inline
function capitalizeWords(at: usize, end: usize): void {
  for (let previous = SPACE; at < end; previous = load<u8>(at++)) {
    if (previous == SPACE && u8(load<u8>(at) - LOWER_A) < 26) store<u8>(at, load<u8>(at) ^ CASE_BIT);
  }
}

/** `operands` lists an address and a step for each part. */
export function concatenatedBytes(operands: usize, parts: u32, count: u32): f64 {
  let total: u64 = 0;
  for (let part = operands; part < operands + (parts << 3); part += 8) {
    for (let i: u32 = 0; i < count; i++) total += viewLength(load<u32>(part) + i * load<u32>(part, 4));
  }
  return f64(total);
}

/** `text` needs the room that `concatenatedBytes` gives. */
export function concatenate(operands: usize, parts: u32, count: u32, text: usize, out: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    const start = text;
    for (let part = operands; part < operands + (parts << 3); part += 8) {
      const view = load<u32>(part) + i * load<u32>(part, 4);
      copyRoughly(viewBytes(view), viewLength(view), text);
      text += viewLength(view);
    }
    storeView(out + (i << 4), start, u32(text - start));
  }
}
