/** Dates and timestamps from text, as CAST reads them. Text that is not one gives undefined. */
import { daysFromCivil, fitsInt, isValidDate } from './calendar.js';
import { fitsLong, fractionToMicros, microsOf, midnightOf } from './clock.js';
import { findZone, timestampToDate, type TimeZone, toInstant } from './zone.js';

const DATE = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T].*)?)?)?$/s;
const DATE_THEN_TIME = /^([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](.*))?)?)?$/s;
const TIME_THEN_ZONE = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?(\D.*)?)?)?$/s;

/** What a timestamp's text says, before any default applies. */
export interface TimestampText {
  /** Undefined when the text is a time alone. */
  readonly days: number | undefined;
  readonly microOfDay: bigint;
  readonly zone: TimeZone | undefined;
}

/** Drops spaces and control characters from both ends. */
export function trimBlanks(text: string): string {
  const isBlank = (at: number): boolean => text.charCodeAt(at) <= 0x20 || text.charCodeAt(at) === 0x7f;
  let start = 0;
  let end = text.length;
  while (start < end && isBlank(start)) start++;
  while (end > start && isBlank(end - 1)) end--;
  return text.slice(start, end);
}

/** Reads `2024`, `2024-3` or `2024-03-01`. After a whole date, anything may follow a space or a `T`. */
export function parseDate(text: string): number | undefined {
  const match = DATE.exec(trimBlanks(text));
  const days = match ? daysIn(match) : undefined;
  return days !== undefined && fitsInt(days) ? days : undefined;
}

function daysIn(match: RegExpExecArray): number | undefined {
  const year = Number(match[1]);
  const month = Number(match[2] ?? 1);
  const day = Number(match[3] ?? 1);
  return isValidDate(year, month, day) ? daysFromCivil(year, month, day) : undefined;
}

function splitTimestamp(text: string): TimestampText | undefined {
  const trimmed = trimBlanks(text);
  const match = DATE_THEN_TIME.exec(trimmed);
  if (!match) {
    if (text.startsWith('T')) return withTime(undefined, trimmed.slice(1));
    return trimmed.includes(':') ? withTime(undefined, trimmed) : undefined;
  }
  const days = daysIn(match);
  if (days === undefined) return undefined;
  return match[4] === undefined ? { days, microOfDay: 0n, zone: undefined } : withTime(days, match[4]);
}

function withTime(days: number | undefined, text: string): TimestampText | undefined {
  const match = TIME_THEN_ZONE.exec(text);
  if (!match) return undefined;
  const hour = Number(match[1]);
  const minute = Number(match[2] ?? 0);
  const second = Number(match[3] ?? 0);
  const zone = match[5] === undefined ? undefined : findZone(trimBlanks(match[5]));
  if (hour > 23 || minute > 59 || second > 59 || (match[5] !== undefined && !zone)) return undefined;
  return { days, microOfDay: microsOf({ days: 0, hour, minute, second, micro: fractionToMicros(match[4]) }), zone };
}

/** `sessionZone` applies unless the text names a zone. A time alone is taken to be today's. */
export function parseTimestamp(text: string, sessionZone: TimeZone): bigint | undefined {
  const parts = splitTimestamp(text);
  if (!parts) return undefined;
  const zone = parts.zone ?? sessionZone;
  const days = parts.days ?? timestampToDate(BigInt(Date.now()) * 1000n, zone);
  const instant = toInstant(midnightOf(days) + parts.microOfDay, zone);
  return fitsLong(instant) ? instant : undefined;
}

/** A zone in the text is checked, then ignored. */
export function parseTimestampNtz(text: string): bigint | undefined {
  const parts = splitTimestamp(text);
  if (parts?.days === undefined) return undefined;
  const local = midnightOf(parts.days) + parts.microOfDay;
  return fitsLong(local) ? local : undefined;
}
