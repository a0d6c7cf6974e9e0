/** Functions that put dates, timestamps and intervals together from their fields. */
import { TsqlError } from '../../../planner/errors.js';
import { decimalType } from '../../../planner/types.js';
import { daysFromCivil, fitsInt, isValidDate } from '../../datetime/calendar.js';
import { fitsLong, MICROS_PER_MINUTE, MICROS_PER_SECOND, microsOf } from '../../datetime/clock.js';
import { toInstant, zoneNamed } from '../../datetime/zone.js';
import { type Definition, type Family, type Overload, scalar, t, takes, tryVariant } from '../define.js';
import {
  checkedDate,
  checkedDuration,
  checkedMonths,
  checkedTimestamp,
  intervalOverflow,
  neverStrict,
  strictInAnsi,
  type Strictness,
  zoneFor,
} from './moments.js';

const MAX_YEAR = 999_999_999;

/** Unscaled, these decimals are microseconds. */
const clockSeconds = t.fixed<bigint>(decimalType(16, 6));
const intervalSeconds = t.optional(t.fixed<bigint>(decimalType(18, 6)), 0n);
const amount = t.optional(t.int, 0);

function outOfBounds(message: string): TsqlError {
  return new TsqlError('DATETIME_FIELD_OUT_OF_BOUNDS', {
    message,
    hint: 'With ANSI mode off, or a try_ function, the result is NULL.',
  });
}

function dateFault(year: number, month: number, day: number): TsqlError | undefined {
  if (Math.abs(year) <= MAX_YEAR && isValidDate(year, month, day)) return undefined;
  return outOfBounds(`There is no day ${day} in month ${month} of the year ${year}.`);
}

/** Second 60 is allowed, and means the start of the next minute. */
function timeFault(hour: number, minute: number, micros: bigint): TsqlError | undefined {
  const second = Number(micros) / 1e6;
  if (micros > MICROS_PER_MINUTE && micros < MICROS_PER_MINUTE + MICROS_PER_SECOND) {
    return new TsqlError('INVALID_FRACTION_OF_SECOND', {
      message: `Seconds run from 0 to 60, and ${second} is beyond that.`,
    });
  }
  if (hour >= 0 && hour < 24 && minute >= 0 && minute < 60 && second >= 0 && second <= 60) return undefined;
  return outOfBounds(`There is no time of day with hour ${hour}, minute ${minute} and second ${second}.`);
}

function fromFields(result: t.Fixed<bigint>, isStrict: Strictness): Overload {
  const fields = [t.int, t.int, t.int, t.int, t.int, clockSeconds] as const;
  const overload = takes(...fields, t.optional(t.string))
    .gives(result)
    .prepare(({ type, settings }) => (...[year, month, day, hour, minute, micros, zoneName]) => {
      const zone = zoneName === undefined ? zoneFor(type, settings) : zoneNamed(zoneName);
      const fault = timeFault(hour, minute, micros) ?? dateFault(year, month, day);
      if (fault && isStrict(settings)) throw fault;
      if (fault) return null;
      const days = daysFromCivil(year, month, day);
      return checkedTimestamp(toInstant(microsOf({ days, hour, minute, second: 0, micro: Number(micros) }), zone));
    });
  return result === t.timestampNtz ? { ...overload, parameters: fields } : overload;
}

function timestampMakers(prefix: string, isStrict: Strictness, remark: string): Definition[] {
  const fields = 'from a year, month, day, hour, minute and second';
  return [
    scalar(
      `${prefix}make_timestamp`,
      `A TIMESTAMP ${fields}, in the session's zone or a named one; or from a date.${remark}`,
      [fromFields(t.timestamp, isStrict), takes(t.date).rewrite(([date], { call }) => call('timestamp', date))],
    ),
    scalar(`${prefix}make_timestamp_ltz`, `A TIMESTAMP ${fields}, in the session's zone or a named one.${remark}`, [
      fromFields(t.timestamp, isStrict),
    ]),
    scalar(`${prefix}make_timestamp_ntz`, `A TIMESTAMP_NTZ ${fields}.${remark}`, [
      fromFields(t.timestampNtz, isStrict),
    ]),
  ];
}

function duration(days: number, hours: number, minutes: number, micros: bigint): bigint {
  return BigInt((days * 24 + hours) * 60 + minutes) * MICROS_PER_MINUTE + micros;
}

/** Shows the fields that were left out, as Spark does. */
function withZeros(count: number): (args: readonly string[], name: string) => string {
  return (args, name) =>
    `${name}(${Array.from({ length: count }, (_, i) => args[i] ?? (i < count - 1 ? '0' : '0.000000')).join(', ')})`;
}

export const makeFunctions: Family = [
  scalar('make_date', 'A date from a year, month and day.', [
    takes(t.int, t.int, t.int)
      .gives(t.date)
      .prepare(({ settings }) => (year, month, day) => {
        const fault = dateFault(year, month, day);
        if (fault && settings.ansi) throw fault;
        return fault ? null : checkedDate(daysFromCivil(year, month, day));
      }),
  ]),
  ...timestampMakers('', strictInAnsi, ''),
  ...timestampMakers('try_', neverStrict, ' NULL if a field is out of range.'),
  scalar(
    { name: 'make_interval', columnName: withZeros(7) },
    'A calendar interval from years, months, weeks, days, hours, minutes and seconds.',
    [
      takes(amount, amount, amount, amount, amount, amount, intervalSeconds)
        .gives(t.calendarInterval)
        .failsOnlyInAnsi()
        .compute((...[years, months, weeks, days, hours, minutes, micros]) => {
          const interval = [years * 12 + months, weeks * 7 + days, duration(0, hours, minutes, micros)] as const;
          if (fitsInt(interval[0]) && fitsInt(interval[1]) && fitsLong(interval[2])) return interval;
          throw intervalOverflow('ARITHMETIC_OVERFLOW');
        }),
    ],
  ),
  { ...tryVariant('try_make_interval', 'make_interval'), columnName: withZeros(7) },
  scalar(
    { name: 'make_dt_interval', columnName: withZeros(4) },
    'A day-time interval from days, hours, minutes and seconds.',
    [
      takes(amount, amount, amount, intervalSeconds)
        .gives(t.dayTimeInterval)
        .compute((...fields) => checkedDuration(duration(...fields))),
    ],
  ),
  scalar('make_ym_interval', 'A year-month interval from years and months.', [
    takes(amount, amount)
      .gives(t.yearMonthInterval)
      .compute((years, months) => checkedMonths(years * 12 + months)),
  ]),
];
