/** Functions that step through the calendar, measure in it and round to it. */
import { TsqlError } from '../../../planner/errors.js';
import type { Expression } from '../../../planner/logical/expression.js';
import type { Settings } from '../../../planner/settings.js';
import { DATE, INT, type Value, VOID } from '../../../planner/types.js';
import {
  addInterval,
  type DateUnit,
  fractionalMonthsBetween,
  splitDays,
  truncateDate,
  truncateTimestamp,
  wholeMonthsBetween,
} from '../../datetime/arithmetic.js';
import { addMonths, civilFromDays, daysInMonth, floorMod, weekday, WEEKDAY_NAMES } from '../../datetime/calendar.js';
import { MICROS_PER, MICROS_PER_DAY } from '../../datetime/clock.js';
import type { CalendarInterval } from '../../datetime/interval.js';
import { toLocal, zoneNamed } from '../../datetime/zone.js';
import { type Family, rememberLast, scalar, t, takes } from '../define.js';
import type { Coercion } from '../definition.js';
import {
  countingKernel,
  dateTruncationKernel,
  lastDayKernel,
  monthStepKernel,
  timestampTruncationKernel,
  unitsBetweenKernel,
} from './accelerators.js';
import { anyTimestamp, checkedDate, checkedTimestamp, zoneFor } from './moments.js';

/** With ANSI mode off a cast would drop a fraction silently, so a string must then be a literal integer. */
function readsAsDays(count: Expression, { ansi }: Settings): boolean {
  if (count.type.kind !== 'string') return false;
  if (ansi || count.kind !== 'literal') return ansi;
  if (typeof count.value !== 'string' || /^\s*[+-]?\d{1,9}\s*$/.test(count.value)) return true;
  throw new TsqlError('SECOND_FUNCTION_ARGUMENT_NOT_INTEGER', {
    message: `'${count.value}' is not a whole number of days.`,
  });
}

const toDateAndDays: Coercion = ([start, count], settings) => {
  const context = { ansi: settings.ansi, shared: VOID };
  const isDays = readsAsDays(count, settings) || t.smallInteger.accept(count.type, context);
  return isDays && t.date.accept(start.type, context) ? [DATE, INT] : undefined;
};

/** A number is months, and a bigint is microseconds. */
const UNIT_LENGTHS: Readonly<Record<string, number | bigint>> = {
  microsecond: 1n,
  millisecond: 1000n,
  ...MICROS_PER,
  dayofyear: MICROS_PER_DAY,
  week: 7n * MICROS_PER_DAY,
  month: 1,
  quarter: 3,
  year: 12,
};

const TRUNCATIONS: Readonly<Record<string, DateUnit | bigint>> = {
  microsecond: 1n,
  millisecond: 1000n,
  ...MICROS_PER,
  dd: MICROS_PER_DAY,
  week: 'week',
  month: 'month',
  mon: 'month',
  mm: 'month',
  quarter: 'quarter',
  year: 'year',
  yyyy: 'year',
  yy: 'year',
};

function unitLength(unit: string): number | bigint {
  if (Object.hasOwn(UNIT_LENGTHS, unit.toLowerCase())) return UNIT_LENGTHS[unit.toLowerCase()];
  throw new TsqlError('INVALID_PARAMETER_VALUE.DATETIME_UNIT', {
    message: `'${unit}' is not a unit of time.`,
    hint: `Choose from ${Object.keys(UNIT_LENGTHS).join(', ')}.`,
  });
}

/** Units shorter than a day are elapsed time, however many there are. */
function multiple(count: bigint, length: number | bigint): CalendarInterval {
  if (typeof length === 'number') return [Number(count) * length, 0, 0n];
  return length < MICROS_PER_DAY ? [0, 0, count * length] : splitDays(count * length);
}

function truncation(unit: Value | undefined): DateUnit | bigint | undefined {
  const name = typeof unit === 'string' ? unit.toLowerCase() : '';
  return Object.hasOwn(TRUNCATIONS, name) ? TRUNCATIONS[name] : undefined;
}

function weekdayNamed(name: string): number {
  const index = WEEKDAY_NAMES.findIndex((full) =>
    [2, 3, full.length].some((length) => full.slice(0, length).toLowerCase() === name.toLowerCase()),
  );
  if (index >= 0) return index;
  throw new TsqlError('ILLEGAL_DAY_OF_WEEK', {
    message: `'${name}' is not a day of the week.`,
    hint: "Write 'MO', 'MON' or 'MONDAY'.",
  });
}

export const calendarFunctions: Family = [
  scalar(
    { name: 'date_add', aliases: ['dateadd'], columnName: (args) => `date_add(${args.join(', ')})` },
    'The date that many days later.',
    [
      takes(t.date, t.int)
        .coerce(toDateAndDays)
        .gives(t.date)
        .total()
        .accelerate(({ type }) => countingKernel('+', type))
        .compute((days, count) => (days + count) | 0),
    ],
  ),
  scalar('date_sub', 'The date that many days earlier.', [
    takes(t.date, t.int)
      .coerce(toDateAndDays)
      .gives(t.date)
      .total()
      .accelerate(({ type }) => countingKernel('-', type))
      .compute((days, count) => (days - count) | 0),
  ]),
  scalar({ name: 'datediff', aliases: ['date_diff'] }, 'The days from the second date to the first.', [
    takes(t.date, t.date)
      .gives(t.int)
      .total()
      .accelerate(({ type }) => countingKernel('-', type))
      .compute((end, start) => (end - start) | 0),
  ]),
  scalar('add_months', 'The date that many months later, or the last day of that month if it is too short.', [
    takes(t.date, t.int)
      .gives(t.date)
      .accelerate(() => monthStepKernel('+'))
      .compute((days, months) => checkedDate(addMonths(days, months))),
  ]),
  scalar('last_day', "The last day of a date's month.", [
    takes(t.date)
      .gives(t.date)
      .total()
      .accelerate(() => lastDayKernel)
      .compute((days) => {
        const { year, month, day } = civilFromDays(days);
        return (days - day + daysInMonth(year, month)) | 0;
      }),
  ]),
  scalar('next_day', 'The first later date that falls on the named day of the week.', [
    takes(t.date, t.string)
      .gives(t.date)
      .failsOnlyInAnsi()
      .prepare(() => {
        const wanted = rememberLast(weekdayNamed);
        return (days, name) => (days + 1 + floorMod(wanted(name) - weekday(days) - 1, 7)) | 0;
      }),
  ]),
  scalar(
    'months_between',
    'The months from the second timestamp to the first, to 8 places unless the third argument is false.',
    [
      takes(t.timestamp, t.timestamp, t.optional(t.boolean, true))
        .gives(t.double)
        .total()
        .prepare(({ settings }) => {
          const zone = zoneNamed(settings.timeZone);
          return (end, start, isRounded) => {
            const months = fractionalMonthsBetween(start, end, zone);
            return isRounded ? Math.round(months * 1e8) / 1e8 + 0 : months;
          };
        }),
    ],
  ),
  scalar('trunc', 'The first day of the week, month, quarter or year that holds a date. NULL for any other unit.', [
    takes(t.date, t.string)
      .gives(t.date)
      .total()
      .accelerate(({ constants }) => dateTruncationKernel(truncation(constants[1])))
      .prepare(() => {
        const unitNamed = rememberLast(truncation);
        return (days, name) => {
          const unit = unitNamed(name);
          return typeof unit === 'string' ? truncateDate(days, unit) | 0 : null;
        };
      }),
  ]),
  scalar(
    'date_trunc',
    'The start of the unit, from microsecond to year, that holds a timestamp. NULL for any other unit.',
    [
      takes(t.string, t.timestamp)
        .gives(t.timestamp)
        .accelerate(({ constants, settings }) =>
          timestampTruncationKernel(truncation(constants[0]), zoneNamed(settings.timeZone)),
        )
        .prepare(({ settings }) => {
          const zone = zoneNamed(settings.timeZone);
          const unitNamed = rememberLast(truncation);
          return (name, instant) => {
            const unit = unitNamed(name);
            return unit === undefined ? null : checkedTimestamp(truncateTimestamp(instant, unit, zone));
          };
        }),
    ],
  ),
  scalar('timestampadd', 'Adds a number of units, from microsecond to year, to a timestamp.', [
    takes(t.constant(t.string), t.bigint, anyTimestamp)
      .gives(([, , type]) => type)
      .prepare(({ type, constants, settings }) => {
        const zone = zoneFor(type, settings);
        const length = unitLength(constants[0] as string);
        return (_, count, instant) => checkedTimestamp(addInterval(instant, multiple(count, length), zone));
      }),
  ]),
  scalar(
    'timestampdiff',
    'The whole units, from microsecond to year, that the clock moves from one timestamp to another.',
    [
      takes(t.constant(t.string), t.timestamp, t.timestamp)
        .gives(t.bigint)
        .accelerate(({ constants, settings }) =>
          unitsBetweenKernel(unitLength(constants[0] as string), zoneNamed(settings.timeZone)),
        )
        .prepare(({ constants, settings }) => {
          const zone = zoneNamed(settings.timeZone);
          const length = unitLength(constants[0] as string);
          return (_, start, end) => {
            const [from, to] = [toLocal(start, zone), toLocal(end, zone)];
            return typeof length === 'number'
              ? BigInt(wholeMonthsBetween(from, to)) / BigInt(length)
              : checkedTimestamp((to - from) / length);
          };
        }),
    ],
  ),
];
