/** Arithmetic on intervals. Year-month and day-time intervals never wrap around, even with ANSI mode off. */
import { commonType } from '../../../planner/coercion/common-type.js';
import { TsqlError } from '../../../planner/errors.js';
import type { Settings } from '../../../planner/settings.js';
import type { DataType } from '../../../planner/types.js';
import { fitsInt } from '../../datetime/calendar.js';
import { fitsLong, MICROS_PER_DAY, truncateToLong } from '../../datetime/clock.js';
import type { CalendarInterval } from '../../datetime/interval.js';
import { extend, type Family, type Overload, t, takes } from '../define.js';
import type { Coercion } from '../definition.js';
import { divideHalfUp, magnitudeOf } from '../values/decimal.js';
import { checkedDuration, checkedMonths, intervalOverflow } from './moments.js';

const calendarInterval = t.exactly(t.calendarInterval);
const firstType = ([type]: readonly DataType[]): DataType => type;

/** Brings two intervals of a kind to the type that has the fields of both. */
function bothOfKind(kind: DataType['kind']): Coercion {
  return (args, settings) => {
    const types = args.map(({ type }) => type);
    const type = commonType(types, settings);
    return type?.kind === kind ? [type, type] : undefined;
  };
}

const twoYearMonths = takes(t.yearMonthInterval, t.yearMonthInterval).coerce(bothOfKind('yearMonthInterval'));
const twoDayTimes = takes(t.dayTimeInterval, t.dayTimeInterval).coerce(bothOfKind('dayTimeInterval'));

function checkedCalendarInterval([months, days, micros]: CalendarInterval, { ansi }: Settings): CalendarInterval {
  if (ansi && !(fitsInt(months) && fitsInt(days) && fitsLong(micros))) throw intervalOverflow('ARITHMETIC_OVERFLOW');
  return [months | 0, days | 0, BigInt.asIntN(64, micros)];
}

function sums(sign: 1 | -1): Overload[] {
  const bigSign = BigInt(sign);
  return [
    twoYearMonths.gives(firstType).compute((a, b) => checkedMonths(a + sign * b)),
    twoDayTimes.gives(firstType).compute((a, b) => checkedDuration(a + bigSign * b)),
    takes(calendarInterval, calendarInterval)
      .coerce(bothOfKind('calendarInterval'))
      .gives(t.calendarInterval)
      .prepare(
        ({ settings }) =>
          (a, b) =>
            checkedCalendarInterval([a[0] + sign * b[0], a[1] + sign * b[1], a[2] + bigSign * b[2]], settings),
      ),
  ];
}

function dividedByZero(code = 'INTERVAL_DIVIDED_BY_ZERO'): TsqlError {
  return new TsqlError(code, {
    message: 'An interval cannot be divided by zero.',
    hint: 'try_divide gives NULL instead.',
  });
}

type Scale = (amount: bigint, factor: number | bigint) => bigint;

/** Exact for integers and decimals. Halves round away from zero. */
function scaler(operator: '*' | '/', factorType: DataType): Scale {
  const isFloating = factorType.kind === 'double' || factorType.kind === 'float';
  const one = 10n ** BigInt(factorType.kind === 'decimal' ? factorType.scale : 0);
  return (amount, factor) => {
    if (operator === '/' && Number(factor) === 0) throw dividedByZero();
    if (!isFloating)
      return operator === '*' ? divideHalfUp(amount * BigInt(factor), one) : divideHalfUp(amount * one, BigInt(factor));
    const scaled = operator === '*' ? Number(amount) * Number(factor) : Number(amount) / Number(factor);
    if (!Number.isFinite(scaled)) throw intervalOverflow();
    return BigInt(Math.sign(scaled) * Math.round(Math.abs(scaled)));
  };
}

/** Fractions of a month are dropped, and fractions of a day become microseconds. */
function scaleCalendarInterval(
  interval: CalendarInterval,
  scale: (amount: number) => number,
  { ansi }: Settings,
): CalendarInterval {
  const [months, days, micros] = interval.map((amount) => scale(Number(amount)));
  const [wholeMonths, wholeDays] = [months, days].map((amount) => {
    const whole = Math.trunc(amount) || 0;
    if (ansi && !fitsInt(whole)) throw intervalOverflow('ARITHMETIC_OVERFLOW');
    return Math.min(Math.max(whole, -(2 ** 31)), 2 ** 31 - 1);
  });
  return [wholeMonths, wholeDays, truncateToLong(Math.round(micros + Number(MICROS_PER_DAY) * (days - wholeDays)))];
}

function scalings(operator: '*' | '/'): Overload[] {
  return [
    takes(t.yearMonthInterval, t.numeric)
      .gives(t.yearMonthInterval)
      .prepare(({ types }) => {
        const scale = scaler(operator, types[1]);
        return (months, factor) => checkedMonths(Number(scale(BigInt(months), factor)));
      }),
    takes(t.dayTimeInterval, t.numeric)
      .gives(t.dayTimeInterval)
      .prepare(({ types }) => {
        const scale = scaler(operator, types[1]);
        return (micros, factor) => checkedDuration(scale(micros, factor));
      }),
    takes(calendarInterval, t.double)
      .gives(t.calendarInterval)
      .failsOnlyInAnsi()
      .prepare(({ settings }) => (interval, factor) => {
        if (operator === '/' && factor === 0) throw dividedByZero();
        return scaleCalendarInterval(
          interval,
          (amount) => (operator === '*' ? amount * factor : amount / factor),
          settings,
        );
      }),
  ];
}

function wholeQuotient(a: number | bigint, b: number | bigint): bigint {
  if (Number(b) === 0) throw dividedByZero('DIVIDE_BY_ZERO');
  return BigInt.asIntN(64, BigInt(a) / BigInt(b));
}

const products = scalings('*');
const yearMonth = takes(t.yearMonthInterval).gives(firstType);
const dayTime = takes(t.dayTimeInterval).gives(firstType);

export const intervalOperators: Family = [
  extend('+', sums(1)),
  extend('-', sums(-1)),
  extend('*', [
    ...products,
    ...products.map(({ parameters: [interval, factor] }) =>
      takes(factor, interval).rewrite(([left, right], { call }) => call('*', right, left)),
    ),
  ]),
  extend('/', scalings('/')),
  extend('div', [
    twoYearMonths.gives(t.bigint).failsOnlyInAnsi().compute(wholeQuotient),
    twoDayTimes.gives(t.bigint).failsOnlyInAnsi().compute(wholeQuotient),
  ]),
  extend('negative', [
    yearMonth.compute((months) => checkedMonths(-months)),
    dayTime.compute((micros) => checkedDuration(-micros)),
    takes(calendarInterval)
      .gives(t.calendarInterval)
      .prepare(
        ({ settings }) =>
          ([months, days, micros]) =>
            checkedCalendarInterval([-months, -days, -micros], settings),
      ),
  ]),
  extend('positive', [
    takes(t.oneOf(t.yearMonthInterval, t.dayTimeInterval, calendarInterval)).rewrite(([interval]) => interval),
  ]),
  extend('abs', [
    yearMonth.compute((months) => checkedMonths(Math.abs(months), 'ARITHMETIC_OVERFLOW')),
    dayTime.compute((micros) => checkedDuration(magnitudeOf(micros), 'ARITHMETIC_OVERFLOW')),
  ]),
  extend('sign', [
    takes(t.oneOf(t.yearMonthInterval, t.dayTimeInterval))
      .gives(t.double)
      .total()
      .compute((amount) => Math.sign(Number(amount))),
  ]),
];
