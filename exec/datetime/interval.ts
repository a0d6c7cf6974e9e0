/** The three kinds of interval, and reading them from text as CAST does. */
import { TsqlError } from '../../planner/errors.js';
import {
  type DayTimeIntervalType,
  type DayTimeUnit,
  formatType,
  type YearMonthIntervalType,
} from '../../planner/types.js';
import { fitsInt } from './calendar.js';
import { fitsLong, fractionToMicros, MICROS_PER } from './clock.js';
import { trimBlanks } from './parse.js';

export type CalendarInterval = readonly [months: number, days: number, micros: bigint];

type AnsiIntervalType = YearMonthIntervalType | DayTimeIntervalType;

const DAY_TIME_UNITS: readonly DayTimeUnit[] = ['day', 'hour', 'minute', 'second'];

export function unitsOf({ from, to }: DayTimeIntervalType): DayTimeUnit[] {
  return DAY_TIME_UNITS.slice(DAY_TIME_UNITS.indexOf(from), DAY_TIME_UNITS.indexOf(to) + 1);
}

/** Reads `1-2` or `INTERVAL '1-2' YEAR TO MONTH`. Bad text throws, with ANSI mode on or off. */
export function parseYearMonthInterval(text: string, type: YearMonthIntervalType): number {
  const { sign, body } = unwrapLiteral(text, type);
  const match = (type.from === type.to ? /^(\d+)$/ : /^(\d+)-(\d+)$/).exec(body);
  if (!match) throw badInterval(text, type, 'its fields do not match');
  const extraMonths = Number(match[2] ?? 0);
  const months = sign * (Number(match[1]) * (type.from === 'year' ? 12 : 1) + extraMonths);
  if (extraMonths > 11 || !fitsInt(months)) throw badInterval(text, type, 'a field is out of range');
  return months | 0;
}

/** Reads `1 02:03` or `INTERVAL '1 02:03' DAY TO MINUTE`. Bad text throws, with ANSI mode on or off. */
export function parseDayTimeInterval(text: string, type: DayTimeIntervalType): bigint {
  const { sign, body } = unwrapLiteral(text, type);
  const [first, ...others] = unitsOf(type);
  const match = /^(\d+)(?: (\d\d?))?(?::(\d\d?))?(?::(\d\d?))?(?:\.(\d{1,9}))?$/.exec(body);
  const amounts = match?.slice(2, 5).filter(Boolean) ?? [];
  const hasSpace = first === 'day' && others.length > 0;
  if (
    !match ||
    amounts.length !== others.length ||
    body.includes(' ') !== hasSpace ||
    (match[5] && type.to !== 'second')
  ) {
    throw badInterval(text, type, 'its fields do not match');
  }
  let size = BigInt(match[1]) * MICROS_PER[first] + BigInt(fractionToMicros(match[5]));
  for (const [index, unit] of others.entries()) {
    if (Number(amounts[index]) > (unit === 'hour' ? 23 : 59))
      throw badInterval(text, type, `the ${unit} is out of range`);
    size += BigInt(amounts[index]) * MICROS_PER[unit];
  }
  const micros = BigInt(sign) * size;
  if (!fitsLong(micros)) throw badInterval(text, type, 'it is too long');
  return micros;
}

function unwrapLiteral(text: string, type: AnsiIntervalType): { sign: number; body: string } {
  const trimmed = trimBlanks(text);
  const literal = /^interval\s+([+-]?)'([^']*)'(\s.+)$/is.exec(trimmed);
  if (literal && `interval${literal[3].toLowerCase().replace(/\s+/g, ' ')}` !== formatType(type)) {
    throw badInterval(text, type, 'it names other units');
  }
  const signed = literal ? literal[2] : trimmed;
  return { sign: (literal?.[1] === '-') === signed.startsWith('-') ? 1 : -1, body: signed.replace(/^[+-]/, '') };
}

function badInterval(text: string, type: AnsiIntervalType, reason: string): TsqlError {
  return new TsqlError('INVALID_INTERVAL_FORMAT', {
    message: `'${text}' is not an ${formatType(type).toUpperCase()}: ${reason}.`,
    hint: `Write the type's fields as in ${type.kind === 'yearMonthInterval' ? "'1-11'" : "'1 23:59:59.5'"}.`,
  });
}

const UNIT_SIZES: Readonly<Record<string, CalendarInterval>> = {
  year: [12, 0, 0n],
  month: [1, 0, 0n],
  week: [0, 7, 0n],
  day: [0, 1, 0n],
  hour: [0, 0, MICROS_PER.hour],
  minute: [0, 0, MICROS_PER.minute],
  second: [0, 0, MICROS_PER.second],
  millisecond: [0, 0, 1000n],
  microsecond: [0, 0, 1n],
};

/** Reads `1 year -2 days 3.5 seconds`, with or without `interval` first. Bad text gives undefined. */
export function parseCalendarInterval(text: string): CalendarInterval | undefined {
  const terms = trimBlanks(text)
    .toLowerCase()
    .replace(/^interval\s+/, '');
  const term = /([+-]?)\s*(?=\.?\d)(\d*)(?:\.(\d{0,9}))?\s+([a-z]+?)s?(?:\s+|$)/y;
  let [months, days, micros] = [0, 0, 0n];
  do {
    const match = term.exec(terms);
    if (!match || !Object.hasOwn(UNIT_SIZES, match[4])) return undefined;
    const [, sign, whole, fraction, unit] = match;
    if (unit !== 'second' && fraction) return undefined;
    const direction = sign === '-' ? -1n : 1n;
    const amount = direction * BigInt(whole);
    const size = UNIT_SIZES[unit];
    months += Number(amount) * size[0];
    days += Number(amount) * size[1];
    micros += amount * size[2] + direction * BigInt(fractionToMicros(fraction));
    if (!fitsInt(months) || !fitsInt(days) || !fitsLong(micros)) return undefined;
  } while (term.lastIndex < terms.length);
  return [months, days, micros];
}
