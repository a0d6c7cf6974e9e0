/** Writes dates and timestamps by a pattern. */
import { civilFromDays, type CivilDate, dayOfYear, quarterOf, weekday } from './calendar.js';
import { type ClockReading, midnightOf, readClock } from './clock.js';
import {
  type OffsetStyle,
  offsetStyle,
  type PatternField,
  type PatternPart,
  readPattern,
  wordsFor,
} from './pattern.js';
import { padNumber } from './print.js';
import { zoneDisplayName } from './zone-names.js';
import { formatOffset, offsetOf, type TimeZone, toLocal, UTC } from './zone.js';

export interface PatternFormatter {
  date(days: number): string;
  /** For a TIMESTAMP_NTZ, pass `UTC`. */
  timestamp(instant: bigint, zone: TimeZone): string;
}

interface Moment {
  readonly instant: bigint;
  readonly zone: TimeZone;
  readonly date: CivilDate;
  readonly clock: ClockReading;
}

type Writer = (moment: Moment) => string;

const MODIFIED_JULIAN_DAY_OF_1970 = 40_587;

/** Fields that can be words count from 1. */
const FIELD_VALUES: Readonly<Record<string, (moment: Moment) => number>> = {
  G: ({ date }) => (date.year > 0 ? 2 : 1),
  u: ({ date }) => date.year,
  y: ({ date }) => (date.year > 0 ? date.year : 1 - date.year),
  Q: ({ date }) => quarterOf(date.month),
  q: ({ date }) => quarterOf(date.month),
  M: ({ date }) => date.month,
  L: ({ date }) => date.month,
  d: ({ date }) => date.day,
  F: ({ date }) => ((date.day - 1) % 7) + 1,
  D: ({ clock }) => dayOfYear(clock.days),
  g: ({ clock }) => clock.days + MODIFIED_JULIAN_DAY_OF_1970,
  E: ({ clock }) => weekday(clock.days) + 1,
  a: ({ clock }) => (clock.hour < 12 ? 1 : 2),
  H: ({ clock }) => clock.hour,
  k: ({ clock }) => clock.hour || 24,
  K: ({ clock }) => clock.hour % 12,
  h: ({ clock }) => clock.hour % 12 || 12,
  m: ({ clock }) => clock.minute,
  s: ({ clock }) => clock.second,
};

/** Throws if the pattern is not one. Compile once and keep the result. */
export function compileFormatter(pattern: string): PatternFormatter {
  const write = sequenceWriter(readPattern(pattern, 'format'));
  function timestamp(instant: bigint, zone: TimeZone): string {
    const clock = readClock(toLocal(instant, zone));
    return write({ instant, zone, clock, date: civilFromDays(clock.days) });
  }
  return { timestamp, date: (days) => timestamp(midnightOf(days), UTC) };
}

function sequenceWriter(parts: readonly PatternPart[]): Writer {
  const writers = parts.map((part): Writer => {
    if (part.kind === 'text') return () => part.text;
    return part.kind === 'optional' ? sequenceWriter(part.parts) : fieldWriter(part);
  });
  return (moment) => {
    let text = '';
    for (const write of writers) text += write(moment);
    return text;
  };
}

function fieldWriter(field: PatternField): Writer {
  const { letter, count } = field;
  const style = offsetStyle(field);
  if (style) return ({ instant, zone }) => writeOffset(offsetOf(instant, zone), style);
  if (letter === 'V') return ({ zone }) => zone.id;
  if (letter === 'z' || letter === 'v') {
    const length = count === 4 ? 'long' : 'short';
    return ({ instant, zone }) => zoneDisplayName(zone, instant, letter === 'v' ? `${length}Generic` : length);
  }
  if (letter === 'S') return ({ clock }) => padNumber(clock.micro, 6).padEnd(count, '0').slice(0, count);
  const valueOf = FIELD_VALUES[letter];
  const words = wordsFor(field);
  if (words) return (moment) => words[valueOf(moment) - 1];
  if (letter === 'u' || letter === 'y') return (moment) => writeYear(valueOf(moment), count);
  return (moment) => {
    const value = valueOf(moment);
    return value < 0 ? `-${padNumber(-value, count)}` : padNumber(value, count);
  };
}

function writeYear(year: number, count: number): string {
  if (count === 2) return padNumber(Math.abs(year) % 100, 2);
  const digits = padNumber(Math.abs(year), count);
  if (year < 0) return `-${digits}`;
  return count >= 4 && digits.length > count ? `+${digits}` : digits;
}

function writeOffset(offset: number, style: OffsetStyle): string {
  if (offset === 0) return style.kind === 'gmt' ? 'GMT' : style.zero;
  const full = formatOffset(offset);
  if (style.kind === 'gmt') return `GMT${style.padded ? full : full.replace(/^(.)0/, '$1').replace(/:00$/, '')}`;
  const [hours, minutes, seconds] = full.split(':');
  const parts = [hours];
  if (style.needsMinutes || minutes !== '00') parts.push(minutes);
  if (style.allowsSeconds && seconds) parts.push(seconds);
  return parts.join(style.separator);
}
