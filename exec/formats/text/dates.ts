/** The spellings of dates and times that people and spreadsheets use. */
import { isValidDate } from '../../datetime/calendar.js';
import type { DateOrder } from './column.js';

export interface Moment {
  /** As CAST reads it. */
  readonly iso: string;
  readonly hasTime: boolean;
  /** Whether day and month were told apart only by the order given. */
  readonly usedOrder: boolean;
}

interface DateParts {
  readonly year: string;
  readonly month: string | number;
  readonly day: string;
  readonly rest: string;
  readonly usedOrder?: boolean;
}

const SHORTEST_DATE = '1/1/2000'.length;
const MONTHS = 'january february march april may june july august september october november december';

function monthNamed(name: string): number {
  const wanted = name.toLowerCase();
  return MONTHS.split(' ').findIndex((month) => month.startsWith(wanted)) + 1;
}

/** Years must have four digits: a century cannot be guessed. */
function splitDate(text: string, order: DateOrder | undefined): DateParts | undefined {
  let match = /^(\d{4})(?:([-/])(\d\d?)\2(\d\d?)|\.(\d\d)\.(\d\d))(.*)$/.exec(text);
  if (match) return { year: match[1], month: match[3] ?? match[5], day: match[4] ?? match[6], rest: match[7] };
  match = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})(.*)$/.exec(text);
  if (match) {
    const [day, month] = order === 'dayFirst' ? [match[1], match[3]] : [match[3], match[1]];
    return order && { year: match[4], month, day, rest: match[5], usedOrder: true };
  }
  match = /^(\d\d?)[- ]([a-z]{3,9})[- ](\d{4})(.*)$/i.exec(text);
  if (match) return { year: match[3], month: monthNamed(match[2]), day: match[1], rest: match[4] };
  match = /^([a-z]{3,9})\.? (\d\d?),? (\d{4})(.*)$/i.exec(text);
  return match ? { year: match[3], month: monthNamed(match[1]), day: match[2], rest: match[4] } : undefined;
}

/** Digits finer than a microsecond would be lost, so only zeros may stand there. */
function isoTime(text: string): string | undefined {
  const match =
    /^(?:T|,? )(\d\d?)(:[0-5]\d)(:[0-5]\d(?:\.\d{1,6}0{0,3})?)?(?: ?([ap])m)? ?(Z|UTC|[+-](?:0\d|1[0-7])(?::?[0-5]\d)?)?$/i.exec(
      text,
    );
  if (!match) return undefined;
  const [, hours, minutes, seconds = ':00', half, zone = ''] = match as (string | undefined)[];
  if (Number(hours) > (half ? 12 : 23)) return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hours;
  return ` ${hour}${minutes}${seconds}${zone.toUpperCase()}`;
}

export function readMoment(text: string, order: DateOrder | undefined): Moment | undefined {
  const parts = text.length >= SHORTEST_DATE && /\d{4}/.test(text) ? splitDate(text, order) : undefined;
  if (!parts) return undefined;
  const { year, month, day, rest, usedOrder = false } = parts;
  const time = rest === '' ? '' : isoTime(rest);
  if (time === undefined || !isValidDate(Number(year), Number(month), Number(day))) return undefined;
  return { iso: `${year}-${month}-${day}${time}`, hasTime: time !== '', usedOrder };
}
