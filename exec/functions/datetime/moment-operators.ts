/** `+` and `-` on dates and timestamps. A bare NULL takes the first overload that fits, so their order matters. */
import { castTo } from '../../../planner/coercion/cast.js';
import { isDatetime } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import type { Expression } from '../../../planner/logical/expression.js';
import type { Settings } from '../../../planner/settings.js';
import {
  type DataType,
  DATE,
  DAY_TIME_INTERVAL,
  type DayTimeIntervalType,
  INT,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from '../../../planner/types.js';
import { addInterval, splitDays } from '../../datetime/arithmetic.js';
import { addMonths } from '../../datetime/calendar.js';
import { midnightOf } from '../../datetime/clock.js';
import type { CalendarInterval } from '../../datetime/interval.js';
import { dateToTimestamp, timestampToDate, toLocal, zoneNamed } from '../../datetime/zone.js';
import { type Accelerator, type CallSite, extend, type Family, type Overload, t, takes } from '../define.js';
import type { Coercion } from '../definition.js';
import { countingKernel, dateDifferenceKernel, monthStepKernel, type Operator } from './accelerators.js';
import { checkedDate, checkedDuration, checkedTimestamp, zoneFor } from './moments.js';

const DAY_INTERVAL: DayTimeIntervalType = { kind: 'dayTimeInterval', from: 'day', to: 'day' };

const date = t.exactly(t.date);
const timestamp = t.oneOf(t.exactly(t.timestamp), t.exactly(t.timestampNtz));
const interval = t.oneOf(t.dayTimeInterval, t.yearMonthInterval, t.exactly(t.calendarInterval));

/** Any kind of interval, by its value's shape. */
export function asCalendarInterval(value: number | bigint | CalendarInterval): CalendarInterval {
  if (typeof value === 'number') return [value, 0, 0n];
  return typeof value === 'bigint' ? splitDays(value) : value;
}

function directed(step: CalendarInterval, operator: Operator): CalendarInterval {
  return operator === '+' ? step : [-step[0], -step[1], -step[2]];
}

function shiftDate(days: number, step: CalendarInterval, settings: Settings): number {
  if (step[2] === 0n) return checkedDate(addMonths(days, step[0]) + step[1]);
  if (settings.ansi) {
    throw new TsqlError('INVALID_INTERVAL_WITH_MICROSECONDS_ADDITION', {
      message: 'A date cannot be moved by an interval that has hours, minutes or seconds.',
      hint: 'Cast the date to a timestamp.',
    });
  }
  const zone = zoneNamed(settings.timeZone);
  return timestampToDate(checkedTimestamp(addInterval(dateToTimestamp(days, zone), step, zone)), zone);
}

/** Where the offset never changes, every day has 24 hours. */
function elapsedTimeKernel(operator: Operator, { type, types, settings }: CallSite): Accelerator | undefined {
  return zoneFor(types[0], settings).fixedOffset === undefined ? undefined : countingKernel(operator, type);
}

/** A moment on the left, and how far to move it on the right. */
function shifts(operator: Operator): Overload[] {
  const byDays = operator === '+' ? 'date_add' : 'date_sub';
  return [
    takes(timestamp, interval)
      .gives(([type]) => type)
      .accelerate((site) => (site.types[1].kind === 'dayTimeInterval' ? elapsedTimeKernel(operator, site) : undefined))
      .prepare(({ type, settings }) => {
        const zone = zoneFor(type, settings);
        return (instant, step) =>
          checkedTimestamp(addInterval(instant, directed(asCalendarInterval(step), operator), zone));
      }),
    takes(date, t.dayTimeInterval).rewrite(([start, step], { call, settings }) =>
      step.type.kind === 'dayTimeInterval' && step.type.to === 'day'
        ? call(byDays, start, castTo(step, INT, settings))
        : call(operator, castTo(start, TIMESTAMP, settings), step),
    ),
    takes(date, t.smallInteger).rewrite(([start, days], { call }) => call(byDays, start, days)),
    takes(date, t.oneOf(t.yearMonthInterval, t.exactly(t.calendarInterval)))
      .gives(t.date)
      .accelerate(({ types }) => (types[1].kind === 'yearMonthInterval' ? monthStepKernel(operator) : undefined))
      .prepare(
        ({ settings }) =>
          (days, step) =>
            shiftDate(days, directed(asCalendarInterval(step), operator), settings),
      ),
    takes(t.typed(t.exactly(t.string)), t.typed(t.oneOf(t.dayTimeInterval, t.calendarInterval))).rewrite(
      ([start, step], { call, settings }) =>
        castTo(call(operator, castTo(start, TIMESTAMP, settings), step), STRING, settings),
    ),
  ];
}

/** The same sum with the moment on the right. */
function mirrored({ parameters: [moment, step] }: Overload): Overload {
  return takes(step, moment).rewrite(([left, right], { call }) => call('+', right, left));
}

/** The type in which two moments are subtracted. One of them may be a string or a bare NULL. */
function differenceType(args: readonly Expression[]): DataType | undefined {
  const moments = args.map(({ type }) => type).filter(({ kind }) => kind !== 'string' && kind !== 'void');
  if (moments.length === 0 || !moments.every(isDatetime)) return undefined;
  return [TIMESTAMP_NTZ, TIMESTAMP, DATE].find((type) => moments.some(({ kind }) => kind === type.kind));
}

function bothAs(...allowed: readonly DataType[]): Coercion {
  return (args, { ansi }) => {
    const type = differenceType(args);
    const readsText = ansi || args.every((arg, i) => arg.type.kind !== 'string' || (i === 0 && type === DATE));
    return type && readsText && allowed.includes(type) ? [type, type] : undefined;
  };
}

const differences: readonly Overload[] = [
  takes(t.date, t.date)
    .coerce(bothAs(DATE))
    .gives(DAY_INTERVAL)
    .accelerate(({ type }) => dateDifferenceKernel(type))
    .compute((end, start) => checkedDuration(midnightOf(end - start))),
  takes(timestamp, timestamp)
    .coerce(bothAs(TIMESTAMP, TIMESTAMP_NTZ))
    .gives(DAY_TIME_INTERVAL)
    .accelerate((site) => elapsedTimeKernel('-', site))
    .prepare(({ types, settings }) => {
      const zone = zoneFor(types[0], settings);
      return (end, start) => checkedDuration(toLocal(end, zone) - toLocal(start, zone));
    }),
];

const sums = shifts('+');

export const momentOperators: Family = [
  extend('+', [...sums, ...sums.map(mirrored)]),
  extend('-', [...differences, ...shifts('-')]),
];
