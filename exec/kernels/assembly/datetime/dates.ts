// Fields of dates, and steps through the calendar. The conventions are those of expression/declined.lib.ts.
import { decline } from '../expression/declined.lib';
import { civilDate, dayOf, daysFromCivil, daysInMonth, floorDivide, monthOf, yearOf } from './calendar.lib';

const MICROS_PER_DAY: i64 = 86_400_000_000;
/** Nearer to 1970 than this, a timestamp can move by years without overflow. */
const SAFE_MICROS: i64 = 1 << 62;
const SAFE_YEARS: i64 = 5_000_000;

export function yearsOfDates(dates: usize, count: u32, out: usize): void {
  for (let at: usize = 0; at < count << 2; at += 4) store<i32>(out + at, yearOf(civilDate(load<i32>(dates + at))));
}

export function quartersOfDates(dates: usize, count: u32, out: usize): void {
  for (let at: usize = 0; at < count << 2; at += 4)
    store<u32>(out + at, (monthOf(civilDate(load<i32>(dates + at))) + 2) / 3);
}

export function monthsOfDates(dates: usize, count: u32, out: usize): void {
  for (let at: usize = 0; at < count << 2; at += 4) store<u32>(out + at, monthOf(civilDate(load<i32>(dates + at))));
}

export function daysOfDates(dates: usize, count: u32, out: usize): void {
  for (let at: usize = 0; at < count << 2; at += 4) store<u32>(out + at, dayOf(civilDate(load<i32>(dates + at))));
}

/** Monday is 0. */
// @inline
function weekdayOf(days: i64): i32 {
  return i32(days + 3 - floorDivide(days + 3, 7) * 7);
}

/** `sunday` is 1 to count from Sunday as 1, and 0 to count from Monday as 0. */
export function weekdaysOfDates(sunday: i32, dates: usize, count: u32, out: usize): void {
  for (let at: usize = 0; at < count << 2; at += 4)
    store<i32>(out + at, weekdayOf(i64(load<i32>(dates + at)) + sunday) + sunday);
}

/** The first day of a span of 1, 3 or 12 months, or of the week if `months` is 0. */
// @inline
function startOfSpan(days: i32, months: u32): i64 {
  if (months == 0) return i64(days) - weekdayOf(days);
  const date = civilDate(days);
  if (months == 1) return i64(days) - dayOf(date) + 1;
  return daysFromCivil(yearOf(date), months == 12 ? 1 : ((monthOf(date) - 1) / 3) * 3 + 1, 1);
}

export function truncateDates(months: u32, dates: usize, count: u32, out: usize): void {
  for (let at: usize = 0; at < count << 2; at += 4)
    store<i32>(out + at, i32(startOfSpan(load<i32>(dates + at), months)));
}

export function lastDaysOfMonths(dates: usize, count: u32, out: usize): void {
  for (let at: usize = 0; at < count << 2; at += 4) {
    const date = civilDate(load<i32>(dates + at));
    store<i32>(out + at, load<i32>(dates + at) - dayOf(date) + daysInMonth(yearOf(date), monthOf(date)));
  }
}

/** An ISO week belongs to the year of its Thursday. */
export function weeksOfDates(dates: usize, count: u32, out: usize): void {
  for (let at: usize = 0; at < count << 2; at += 4) {
    const days = load<i32>(dates + at);
    // The calendar repeats every 146,097 days, which keeps the Thursday of the first and last dates in range.
    const thursday = (days % 146_097) - weekdayOf(days) + 3;
    store<u32>(out + at, u32(thursday - i32(daysFromCivil(yearOf(civilDate(thursday)), 1, 1))) / 7 + 1);
  }
}

/** `sign` is -1 to step back. */
export function addMonthsToDates(
  sign: i32,
  dates: usize,
  dateStep: usize,
  months: usize,
  monthStep: usize,
  count: u32,
  out: usize,
  declined: usize,
): u32 {
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i++, dates += dateStep, months += monthStep, out += 4) {
    const date = civilDate(load<i32>(dates));
    const monthIndex = i64(yearOf(date)) * 12 + i64(monthOf(date) - 1) + i64(load<i32>(months)) * sign;
    const year = floorDivide(monthIndex, 12);
    const month = u32(monthIndex - year * 12) + 1;
    store<i32>(out, i32(daysFromCivil(i32(year), month, min(dayOf(date), daysInMonth(i32(year), month)))));
    if (abs(year) > SAFE_YEARS) total = decline(declined, total, i);
  }
  return total;
}

// The rest work in a zone that is always `offset` microseconds east of Greenwich.

/** How many times `unit` seconds fit into the time of day, modulo 60: the hour, the minute or the second. */
export function clockFields(unit: u32, offset: i64, instants: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const sinceMidnight =
      u64((load<i64>(instants + (i << 3)) % MICROS_PER_DAY) + offset + 2 * MICROS_PER_DAY) % MICROS_PER_DAY;
    store<u32>(out + (i << 2), (u32(sinceMidnight / 1_000_000) / unit) % 60);
  }
}

/** Rounds down to a multiple of `micros`, or if that is 0, to the start of a span as `truncateDates` does. */
export function truncateTimestamps(
  micros: i64,
  months: u32,
  offset: i64,
  instants: usize,
  count: u32,
  out: usize,
  declined: usize,
): u32 {
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i++, instants += 8, out += 8) {
    const instant = load<i64>(instants);
    const local = instant + offset;
    const start = micros
      ? floorDivide(local, micros) * micros
      : startOfSpan(i32(floorDivide(local, MICROS_PER_DAY)), months) * MICROS_PER_DAY;
    store<i64>(out, start - offset);
    if (instant < -SAFE_MICROS || instant > SAFE_MICROS) total = decline(declined, total, i);
  }
  return total;
}

/** The whole units since 1970, rounded down. */
export function countUnits(unit: i64, instants: usize, count: u32, out: usize): void {
  for (let at: usize = 0; at < count << 3; at += 8) store<i64>(out + at, floorDivide(load<i64>(instants + at), unit));
}
