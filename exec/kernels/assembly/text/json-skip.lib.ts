// Steps over the tokens of strict JSON. The text must end in a line end, which no token can run past.
import { BACKSLASH, CR, equalTo, jsonSpecials, LF, QUOTE, SPACE, TAB } from './cells.lib';
import { digitAt } from './parse-number.lib';

/** What the `skip` functions give in place of the address after a token. */
export const INVALID: usize = 0;
const DEEPEST: u32 = 32;
export const COMMA: u32 = 0x2c;
const COLON: u32 = 0x3a;
export const OPEN_ARRAY: u32 = 0x5b;
export const CLOSE_ARRAY: u32 = 0x5d;
export const OPEN_OBJECT: u32 = 0x7b;
export const CLOSE_OBJECT: u32 = 0x7d;

/** Line ends count as space before `linesEnd`, which is 0 where a row must keep to its line. */
// @inline
export function skipSpace(at: usize, linesEnd: usize): usize {
  for (let byte: u32 = load<u8>(at); byte <= SPACE; byte = load<u8>(++at)) {
    if (byte != SPACE && byte != TAB && (at >= linesEnd || (byte != LF && byte != CR))) break;
  }
  return at;
}

// @inline
export function skipString(at: usize): usize {
  for (at++; at != INVALID;) {
    const found = jsonSpecials(at);
    at += found == 0 ? 16 : ctz(found);
    if (found == 0) continue;
    if (load<u8>(at) == QUOTE) return at + 1;
    at = skipEscape(at);
  }
  return INVALID;
}

function skipEscape(at: usize): usize {
  if (load<u8>(at) != BACKSLASH) return INVALID;
  const letter: u32 = load<u8>(at, 1);
  const letters = i64x2.splat(0x74726e66622f5c22); // "\/bfnrt
  if (letter != 0x75) return v128.any_true(equalTo(letters, letter)) ? at + 2 : INVALID;
  for (let digit = at + 2; digit < at + 6; digit++) {
    if (digitAt(digit) > 9 && (u32(load<u8>(digit)) | 0x20) - 0x61 > 5) return INVALID;
  }
  return at + 6;
}

// @inline
function skipDigits(at: usize): usize {
  if (digitAt(at) > 9) return INVALID;
  while (digitAt(++at) <= 9);
  return at;
}

// @inline
function skipNumber(at: usize): usize {
  at += usize(load<u8>(at) == 0x2d);
  at = digitAt(at) == 0 ? at + 1 : skipDigits(at);
  if (at != INVALID && load<u8>(at) == 0x2e) at = skipDigits(at + 1);
  if (at == INVALID || (load<u8>(at) | 0x20) != 0x65) return at;
  return skipDigits(at + 1 + usize(load<u8>(at, 1) == 0x2b || load<u8>(at, 1) == 0x2d));
}

// @inline
export function isNested(at: usize): bool {
  return (load<u8>(at) | 0x20) == OPEN_OBJECT;
}

// @inline
export function skipScalar(at: usize): usize {
  const first: u32 = load<u8>(at);
  if (first == QUOTE) return skipString(at);
  if (first <= 0x39) return skipNumber(at);
  if (load<u32>(at) == 0x6c6c756e || load<u32>(at) == 0x65757274) return at + 4; // null, true
  return first == 0x66 && load<u32>(at, 1) == 0x65736c61 ? at + 5 : INVALID; // false
}

export function skipNested(at: usize, linesEnd: usize, depth: u32): usize {
  if (depth > DEEPEST) return INVALID;
  const close: u32 = load<u8>(at) + 2;
  at = skipSpace(at + 1, linesEnd);
  if (load<u8>(at) == close) return at + 1;
  while (true) {
    if (close == CLOSE_OBJECT) at = load<u8>(at) == QUOTE ? skipColon(skipString(at), linesEnd) : INVALID;
    if (at != INVALID) at = isNested(at) ? skipNested(at, linesEnd, depth + 1) : skipScalar(at);
    if (at == INVALID) return INVALID;
    at = skipSpace(at, linesEnd);
    if (load<u8>(at) != COMMA) return load<u8>(at) == close ? at + 1 : INVALID;
    at = skipSpace(at + 1, linesEnd);
  }
}

// @inline
export function skipColon(at: usize, linesEnd: usize): usize {
  if (at == INVALID) return INVALID;
  at = skipSpace(at, linesEnd);
  return load<u8>(at) == COLON ? skipSpace(at + 1, linesEnd) : INVALID;
}
