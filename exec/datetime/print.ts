/** Dates, timestamps and intervals as text, as CAST writes them. */
import {
  type DayTimeIntervalType,
  type DayTimeUnit,
  formatType,
  type YearMonthIntervalType,
} from '../../planner/types.js';
import { civilFromDays } from './calendar.js';
import { MICROS_PER, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND, readClock } from './clock.js';
import { type CalendarInterval, unitsOf } from './interval.js';
import { type TimeZone, toLocal } from './zone.js';

export function padNumber(value: number | bigint, width: number): string {
  return String(value).padStart(width, '0');
}

/** `.25` for 250,000 microseconds, and nothing for none. */
function fraction(micro: number | bigint): string {
  return micro ? `.${padNumber(micro, 6).replace(/0+$/, '')}` : '';
}

export function printDate(days: number): string {
  const { year, month, day } = civilFromDays(days);
  const sign = year < 0 ? '-' : year > 9999 ? '+' : '';
  return `${sign}${padNumber(Math.abs(year), 4)}-${padNumber(month, 2)}-${padNumber(day, 2)}`;
}

export function printTimestampNtz(local: bigint): string {
  const { days, hour, minute, second, micro } = readClock(local);
  return `${printDate(days)} ${padNumber(hour, 2)}:${padNumber(minute, 2)}:${padNumber(second, 2)}${fraction(micro)}`;
}

export function printTimestamp(instant: bigint, zone: TimeZone): string {
  return printTimestampNtz(toLocal(instant, zone));
}

function intervalLiteral(text: string, type: YearMonthIntervalType | DayTimeIntervalType): string {
  return `INTERVAL '${text}'${formatType(type).slice('interval'.length).toUpperCase()}`;
}

/** `INTERVAL '1-2' YEAR TO MONTH` */
export function printYearMonthInterval(months: number, type: YearMonthIntervalType): string {
  const size = Math.abs(months);
  const years = Math.floor(size / 12);
  const text = type.from === 'month' ? size : type.to === 'year' ? years : `${years}-${size % 12}`;
  return intervalLiteral(`${months < 0 ? '-' : ''}${text}`, type);
}

/** `INTERVAL '1 02:03:04.5' DAY TO SECOND` */
export function printDayTimeInterval(micros: bigint, type: DayTimeIntervalType): string {
  const separator = (unit: DayTimeUnit): string => (unit === type.from ? '' : unit === 'hour' ? ' ' : ':');
  let text = micros < 0n ? '-' : '';
  let rest = micros < 0n ? -micros : micros;
  for (const unit of unitsOf(type)) {
    text += separator(unit) + padNumber(rest / MICROS_PER[unit], unit === 'day' ? 1 : 2);
    rest %= MICROS_PER[unit];
  }
  return intervalLiteral(type.to === 'second' ? text + fraction(rest) : text, type);
}

/** `1 years 2 days 3.5 seconds` */
export function printCalendarInterval([months, days, micros]: CalendarInterval): string {
  const rest = micros % MICROS_PER_MINUTE;
  const size = rest < 0n ? -rest : rest;
  const amounts = {
    years: Math.trunc(months / 12),
    months: months % 12,
    days,
    hours: micros / MICROS_PER_HOUR,
    minutes: (micros % MICROS_PER_HOUR) / MICROS_PER_MINUTE,
    seconds: size && `${rest < 0n ? '-' : ''}${size / MICROS_PER_SECOND}${fraction(size % MICROS_PER_SECOND)}`,
  };
  const parts = Object.entries(amounts).flatMap(([unit, amount]) => (amount ? `${amount} ${unit}` : []));
  return parts.join(' ') || '0 seconds';
}
