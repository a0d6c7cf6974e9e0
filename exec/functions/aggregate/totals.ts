/** Counts and totals that the native aggregates do not give directly. */
import { literal, TRUE } from '../../../planner/logical/expression.js';
import { BOOLEAN, type DataType, isFloating, isInteger, type Value } from '../../../planner/types.js';
import { boundedDecimalType } from '../../../planner/coercion/decimal-types.js';
import { fitsInt } from '../../datetime/calendar.js';
import { fitsLong } from '../../datetime/clock.js';
import { aggregate, type Family, t, takes } from '../define.js';
import type { Fold } from '../definition.js';
import { divideHalfUp, magnitudeOf, powerOfTen } from '../values/decimal.js';
import { checkRange } from './checks.js';

/** Spark's sketch needs at least 16 buckets, which a looser bound would not give it. */
const MAX_RELATIVE_ERROR = 0.39;

/** `sum` turns NULL once it has overflowed. */
interface Total {
  sum: bigint | null;
  count: number;
}

const exactDecimal = t.exactly(t.decimal);
const sumType = (type: DataType): DataType =>
  type.kind === 'decimal' ? boundedDecimalType(type.precision + 10, type.scale) : type;

function fits(value: bigint, type: DataType): boolean {
  if (type.kind === 'decimal') return magnitudeOf(value) < powerOfTen(type.precision);
  return type.kind === 'yearMonthInterval' ? fitsInt(Number(value)) : fitsLong(value);
}

function totalling(
  input: DataType,
  output: DataType,
  result: (sum: bigint, count: bigint) => bigint,
): Fold<Total, [number | bigint]> {
  const running = sumType(input);
  return {
    start: () => ({ sum: 0n, count: 0 }),
    add(total, value) {
      const sum = total.sum === null ? null : total.sum + BigInt(value);
      return { sum: sum !== null && fits(sum, running) ? sum : null, count: total.count + 1 };
    },
    finish({ sum, count }): Value {
      const value = sum === null || count === 0 ? null : result(sum, BigInt(count));
      if (value === null || !fits(value, output)) return null;
      return output.kind === 'yearMonthInterval' ? Number(value) : value;
    },
  };
}

function averageType(type: DataType): DataType {
  if (type.kind === 'decimal') return boundedDecimalType(type.precision + 4, type.scale + 4);
  return type.kind === 'yearMonthInterval' ? t.yearMonthInterval.type : t.dayTimeInterval.type;
}

const scaleOf = (type: DataType): number => (type.kind === 'decimal' ? type.scale : 0);

/** What cannot overflow is left to the native aggregate. */
const neverOverflows = (includes: (type: DataType) => boolean): t.Parameter =>
  t.group('number', (type) => type.kind === 'string' || isFloating(type) || includes(type), t.double.type);

export const totalFunctions: Family = [
  aggregate('count_if', 'The number of rows in which the argument is true.', [
    takes(t.boolean).rewrite(([condition], { call }) =>
      call('count', call('if', condition, TRUE, literal(null, BOOLEAN))),
    ),
  ]),
  aggregate(
    { name: 'approx_count_distinct', columnName: ([value], name) => `${name}(${value})` },
    'The number of distinct values. It is exact, whatever relative error is allowed.',
    [
      takes(t.any, t.optional(t.constant(t.double), 0.05)).rewrite(([value, error], { call, fold }) => {
        checkRange(fold(error)?.value, 'The relative error of approx_count_distinct', 0, MAX_RELATIVE_ERROR);
        const count = call('count', value);
        return count.kind === 'aggregate' ? { ...count, distinct: true } : count;
      }),
    ],
  ),
  aggregate('try_sum', 'As `sum`, but gives NULL on overflow.', [
    takes(neverOverflows(() => false)).rewrite(([value], { call }) => call('sum', value)),
    takes(t.oneOf(t.integral, exactDecimal, t.yearMonthInterval, t.dayTimeInterval))
      .gives(([type]) => (isInteger(type) ? t.bigint.type : sumType(type)))
      .fold<Total>(({ types, type }) => totalling(types[0], type, (sum) => sum)),
  ]),
  aggregate('try_avg', 'As `avg`, but gives NULL on overflow.', [
    takes(neverOverflows(isInteger)).rewrite(([value], { call }) => call('avg', value)),
    takes(t.oneOf(exactDecimal, t.yearMonthInterval, t.dayTimeInterval))
      .gives(([type]) => averageType(type))
      .fold<Total>(({ types: [input], type }) => {
        const extraDigits = powerOfTen(scaleOf(type) - scaleOf(input));
        return totalling(input, type, (sum, count) => divideHalfUp(sum * extraDigits, count));
      }),
  ]),
];
