// Reads ISO dates and timestamps of the years 1 to 9999 from the bytes `[at, end)`. Other spellings are declined.
import { digitAt, nonDigits, pairsOf, ZEROS } from './parse-number.lib';
import { integerPowerOfTen } from './powers.lib';

/** Two digits, or a number so large that every range check fails. */
// @inline
function pairAt(at: usize): u32 {
  const tens = digitAt(at);
  const units = digitAt(at + 1);
  return max(tens, units) > 9 ? 10_000 : tens * 10 + units;
}

// @inline
function daysInMonth(year: u32, month: u32): u32 {
  if (month != 2) return 30 + ((month + (month >> 3)) & 1);
  return 28 + u32(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
}

/** Stores `yyyy-MM-dd` as i32 days since 1970. */
// @inline
export function parseDate(at: usize, end: usize, out: usize): bool {
  if (end - at != 10 || load<u8>(at, 4) != 0x2d || load<u8>(at, 7) != 0x2d) return false;
  const digits = (u64(load<u32>(at)) | (u64(load<u16>(at, 5)) << 32) | (u64(load<u16>(at, 8)) << 48)) ^ ZEROS;
  if (nonDigits(digits) != 0) return false;
  const pairs = pairsOf(digits);
  const year = u32(pairs & 0xff) * 100 + (u32(pairs) >> 16);
  const month = u32(pairs >> 32) & 0xff;
  const day = u32(pairs >> 48);
  if (year - 1 >= 9999 || month - 1 >= 12) return false;
  if (day - 1 >= 28 && day - 1 >= daysInMonth(year, month)) return false;
  // Years that begin in March have the leap day last.
  const isEarly = u32(month <= 2);
  const years = year - isEarly;
  const dayOfYear = (153 * (month + 12 * isEarly - 3) + 2) / 5 + day - 1;
  store<i32>(out, years * 365 + years / 4 - years / 100 + years / 400 + dayOfYear - 719_468);
  return true;
}

export const NO_TIMESTAMP: u32 = 0;
/** No zone was given: the wall-clock time was stored as if it were UTC. */
export const LOCAL_TIME: u32 = 1;
/** A zone was given and applied. */
export const INSTANT: u32 = 2;

/** Stores `yyyy-MM-dd[(T| )HH:mm[:ss[.ffffff]][Z|±HH[:mm]]]` as i64 microseconds since 1970. */
export function parseTimestamp(at: usize, end: usize, out: usize): u32 {
  if (end - at < 10 || !parseDate(at, at + 10, out)) return NO_TIMESTAMP;
  let micros = i64(load<i32>(out)) * 86_400_000_000;
  at += 10;
  if (at < end) {
    if (end - at < 6 || (load<u8>(at) != 0x54 && load<u8>(at) != 0x20) || load<u8>(at, 3) != 0x3a) return NO_TIMESTAMP;
    if (pairAt(at + 1) > 23 || pairAt(at + 4) > 59) return NO_TIMESTAMP;
    micros += i64(pairAt(at + 1) * 60 + pairAt(at + 4)) * 60_000_000;
    at += 6;
    if (at < end) {
      if (end - at < 3 || load<u8>(at) != 0x3a || pairAt(at + 1) > 59) return NO_TIMESTAMP;
      micros += i64(pairAt(at + 1)) * 1_000_000;
      at += 3;
    }
    if (at + 1 < end && load<u8>(at) == 0x2e && digitAt(at + 1) <= 9) {
      const first = ++at;
      let fraction: u32 = 0;
      for (; at < end && at < first + 6 && digitAt(at) <= 9; at++) fraction = fraction * 10 + digitAt(at);
      micros += i64(fraction) * integerPowerOfTen(6 - i32(at - first));
    }
  }
  store<i64>(out, micros);
  return at == end ? LOCAL_TIME : applyZone(at, end, out);
}

function applyZone(at: usize, end: usize, out: usize): u32 {
  const sign = load<u8>(at);
  if (end - at == 1) return sign == 0x5a ? INSTANT : NO_TIMESTAMP;
  const hasMinutes = end - at == 6 && load<u8>(at, 3) == 0x3a;
  if ((sign != 0x2b && sign != 0x2d) || (end - at != 3 && !hasMinutes)) return NO_TIMESTAMP;
  const minutes = hasMinutes ? pairAt(at + 4) : 0;
  if (pairAt(at + 1) > 17 || minutes > 59) return NO_TIMESTAMP;
  const offset = i64(pairAt(at + 1) * 60 + minutes) * 60_000_000;
  store<i64>(out, load<i64>(out) + (sign == 0x2d ? offset : -offset));
  return INSTANT;
}
