/** PostgreSQL's arithmetic. Division of integers truncates, so it matters which results are integers. */
import { castTo, explicitCast } from '../../../planner/coercion/cast.js';
import { boundedDecimalType, wholeDigits } from '../../../planner/coercion/decimal-types.js';
import { commonType } from '../../../planner/coercion/common-type.js';
import { TsqlError } from '../../../planner/errors.js';
import type { BindContext } from '../../../planner/functions.js';
import type { Expression } from '../../../planner/logical/expression.js';
import * as types from '../../../planner/types.js';
import { type Definition, type Family, t, takes } from '../define.js';
import { divideHalfUp, fitDecimal, powerOfTen } from '../values/decimal.js';
import { cast, FREE_SCALE, toNumeric, typedLike } from './casts.js';
import { internal, POSTGRESQL_PREFIX, unsupportedTypes } from './declare.js';

type Lower = (left: Expression, right: Expression, context: BindContext) => Expression | undefined;

const isInterval = ({ type }: Expression): boolean => type.kind.endsWith('Interval');
const isExact = ({ type }: Expression): boolean => types.isInteger(type) || type.kind === 'decimal';

/** `lower` gives undefined where Spark's operator means the same. */
function operator(symbol: string, lower: Lower): Definition {
  return internal(symbol, [
    takes(t.any, t.any).rewrite(([a, b], context) => {
      const [left, right] = [typedLike(a, b, context), typedLike(b, a, context)];
      if (left.type.kind === 'string' || right.type.kind === 'string') throw unsupportedTypes(symbol, [a, b]);
      return lower(left, right, context) ?? context.call(symbol, left, right);
    }),
  ]);
}

/** A date with an interval is a timestamp. */
function shifted(symbol: string): Lower {
  return (left, right, context) => {
    if (!isInterval(left) && !isInterval(right)) return undefined;
    const widen = (side: Expression): Expression =>
      side.type.kind === 'date' ? cast(side, types.TIMESTAMP_NTZ, context) : side;
    return context.call(symbol, widen(left), widen(right));
  };
}

const subtract: Lower = (left, right, context) =>
  left.type.kind === 'date' && right.type.kind === 'date'
    ? context.call('datediff', left, right)
    : shifted('-')(left, right, context);

/** PostgreSQL turns a fraction of a month into days, and Spark rounds it. */
const multiply: Lower = (left, right) => {
  const hasMonths = [left, right].some((side) => isInterval(side) && side.type.kind !== 'dayTimeInterval');
  if (hasMonths && ![left, right].some(({ type }) => types.isInteger(type))) throw unsupportedTypes('*', [left, right]);
  return undefined;
};

const divide: Lower = (left, right, context) => {
  if (isInterval(left) && left.type.kind !== 'dayTimeInterval') throw unsupportedTypes('/', [left, right]);
  if (types.isInteger(left.type) && types.isInteger(right.type)) {
    const type = commonType([left.type, right.type], context.settings) ?? types.BIGINT;
    return explicitCast(context.call('div', left, right), type, 'ansi');
  }
  if (isExact(left) && isExact(right)) {
    return context.call(`${POSTGRESQL_PREFIX}quotient`, toNumeric(left, context), toNumeric(right, context));
  }
  const isReal = left.type.kind === 'float' && right.type.kind === 'float';
  return isReal ? explicitCast(context.call('/', left, right), types.FLOAT, 'ansi') : undefined;
};

/** Spark would keep as few as six decimal places. */
const quotient = takes(t.decimal, t.decimal)
  .gives(([dividend, divisor]) => {
    const scale = Math.max(FREE_SCALE, dividend.scale, divisor.scale);
    return boundedDecimalType(wholeDigits(dividend) + divisor.scale + scale, scale);
  })
  .prepare(({ types: [dividend, divisor], type }) => {
    const result = type as types.DecimalType;
    const factor = powerOfTen(result.scale + divisor.scale - dividend.scale);
    return (a, b) => {
      if (b === 0n) throw new TsqlError('DIVIDE_BY_ZERO', { message: 'Division by zero.' });
      return fitDecimal(divideHalfUp(a * factor, b), result.scale, result);
    };
  });

export const arithmetic: Family = [
  operator('+', shifted('+')),
  operator('-', subtract),
  operator('*', multiply),
  operator('/', divide),
  operator('%', () => undefined),
  internal('quotient', [quotient]),
  // What `sum` adds up: the sum of BIGINTs is a numeric.
  internal('sum', [
    takes(t.any).rewrite(([input], context) => (input.type.kind === 'bigint' ? toNumeric(input, context) : input)),
  ]),
  // From a sum and a count.
  internal('avg', [
    takes(t.any, t.bigint).rewrite(([sum, count], context) => {
      const total = sum.type.kind === 'void' ? castTo(sum, types.DOUBLE, context.settings) : sum;
      return context.call(`${POSTGRESQL_PREFIX}/`, isExact(total) ? toNumeric(total, context) : total, count);
    }),
  ]),
];
