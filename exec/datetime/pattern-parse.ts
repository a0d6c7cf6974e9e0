/** Reads dates and timestamps by a pattern. Fields that the pattern lacks are those of 1970-01-01 00:00:00. */
import { civilFromDays, daysFromCivil, fitsInt, isValidDate } from './calendar.js';
import { fitsLong, microsOf } from './clock.js';
import { type Scan, sequenceScanner } from './pattern-scan.js';
import { readPattern } from './pattern.js';
import { type TimeZone, toInstant } from './zone.js';

/** Each gives undefined for text that does not match the whole pattern, or that names no real day or time. */
export interface PatternParser {
  date(text: string): number | undefined;
  /** `sessionZone` applies unless the text names a zone. */
  timestamp(text: string, sessionZone: TimeZone): bigint | undefined;
  /** A zone in the text is ignored. */
  timestampNtz(text: string): bigint | undefined;
}

type Fields = Scan['fields'];

/** Throws if the pattern is not one. Compile once and keep the result. */
export function compileParser(pattern: string): PatternParser {
  const scanner = sequenceScanner(readPattern(pattern, 'parse'));
  function read(text: string): { days: number; local: bigint; zone?: TimeZone } | undefined {
    const scan: Scan = { text, at: 0, fields: {}, zone: undefined, offset: undefined };
    if (!scanner(scan) || scan.at < text.length) return undefined;
    const days = resolveDate(scan.fields);
    const hour = resolveHour(scan.fields);
    const { m: minute = 0, s: second = 0, S: micro = 0 } = scan.fields;
    if (days === undefined || hour === undefined || !fitsInt(days) || !within(minute, 0, 59) || !within(second, 0, 59))
      return undefined;
    return { days, local: microsOf({ days, hour, minute, second, micro }), zone: scan.zone ?? scan.offset };
  }
  const ifFits = (micros: bigint | undefined): bigint | undefined =>
    micros !== undefined && fitsLong(micros) ? micros : undefined;
  return {
    date: (text) => read(text)?.days,
    timestampNtz: (text) => ifFits(read(text)?.local),
    timestamp(text, sessionZone) {
      const found = read(text);
      return ifFits(found && toInstant(found.local, found.zone ?? sessionZone));
    },
  };
}

function within(value: number | undefined, least: number, most: number): boolean {
  return value === undefined || (value >= least && value <= most);
}

function agree(a: number | undefined, b: number | undefined): boolean {
  return a === undefined || b === undefined || a === b;
}

function resolveDate({
  u: signedYear,
  y: yearOfEra,
  G: era,
  M: month,
  d: day,
  D: dayOfYear,
}: Fields): number | undefined {
  if (!within(yearOfEra, 1, Infinity)) return undefined;
  const yearInEra = yearOfEra === undefined || era === undefined ? undefined : era === 1 ? 1 - yearOfEra : yearOfEra;
  const year = signedYear ?? yearInEra ?? 1970;
  if (dayOfYear === undefined) {
    return isValidDate(year, month ?? 1, day ?? 1) ? daysFromCivil(year, month ?? 1, day ?? 1) : undefined;
  }
  const days = daysFromCivil(year, 1, dayOfYear);
  const date = civilFromDays(days);
  return date.year === year && agree(date.month, month) && agree(date.day, day) ? days : undefined;
}

function resolveHour({ H, k, K, h, a }: Fields): number | undefined {
  if (!within(H, 0, 23) || !within(k, 1, 24) || !within(K, 0, 11) || !within(h, 1, 12)) return undefined;
  const ofDay = k === undefined ? H : k % 24;
  const ofHalfDay = h === undefined ? K : h % 12;
  const hour = ofDay ?? (ofHalfDay ?? 0) + (a === 2 ? 12 : 0);
  return agree(H, hour) && agree(K, hour % 12) && agree(ofHalfDay, hour % 12) && agree(a, hour < 12 ? 1 : 2)
    ? hour
    : undefined;
}
