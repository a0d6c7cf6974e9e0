/** Moving, comparing and truncating moments by a zone's calendar, in which a day need not have 24 hours. */
import { addMonths, civilFromDays, daysFromCivil, daysInMonth, quarterOf, weekday } from './calendar.js';
import { daysOf, floorDiv, MICROS_PER_DAY, MICROS_PER_SECOND, midnightOf, SECONDS_PER_DAY } from './clock.js';
import type { CalendarInterval } from './interval.js';
import { dateToTimestamp, offsetOf, timestampToDate, type TimeZone, toInstant, toLocal } from './zone.js';

export type DateUnit = 'week' | 'month' | 'quarter' | 'year';

/** Changes what the clock shows. Where the new time occurs twice, it stays on the same side of the change. */
function adjustClock(instant: bigint, zone: TimeZone, adjust: (local: bigint) => bigint): bigint {
  return toInstant(adjust(toLocal(instant, zone)), zone, offsetOf(instant, zone));
}

/** Months and days move the calendar, and microseconds are elapsed time. The result may pass 64 bits. */
export function addInterval(instant: bigint, [months, days, micros]: CalendarInterval, zone: TimeZone): bigint {
  let moved = instant;
  if (months !== 0) {
    moved = adjustClock(moved, zone, (local) => local + midnightOf(addMonths(daysOf(local), months) - daysOf(local)));
  }
  if (days !== 0) moved = adjustClock(moved, zone, (local) => local + midnightOf(days));
  return moved + micros;
}

/** Each whole 24 hours of a day-time interval counts as a calendar day. */
export function splitDays(micros: bigint): CalendarInterval {
  return [0, Number(micros / MICROS_PER_DAY), micros % MICROS_PER_DAY];
}

export function truncateDate(days: number, unit: DateUnit): number {
  if (unit === 'week') return days - weekday(days);
  const { year, month } = civilFromDays(days);
  return daysFromCivil(year, unit === 'year' ? 1 : unit === 'quarter' ? quarterOf(month) * 3 - 2 : month, 1);
}

/** `unit` is a span of the calendar, or a number of microseconds that divides a day. */
export function truncateTimestamp(instant: bigint, unit: DateUnit | bigint, zone: TimeZone): bigint {
  if (typeof unit === 'bigint') return adjustClock(instant, zone, (local) => floorDiv(local, unit) * unit);
  return dateToTimestamp(truncateDate(timestampToDate(instant, zone), unit), zone);
}

/** The complete months from one wall-clock time to another. A day that is not complete does not count towards them. */
export function wholeMonthsBetween(start: bigint, end: bigint): number {
  const from = civilFromDays(daysOf(start));
  const to = civilFromDays(daysOf(start) + Number((end - start) / MICROS_PER_DAY));
  return Math.trunc((((to.year - from.year) * 12 + to.month - from.month) * 32 + to.day - from.day) / 32);
}

/** Whole if both fall on the same day of the month, or on the last. Otherwise the rest counts in months of 31 days. */
export function fractionalMonthsBetween(start: bigint, end: bigint, zone: TimeZone): number {
  const [from, to] = [start, end].map((instant) => {
    const days = timestampToDate(instant, zone);
    const { year, month, day } = civilFromDays(days);
    const seconds = day * SECONDS_PER_DAY + Number((instant - dateToTimestamp(days, zone)) / MICROS_PER_SECOND);
    return { month: year * 12 + month, day, isLast: day === daysInMonth(year, month), seconds };
  });
  const months = to.month - from.month;
  if (from.day === to.day || (from.isLast && to.isLast)) return months;
  return months + (to.seconds - from.seconds) / (31 * SECONDS_PER_DAY);
}
