/** Percentiles. All are exact, the `approx` ones too, and keep every value of a group until it ends. */
import { isAnsiInterval, isDatetime } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import { literal } from '../../../planner/logical/expression.js';
import {
  arrayType,
  type DataType,
  DAY_TIME_INTERVAL,
  DOUBLE,
  isNumeric,
  type Value,
  YEAR_MONTH_INTERVAL,
} from '../../../planner/types.js';
import { truncateToLong } from '../../datetime/clock.js';
import { storageOf } from '../../vector/storage.js';
import { vectorOf } from '../../vector/values.js';
import { aggregate, type Definition, type Family, t, takes } from '../define.js';
import type { AggregateSite, Arguments, Fold, Gathering } from '../definition.js';
import { comparator } from '../values/compare.js';
import { checkRange } from './checks.js';
import { keepingAll } from './collect.js';
import { mapRankings, type Ranking } from './ranking.js';

/** A group's values. `weights` stays empty for as long as each value counts once. */
interface Sample {
  readonly values: number[];
  readonly weights: number[];
}

type Method = (ranking: Ranking, fraction: number) => number;
type Fractions = number | readonly (number | null)[];

const measure = t.oneOf(t.double, t.yearMonthInterval, t.dayTimeInterval);
const fractions = t.constant(t.oneOf(t.double, t.arrayOf(t.double)));

/** Numbers, moments and intervals as they are. */
export const quantity: t.Parameter<number | bigint> = {
  label: 'number, date, timestamp or interval',
  accept: (type, context) =>
    isNumeric(type) || isDatetime(type) || isAnsiInterval(type) ? type : t.double.accept(type, context),
};

function addWeighted(sample: Sample, value: number, weight: number): Sample {
  if (weight < 0) {
    throw new TsqlError('NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION', {
      message: `The frequency given to percentile is ${weight}, which is negative.`,
    });
  }
  const { values, weights } = sample;
  if (weight !== 1 || weights.length > 0) {
    while (weights.length < values.length) weights.push(1);
    weights.push(weight);
  }
  values.push(value);
  return sample;
}

function rank({ values, weights }: Sample): Ranking {
  if (weights.length === 0) {
    const sorted = Float64Array.from(values).sort();
    return { count: sorted.length, at: (position) => sorted[position] };
  }
  const compare = comparator(DOUBLE);
  const order = [...values.keys()].sort((a, b) => compare(values[a], values[b]));
  let count = 0;
  const ends = order.map((index) => (count += weights[index]));
  return { count, at: (position) => values[order[ends.findIndex((end) => end > position)]] };
}

function reversed({ count, at }: Ranking): Ranking {
  return { count, at: (position) => at(count - 1 - position) };
}

const interpolated: Method = ({ count, at }, fraction) => {
  const position = (count - 1) * fraction;
  const [lower, higher] = [Math.floor(position), Math.ceil(position)];
  return lower === higher || at(lower) === at(higher)
    ? at(lower)
    : (higher - position) * at(lower) + (position - lower) * at(higher);
};

/** The first rank by which that fraction of the values have been seen. */
function rankReaching(fraction: number, count: number): number {
  return Math.max(Math.ceil(count * fraction) - 1, 0);
}

const discrete: Method = ({ count, at }, fraction) => at(rankReaching(fraction, count));

/** One answer, or an array of them, as the fractions were given. */
function answer(given: Value | undefined, count: number, find: (fraction: number) => Value): Value {
  const wanted = given as Fractions;
  if (count === 0) return null;
  if (typeof wanted === 'number') return find(wanted);
  return wanted.length === 0 ? null : wanted.map((fraction) => find(fraction ?? 0));
}

/** Checks the fractions, which are the second argument. */
function resultType(element: DataType, { name, types, constants }: Arguments): DataType {
  for (const fraction of [constants[1] as Fractions].flat())
    checkRange(fraction, `The fraction given to ${name}`, 0, 1);
  return types[1].kind === 'array' ? arrayType(element) : element;
}

function exactType([{ kind }]: readonly DataType[], site: Arguments): DataType {
  return resultType(
    kind === 'double' ? DOUBLE : kind === 'yearMonthInterval' ? YEAR_MONTH_INTERVAL : DAY_TIME_INTERVAL,
    site,
  );
}

function ranked(type: DataType, result: (ranking: Ranking<Value>) => Value): Gathering {
  return { finish: (lists, scratch) => vectorOf(type, mapRankings(lists, result), scratch) };
}

function exactly(
  method: Method,
  { types, type, constants, orderBy }: AggregateSite,
): Fold<Sample, [number | bigint, unknown, bigint?]> {
  const [{ kind }] = types;
  function result(ascending: Ranking): Value {
    const ranking = orderBy?.[0].descending ? reversed(ascending) : ascending;
    return answer(constants[1], ranking.count, (fraction) => {
      const found = method(ranking, fraction);
      return kind === 'double' ? found : kind === 'yearMonthInterval' ? found | 0 : truncateToLong(found);
    });
  }
  const isWeighted = types.length > 2 && constants[2] !== 1n;
  return {
    start: () => ({ values: [], weights: [] }),
    held: ({ values }) => values.length,
    add: (sample, value, _, weight = 1n) => addWeighted(sample, Number(value), Number(weight)),
    finish: (sample) => result(rank(sample)),
    gathering: isWeighted ? undefined : ranked(type, ({ count, at }) => result({ count, at: (n) => Number(at(n)) })),
  };
}

/** The analyzer passes the key of WITHIN GROUP as the first argument. */
function orderedSet(name: string, summary: string, method: Method): Definition {
  return aggregate(name, summary, [
    takes(measure, fractions)
      .gives(exactType)
      .fold((site) => exactly(method, site)),
  ]);
}

const approximate = takes(quantity, fractions, t.optional(t.constant(t.wholeNumber), 10_000n))
  .gives(([type], site) => {
    checkRange(site.constants[2], `The accuracy given to ${site.name}`, 1, 2 ** 31 - 1);
    return resultType(type, site);
  })
  .fold(({ types: [input], type, constants }) => {
    const result = ({ count, at }: Ranking<Value>): Value =>
      answer(constants[1], count, (fraction) => at(rankReaching(fraction, count)));
    const fold = keepingAll((values: (number | bigint)[]) => {
      const sorted =
        typeof values[0] === 'number' ? Float64Array.from(values, Number).sort() : values.sort(comparator(input));
      return result({ count: sorted.length, at: (position) => sorted[position] });
    });
    return storageOf(input) === 'i128' ? fold : { ...fold, gathering: ranked(type, result) };
  });

export const percentileFunctions: Family = [
  aggregate(
    'percentile',
    'The value at a fraction, or each of an array of fractions, of the way through the values, interpolated. A third argument says how often each row counts.',
    [
      takes(measure, fractions, t.optional(t.wholeNumber, 1n))
        .gives(exactType)
        .fold((site) => exactly(interpolated, site)),
    ],
  ),
  aggregate('median', 'The middle value, or the mean of the middle two.', [
    takes(measure).rewrite(([value], { call }) => call('percentile', value, literal(0.5, DOUBLE))),
  ]),
  orderedSet(
    'percentile_cont',
    'The value at a fraction of the way through WITHIN GROUP (ORDER BY …), interpolated.',
    interpolated,
  ),
  orderedSet(
    'percentile_disc',
    'The first value of WITHIN GROUP (ORDER BY …) by which a fraction of them have been seen.',
    discrete,
  ),
  aggregate(
    { name: 'percentile_approx', aliases: ['approx_percentile'] },
    'The first value by which a fraction of the values have been seen. It is exact, whatever accuracy is asked for.',
    [approximate],
  ),
];
