/** The aggregates that exec/operators runs with kernels. */
import { boundedDecimalType } from '../../../planner/coercion/decimal-types.js';
import { type Expression, isTrue } from '../../../planner/logical/expression.js';
import { aggregate, type Definition, type Family, type Overload, t, takes } from '../define.js';
import { BIGINT, DOUBLE, isInteger } from '../../../planner/types.js';

const keepingType = (parameter: t.Parameter): Overload =>
  takes(parameter)
    .gives(([type]) => type)
    .native();

const asBigint: t.Parameter = { label: 'integer', accept: (type) => (isInteger(type) ? BIGINT : undefined) };

/** A timestamp counts as its seconds. */
const asDouble: t.Parameter = {
  ...t.double,
  accept: (type, mode) => (type.kind === 'timestamp' ? DOUBLE : t.double.accept(type, mode)),
};

export function withIgnoreNulls(call: Expression, ignoreNulls: Expression): Expression {
  return call.kind === 'aggregate' && isTrue(ignoreNulls) ? { ...call, ignoreNulls: true } : call;
}

function picking(name: string, aliases: readonly string[], summary: string): Definition {
  const columnName = ([value]: readonly string[], alias: string): string => `${alias}(${value})`;
  return aggregate({ name, aliases, columnName }, `${summary} With true as second argument, NULLs are passed over.`, [
    keepingType(t.nullable(t.any)),
    takes(t.any, t.constant(t.exactly(t.boolean))).rewrite(([value, ignoreNulls], { call }) =>
      withIgnoreNulls(call(name, value), ignoreNulls),
    ),
  ]);
}

export const nativeAggregates: Family = [
  aggregate(
    { name: 'count', columnName: (args) => `count(${args.join(', ') || 1})` },
    'The number of rows in which no argument is NULL.',
    [takes(t.rest(t.any)).gives(t.bigint).native()],
  ),
  aggregate('sum', 'The total of the values.', [
    takes(asBigint).gives(t.bigint).native(),
    takes(asDouble).gives(t.double).native(),
    takes(t.decimal)
      .gives(([{ precision, scale }]) => boundedDecimalType(precision + 10, scale))
      .native(),
    keepingType(t.yearMonthInterval),
    keepingType(t.dayTimeInterval),
  ]),
  aggregate({ name: 'avg', aliases: ['mean'] }, 'The arithmetic mean.', [
    takes(asDouble).gives(t.double).native(),
    takes(t.decimal)
      .gives(([{ precision, scale }]) => boundedDecimalType(precision + 4, scale + 4))
      .native(),
    takes(t.yearMonthInterval).gives(t.yearMonthInterval).native(),
    takes(t.dayTimeInterval).gives(t.dayTimeInterval).native(),
  ]),
  aggregate('min', 'The smallest value.', [keepingType(t.orderable)]),
  aggregate('max', 'The largest value.', [keepingType(t.orderable)]),
  picking('first', ['first_value'], 'The first value.'),
  picking('last', ['last_value'], 'The last value.'),
  picking('any_value', [], 'One of the values.'),
  aggregate({ name: 'bool_and', aliases: ['every'] }, 'Whether all values are true.', [keepingType(t.boolean)]),
  aggregate({ name: 'bool_or', aliases: ['any', 'some'] }, 'Whether any value is true.', [keepingType(t.boolean)]),
];
