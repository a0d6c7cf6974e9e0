/** Functions that give one field of a date or timestamp. */
import { decimalType } from '../../../planner/types.js';
import {
  civilFromDays,
  dayOfYear,
  isoWeek,
  MONTH_NAMES,
  quarterOf,
  weekday,
  WEEKDAY_NAMES,
} from '../../datetime/calendar.js';
import { type ClockReading, readClock } from '../../datetime/clock.js';
import { toLocal } from '../../datetime/zone.js';
import { kernels } from '../../memory/heap.js';
import { type Family, type Overload, scalar, t, takes } from '../define.js';
import { clockFieldKernel, dateFieldKernel, type DateKernel } from './accelerators.js';
import { anyTimestamp, zoneFor } from './moments.js';

/** Seconds with their microseconds. */
export const fractionalSeconds = t.fixed<bigint>(decimalType(8, 6));

function ofDate(read: (days: number) => number, kernel?: DateKernel): Overload[] {
  return [
    takes(t.date)
      .gives(t.int)
      .total()
      .accelerate(() => kernel && dateFieldKernel(kernel))
      .compute(read),
  ];
}

function abbreviating(read: (days: number) => string): Overload[] {
  return [
    takes(t.date)
      .gives(t.string)
      .total()
      .compute((days) => read(days).slice(0, 3)),
  ];
}

function ofClock<V>(result: t.Fixed<V>, read: (clock: ClockReading) => V, unitSeconds?: number): Overload[] {
  return [
    takes(anyTimestamp)
      .gives(result)
      .total()
      .accelerate(({ types, settings }) =>
        unitSeconds ? clockFieldKernel(unitSeconds, zoneFor(types[0], settings)) : undefined,
      )
      .prepare(({ types, settings }) => {
        const zone = zoneFor(types[0], settings);
        return (instant) => read(readClock(toLocal(instant, zone)));
      }),
  ];
}

const year = ofDate(
  (days) => civilFromDays(days).year,
  (...args) => kernels.yearsOfDates(...args),
);
const quarter = ofDate(
  (days) => quarterOf(civilFromDays(days).month),
  (...args) => kernels.quartersOfDates(...args),
);
const month = ofDate(
  (days) => civilFromDays(days).month,
  (...args) => kernels.monthsOfDates(...args),
);
const day = ofDate(
  (days) => civilFromDays(days).day,
  (...args) => kernels.daysOfDates(...args),
);
const fromSunday = ofDate(
  (days) => weekday(days + 1) + 1,
  (...args) => kernels.weekdaysOfDates(1, ...args),
);
const fromMonday = ofDate(weekday, (...args) => kernels.weekdaysOfDates(0, ...args));

export const fieldFunctions: Family = [
  scalar('year', 'The year.', year),
  scalar('quarter', 'The quarter, from 1 to 4.', quarter),
  scalar('month', 'The month, from 1 to 12.', month),
  scalar({ name: 'day', aliases: ['dayofmonth'] }, 'The day of the month, from 1.', day),
  scalar('dayofweek', 'The day of the week, from 1 for Sunday to 7 for Saturday.', fromSunday),
  scalar('weekday', 'The day of the week, from 0 for Monday to 6 for Sunday.', fromMonday),
  scalar('dayofyear', 'The day of the year, from 1.', ofDate(dayOfYear)),
  scalar(
    'weekofyear',
    'The ISO week, from 1 to 53.',
    ofDate((days) => isoWeek(days).week, kernels.weeksOfDates),
  ),
  scalar(
    '#yearofweek',
    'The year that the ISO week belongs to.',
    ofDate((days) => isoWeek(days).year),
  ),
  scalar(
    'dayname',
    'The day of the week in three letters.',
    abbreviating((days) => WEEKDAY_NAMES[weekday(days)]),
  ),
  scalar(
    'monthname',
    'The month in three letters.',
    abbreviating((days) => MONTH_NAMES[civilFromDays(days).month - 1]),
  ),
  scalar(
    'hour',
    'The hour, from 0 to 23.',
    ofClock(t.int, ({ hour }) => hour, 3600),
  ),
  scalar(
    'minute',
    'The minute, from 0 to 59.',
    ofClock(t.int, ({ minute }) => minute, 60),
  ),
  scalar(
    'second',
    'The whole second, from 0 to 59.',
    ofClock(t.int, ({ second }) => second, 1),
  ),
  scalar(
    '#second',
    'The second with its fraction.',
    ofClock(fractionalSeconds, ({ second, micro }) => BigInt(second * 1e6 + micro)),
  ),
];
