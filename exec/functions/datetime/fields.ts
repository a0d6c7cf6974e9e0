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
import { type Definition, type Family, scalar, t, takes } from '../define.js';
import { anyTimestamp, zoneFor } from './moments.js';

/** Seconds with their microseconds. */
export const fractionalSeconds = t.fixed<bigint>(decimalType(8, 6));

function dateField<V>(name: string, summary: string, result: t.Fixed<V>, read: (days: number) => V): Definition {
  return scalar(name, summary, [takes(t.date).gives(result).total().compute(read)]);
}

function clockField<V>(
  name: string,
  summary: string,
  result: t.Fixed<V>,
  read: (clock: ClockReading) => V,
): Definition {
  return scalar(name, summary, [
    takes(anyTimestamp)
      .gives(result)
      .total()
      .prepare(({ types, settings }) => {
        const zone = zoneFor(types[0], settings);
        return (instant) => read(readClock(toLocal(instant, zone)));
      }),
  ]);
}

export const fieldFunctions: Family = [
  dateField('year', 'The year.', t.int, (days) => civilFromDays(days).year),
  dateField('quarter', 'The quarter, from 1 to 4.', t.int, (days) => quarterOf(civilFromDays(days).month)),
  dateField('month', 'The month, from 1 to 12.', t.int, (days) => civilFromDays(days).month),
  {
    ...dateField('day', 'The day of the month, from 1.', t.int, (days) => civilFromDays(days).day),
    aliases: ['dayofmonth'],
  },
  dateField(
    'dayofweek',
    'The day of the week, from 1 for Sunday to 7 for Saturday.',
    t.int,
    (days) => weekday(days + 1) + 1,
  ),
  dateField('weekday', 'The day of the week, from 0 for Monday to 6 for Sunday.', t.int, weekday),
  dateField('dayofyear', 'The day of the year, from 1.', t.int, dayOfYear),
  dateField('weekofyear', 'The ISO week, from 1 to 53.', t.int, (days) => isoWeek(days).week),
  dateField('#yearofweek', 'The year that the ISO week belongs to.', t.int, (days) => isoWeek(days).year),
  dateField('dayname', 'The day of the week in three letters.', t.string, (days) =>
    WEEKDAY_NAMES[weekday(days)].slice(0, 3),
  ),
  dateField('monthname', 'The month in three letters.', t.string, (days) =>
    MONTH_NAMES[civilFromDays(days).month - 1].slice(0, 3),
  ),
  clockField('hour', 'The hour, from 0 to 23.', t.int, ({ hour }) => hour),
  clockField('minute', 'The minute, from 0 to 59.', t.int, ({ minute }) => minute),
  clockField('second', 'The whole second, from 0 to 59.', t.int, ({ second }) => second),
  clockField('#second', 'The second with its fraction.', fractionalSeconds, ({ second, micro }) =>
    BigInt(second * 1e6 + micro),
  ),
];
