/** Takes aggregate calls apart into accumulators, so that `sum(x)` and `avg(x)` add `x` up once. */
import { gathersInOrder } from '../functions.js';
import type { AggregateCall, Expression, SortKey } from '../logical/expression.js';
import { fingerprint } from '../logical/fingerprint.js';
import { isVolatile } from '../logical/walk-expression.js';
import {
  BIGINT,
  DAY_TIME_INTERVAL,
  decimalType,
  DOUBLE,
  MAX_PRECISION,
  structType,
  YEAR_MONTH_INTERVAL,
  type DataType,
} from '../types.js';
import type { Accumulator, AggregateResult } from './plan.js';

export interface Accumulation {
  readonly accumulators: readonly Accumulator[];
  readonly results: readonly AggregateResult[];
}

const OPERATIONS = new Map<string, Accumulator['operation']>([
  ['count', 'count'],
  ['sum', 'sum'],
  ['min', 'min'],
  ['max', 'max'],
  ['bool_and', 'min'],
  ['bool_or', 'max'],
  ['first', 'first'],
  ['any_value', 'first'],
  ['last', 'last'],
]);

const FROM_COMOMENTS = /^((var|stddev|covar)_(pop|samp)|corr|regr_(slope|intercept|r2|sxx|sxy|syy))$/;
const COMOMENTS = structType(['count', 'xMean', 'yMean', 'xx', 'xy', 'yy'].map((name) => ({ name, type: DOUBLE })));

/** Whether the results for parts of a group can be combined, in any order, into the result for the whole. */
export function isMergeable({ operation }: Accumulator): boolean {
  return operation !== 'call' && operation !== 'first' && operation !== 'last';
}

export function isDistinct({ call }: Accumulator): boolean {
  return call?.distinct === true;
}

/** The order in which a call must see its rows. The accumulator's arguments end with these keys. */
export function sortKeysOf({ name, orderBy = [] }: AggregateCall): readonly SortKey[] {
  return gathersInOrder(name) ? orderBy : [];
}

/** The accumulator that combines the `partial` results of another. */
export function mergerOf({ operation, type }: Accumulator, partial: Expression): Accumulator {
  return { operation: operation === 'count' ? 'total' : operation, args: [partial], type };
}

export function accumulationOf(calls: readonly AggregateCall[]): Accumulation {
  const accumulators: Accumulator[] = [];
  const known = new Map<string, number>();
  function positionOf(accumulator: Accumulator): number {
    const key = accumulator.args.some(isVolatile) ? String(accumulators.length) : fingerprint(accumulator);
    if (!known.has(key)) known.set(key, accumulators.push(accumulator) - 1);
    return known.get(key)!;
  }
  const results = calls.map((call): AggregateResult => {
    if (FROM_COMOMENTS.test(call.name)) return { finish: call, accumulators: [positionOf(comomentsFor(call))] };
    const finish = call.name === 'avg' ? 'average' : call.name === 'sum' ? 'sum' : 'value';
    const operations = call.name === 'avg' ? (['sum', 'count'] as const) : [OPERATIONS.get(call.name) ?? 'call'];
    return { finish, accumulators: operations.map((operation) => positionOf(accumulatorFor(operation, call))) };
  });
  return { accumulators, results };
}

function accumulatorFor(operation: Accumulator['operation'], call: AggregateCall): Accumulator {
  const { filter, distinct } = call;
  const isCounted = (arg: Expression): boolean => arg.kind !== 'literal' || arg.value === null;
  const args =
    operation === 'count' && !distinct
      ? call.args.filter(isCounted)
      : [...call.args, ...sortKeysOf(call).map((key) => key.expression)];
  const type = operation === 'count' ? BIGINT : operation === 'sum' ? sumType(args[0].type) : call.type;
  const plain = { operation, args, type, filter };
  const minding = distinct && operation !== 'min' && operation !== 'max';
  return minding || !isMergeable(plain) ? { ...plain, call } : plain;
}

function comomentsFor(call: AggregateCall): Accumulator {
  const { args, filter, distinct } = call;
  return { operation: 'comoments', args, type: COMOMENTS, filter, call: distinct ? call : undefined };
}

function sumType(type: DataType): DataType {
  if (type.kind === 'yearMonthInterval') return YEAR_MONTH_INTERVAL;
  if (type.kind === 'dayTimeInterval') return DAY_TIME_INTERVAL;
  return type.kind === 'decimal' ? decimalType(MAX_PRECISION, type.scale) : type;
}
