// get_json_object, for a path of keys in strict JSON. The conventions are those of expression/declined.lib.ts.
import { decline } from '../expression/declined.lib';
import { BACKSLASH, findEither, LF, QUOTE } from '../text/cells.lib';
import {
  COMMA,
  INVALID,
  isNested,
  OPEN_OBJECT,
  skipColon,
  skipNested,
  skipScalar,
  skipSpace,
  skipString,
} from '../text/json-skip.lib';
import { digitAt } from '../text/parse-number.lib';
import { copyRoughly, firstDifference, storeView, viewBytes, viewLength } from '../views.lib';

/** In place of an address, as is INVALID. */
const ABSENT: usize = 1;
const MINUS: u32 = 0x2d;

// @inline
function hasEscape(at: usize, end: usize): bool {
  return findEither(at, end, BACKSLASH, BACKSLASH) < end;
}

/** Where the value of a member of valid JSON starts. INVALID if the key is repeated, or may be spelt with an escape. */
function findMember(at: usize, end: usize, key: usize): usize {
  if (load<u8>(at) != OPEN_OBJECT) return ABSENT;
  const length = viewLength(key);
  let found = ABSENT;
  for (at = skipSpace(at + 1, end); load<u8>(at) == QUOTE; at = skipSpace(at + 1, end)) {
    const nameEnd = skipString(at);
    const value = skipColon(nameEnd, end);
    if (hasEscape(at, nameEnd)) return INVALID;
    if (nameEnd - at == length + 2 && firstDifference(at + 1, viewBytes(key), length) >= length) {
      if (found != ABSENT) return INVALID;
      found = value;
    }
    at = skipSpace(isNested(value) ? skipNested(value, end, 1) : skipScalar(value), end);
    if (load<u8>(at) != COMMA) break;
  }
  return found;
}

/** Stores a value that Spark would write as it stands: a string without escapes, an integer or a boolean. */
// @inline
function storeIfPlain(view: usize, at: usize): bool {
  if (isNested(at)) return false;
  const first: u32 = load<u8>(at);
  const end = skipScalar(at);
  const quotes = u32(first == QUOTE);
  storeView(view, at + quotes, u32(end - at) - 2 * quotes);
  if (quotes) return !hasEscape(at, end);
  if (first > 0x39) return true;
  let digit = at + u32(first == MINUS);
  if (first == MINUS && digitAt(digit) == 0) return false;
  while (digitAt(digit) <= 9) digit++;
  return digit == end;
}

/** Clears `found` where the result is NULL. `text` needs room for every string, and a byte more for each. */
export function lookUpJson(
  keys: usize,
  keyCount: u32,
  text: usize,
  found: usize,
  views: usize,
  count: u32,
  out: usize,
  declined: usize,
): u32 {
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i++, views += 16, out += 16) {
    const end = text + viewLength(views);
    copyRoughly(viewBytes(views), viewLength(views), text);
    store<u8>(end, LF);
    let at = skipSpace(text, end);
    if (load<u8>(at) != OPEN_OBJECT || skipNested(at, end, 1) == INVALID) at = INVALID;
    for (let key: u32 = 0; key < keyCount && at > ABSENT; key++) at = findMember(at, end, keys + (key << 4));
    const isNull = at == ABSENT || (at != INVALID && load<u8>(at) == 0x6e);
    store<u8>(found + i, u8(!isNull));
    v128.store(out, i8x16.splat(0));
    if (!isNull && (at == INVALID || !storeIfPlain(out, at))) total = decline(declined, total, i);
    text = end + 1;
  }
  return total;
}
