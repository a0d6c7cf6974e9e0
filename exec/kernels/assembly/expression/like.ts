// LIKE. A pattern is its UTF-8 bytes with the escapes resolved, and with two bytes that UTF-8 never uses as wildcards.
import { firstDifference, INLINE_BYTES, storeView, viewBytes, viewLength } from '../views.lib';
import { nextCharacter } from './characters.lib';
import { decline } from './declined.lib';

const ANY_CHARACTER: u8 = 0xfe;
const ANY_TEXT: u8 = 0xff;
const PERCENT: u8 = 0x25;
const UNDERSCORE: u8 = 0x5f;

/** The first place from `at` that has the byte `first`, and `second` that far behind it; or at least `end`. */
// @inline
function findPair(at: usize, end: usize, first: u8, second: u8, distance: usize): usize {
  for (; at < end; at += 16) {
    const firsts = i8x16.eq(v128.load(at), i8x16.splat(first));
    const found = i8x16.bitmask(v128.and(firsts, i8x16.eq(v128.load(at + distance), i8x16.splat(second))));
    if (found) return at + ctz(found);
  }
  return at;
}

/** Skips text at which the pattern, which begins with a plain byte or ANY_CHARACTER, cannot begin to match. */
// @inline
function nextCandidate(at: usize, end: usize, pattern: usize, patternEnd: usize): usize {
  if (load<u8>(pattern) >= ANY_CHARACTER) return at;
  const distance = usize(pattern + 1 < patternEnd && load<u8>(pattern, 1) < ANY_CHARACTER);
  return findPair(at, end, load<u8>(pattern), load<u8>(pattern + distance), distance);
}

/** After a mismatch, only the latest ANY_TEXT need take more text. So the time is at most text × pattern. */
// @inline
function isLike(at: usize, end: usize, pattern: usize, patternEnd: usize): bool {
  let retryPattern: usize = 0;
  let retryAt = at;
  while (at < end || pattern < patternEnd) {
    const wanted = load<u8>(pattern);
    if (pattern < patternEnd && wanted == ANY_TEXT) {
      if (++pattern == patternEnd) return true;
      retryPattern = pattern;
      retryAt = at = nextCandidate(at, end, pattern, patternEnd);
    } else if (at >= end) {
      return false;
    } else if (pattern < patternEnd && (wanted == load<u8>(at) || wanted == ANY_CHARACTER)) {
      at = wanted == ANY_CHARACTER ? nextCharacter(at, end) : at + 1;
      pattern++;
    } else if (retryPattern) {
      pattern = retryPattern;
      retryAt = at = nextCandidate(nextCharacter(retryAt, end), end, pattern, patternEnd);
    } else {
      return false;
    }
  }
  return true;
}

export function matchLike(
  texts: usize,
  textStep: usize,
  patterns: usize,
  patternStep: usize,
  count: u32,
  out: usize,
): void {
  for (let i: usize = 0; i < count; i++, texts += textStep, patterns += patternStep) {
    const text = viewBytes(texts);
    const pattern = viewBytes(patterns);
    store<u8>(out + i, u8(isLike(text, text + viewLength(texts), pattern, pattern + viewLength(patterns))));
  }
}

// @inline
function standsAt(at: usize, part: usize): bool {
  return firstDifference(at, viewBytes(part), viewLength(part)) >= viewLength(part);
}

export function matchStarts(
  texts: usize,
  textStep: usize,
  parts: usize,
  partStep: usize,
  count: u32,
  out: usize,
): void {
  for (let i: usize = 0; i < count; i++, texts += textStep, parts += partStep) {
    store<u8>(out + i, u8(viewLength(parts) <= viewLength(texts) && standsAt(viewBytes(texts), parts)));
  }
}

export function matchEnds(texts: usize, textStep: usize, parts: usize, partStep: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++, texts += textStep, parts += partStep) {
    const spare = i32(viewLength(texts) - viewLength(parts));
    store<u8>(out + i, u8(spare >= 0 && standsAt(viewBytes(texts) + spare, parts)));
  }
}

// @inline
function containsPart(text: usize, part: usize): bool {
  const length = viewLength(part);
  if (length == 0 || length > viewLength(text)) return length == 0;
  const first = load<u8>(viewBytes(part));
  const last = load<u8>(viewBytes(part) + length - 1);
  const end = viewBytes(text) + viewLength(text) - length + 1;
  for (let at = viewBytes(text); (at = findPair(at, end, first, last, length - 1)) < end; at++) {
    if (standsAt(at, part)) return true;
  }
  return false;
}

export function matchAnywhere(
  texts: usize,
  textStep: usize,
  parts: usize,
  partStep: usize,
  count: u32,
  out: usize,
): void {
  for (let i: usize = 0; i < count; i++, texts += textStep, parts += partStep) {
    store<u8>(out + i, u8(containsPart(texts, parts)));
  }
}

/** Declines the patterns that hold `escape` or are not ASCII. `text` needs room for the long ones. */
export function encodeLikePatterns(
  escape: u32,
  text: usize,
  views: usize,
  count: u32,
  out: usize,
  declined: usize,
): u32 {
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i++, views += 16) {
    let length: u32 = 0;
    let isPlain = true;
    for (let at = viewBytes(views), end = at + viewLength(views); at < end; at++) {
      const byte = load<u8>(at);
      if (byte == escape || byte >= 0x80) isPlain = false;
      if (byte == PERCENT && length > 0 && load<u8>(at - 1) == PERCENT) continue;
      store<u8>(text + length++, byte == PERCENT ? ANY_TEXT : byte == UNDERSCORE ? ANY_CHARACTER : byte);
    }
    if (!isPlain) total = decline(declined, total, i);
    storeView(out + (i << 4), text, length);
    if (length > INLINE_BYTES) text += length;
  }
  return total;
}
