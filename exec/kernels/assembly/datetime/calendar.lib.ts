// The Gregorian calendar over every DATE. Years that begin in March have the leap day last, and repeat every 400.

const DAYS_PER_ERA: u32 = 146_097;
/** Enough eras to bring the earliest date after the year 0, so that all division is unsigned. */
const ERAS_BEFORE_ZERO: i64 = 15_000;
const DAYS_BEFORE_1970: i64 = ERAS_BEFORE_ZERO * DAYS_PER_ERA + 719_468;

/** Gives the year, month and day packed together: read them with `yearOf`, `monthOf` and `dayOf`. */
// @inline
export function civilDate(days: i32): i64 {
  const shifted = u64(i64(days) + DAYS_BEFORE_1970);
  const era = shifted / DAYS_PER_ERA;
  const quarterDays = 4 * u32(shifted - era * DAYS_PER_ERA) + 3;
  const century = quarterDays / DAYS_PER_ERA;
  const quarterDaysOfCentury = (quarterDays - century * DAYS_PER_ERA) | 3;
  const years = quarterDaysOfCentury / 1461;
  const dayOfYear = (quarterDaysOfCentury - years * 1461) >> 2;
  const monthIndex = (5 * dayOfYear + 2) / 153;
  const year = (i64(era) - ERAS_BEFORE_ZERO) * 400 + i64(century * 100 + years + u32(monthIndex >= 10));
  const month = select<u32>(monthIndex + 3, monthIndex - 9, monthIndex < 10);
  return (year << 9) | i64((month << 5) | (dayOfYear - (153 * monthIndex + 2) / 5 + 1));
}

// @inline
export function yearOf(date: i64): i32 {
  return i32(date >> 9);
}

// @inline
export function monthOf(date: i64): u32 {
  return (u32(date) >> 5) & 15;
}

// @inline
export function dayOf(date: i64): u32 {
  return u32(date) & 31;
}

/** The year must be later than -6,000,000. */
// @inline
export function daysFromCivil(year: i32, month: u32, day: u32): i64 {
  const years = u32(year + i32(ERAS_BEFORE_ZERO) * 400) - u32(month <= 2);
  const dayOfYear = (153 * select<u32>(month + 9, month - 3, month <= 2) + 2) / 5 + day - 1;
  return i64(years) * 365 + i64(years / 4 - years / 100 + years / 400 + dayOfYear) - DAYS_BEFORE_1970;
}

// @inline
export function daysInMonth(year: i32, month: u32): u32 {
  if (month != 2) return 30 + ((month + (month >> 3)) & 1);
  return 28 + u32(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
}

/** The divisor must be positive. */
// @inline
export function floorDivide(value: i64, divisor: i64): i64 {
  const quotient = value / divisor;
  return quotient - i64(quotient * divisor > value);
}
