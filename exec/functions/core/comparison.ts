/** Comparisons, tests for NULL, and NOT. */
import { comparisonType } from '../../../planner/coercion/common-type.js';
import { isOrderable, typeName } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import { and, literal, or } from '../../../planner/logical/expression.js';
import { BOOLEAN, DOUBLE, isNumeric } from '../../../planner/types.js';
import { compareVectors, type Test } from '../../expression/compare.js';
import { kernels } from '../../memory/heap.js';
import { flatten } from '../../vector/flatten.js';
import { invertedMask, validityOf } from '../../vector/masks.js';
import { constantOf } from '../../vector/values.js';
import { ALL_VALID, flatVector } from '../../vector/vector.js';
import { type Accelerator, type Definition, type Family, type Overload, scalar, t, takes } from '../define.js';
import type { Coercion, Naming } from '../definition.js';
import { comparator } from '../values/compare.js';
import { infix } from './operator.js';

const nullSafeEquals: Accelerator = (args, run) => {
  const equal = compareVectors({ less: false }, args, run);
  if (!equal) return undefined;
  const { length, scratch } = run;
  const { data, validity } = flatten(equal, scratch);
  if (validity === ALL_VALID) return equal;
  kernels.andMasks(data, validity, length, data);
  const [a, b] = args.map((arg) => validityOf(arg, scratch));
  if (a !== ALL_VALID && b !== ALL_VALID) {
    const bothNull = invertedMask(a, length, scratch);
    kernels.subtractMask(bothNull, b, length, bothNull);
    kernels.orMasks(data, bothNull, length, data);
  }
  return flatVector(BOOLEAN, length, data);
};

const ordered: Coercion = ([left, right], settings) => {
  const type = comparisonType(left, right, settings);
  return type && isOrderable(type) ? [type, type] : undefined;
};

/** Without ANSI mode, TRUE equals 1. */
const equatable: Coercion = (args, settings) => {
  const number = args.find(({ type }) => isNumeric(type))?.type;
  const mixed = !settings.ansi && number && args.some(({ type }) => type.kind === 'boolean');
  return mixed ? [number, number] : ordered(args, settings);
};

function comparing(symbol: string, aliases?: readonly string[]): Naming {
  const naming = infix(symbol, aliases);
  return {
    ...naming,
    mismatch(args, settings) {
      const type = comparisonType(args[0], args[1], settings);
      if (!type && naming.mismatch) return naming.mismatch(args, settings);
      return new TsqlError('DATATYPE_MISMATCH.INVALID_ORDERING_TYPE', {
        message: `Values of type ${typeName(type ?? args[0].type)} cannot be compared.`,
      });
    },
  };
}

function comparison(symbol: string, summary: string, test: Test): Definition {
  return scalar(comparing(symbol), summary, [
    takes(t.orderable, t.orderable)
      .coerce(test.less ? ordered : equatable)
      .gives(t.boolean)
      .total()
      .accelerate(() => (args, run) => compareVectors(test, args, run))
      .prepare(({ types }) => {
        const compare = comparator(types[0]);
        return (a, b) => {
          const order = test.swap ? compare(b, a) : compare(a, b);
          return (test.less ? order < 0 : order === 0) !== Boolean(test.negate);
        };
      }),
  ]);
}

function nullTest({ forNull }: { forNull: boolean }): Overload {
  return takes(t.nullable(t.any))
    .gives(t.boolean)
    .total()
    .kernel((_, { scratch }) => ([input], length) => {
      const validity = validityOf(input, scratch);
      if (validity === ALL_VALID) return constantOf(BOOLEAN, !forNull, length, scratch);
      return flatVector(BOOLEAN, length, forNull ? invertedMask(validity, length, scratch) : validity);
    });
}

const connected = takes(t.boolean, t.boolean);

export const comparisonFunctions: Family = [
  comparison('=', 'Whether the values are equal. NaN equals NaN.', { less: false }),
  comparison('<', 'Whether the first value is the smaller.', { less: true }),
  comparison('>', 'Whether the first value is the greater.', { less: true, swap: true }),
  comparison('<=', 'Whether the first value is at most the second.', { less: true, swap: true, negate: true }),
  comparison('>=', 'Whether the first value is at least the second.', { less: true, negate: true }),
  scalar(comparing('<=>', ['equal_null']), 'Whether the values are equal, or both NULL.', [
    takes(t.nullable(t.orderable), t.nullable(t.orderable))
      .coerce(equatable)
      .gives(t.boolean)
      .total()
      .accelerate(() => nullSafeEquals)
      .prepare(({ types }) => {
        const compare = comparator(types[0]);
        return (a, b) => compare(a, b) === 0;
      }),
  ]),
  scalar('between', 'Whether the first value lies from the second to the third.', [
    takes(t.any, t.any, t.any).rewrite(([value, low, high], { call }) =>
      and([call('>=', value, low), call('<=', value, high)]),
    ),
  ]),
  scalar({ name: 'isnull', columnName: ([value]) => `(${value} IS NULL)` }, 'Whether the value is NULL.', [
    nullTest({ forNull: true }),
  ]),
  scalar({ name: 'isnotnull', columnName: ([value]) => `(${value} IS NOT NULL)` }, 'Whether the value is not NULL.', [
    nullTest({ forNull: false }),
  ]),
  scalar('isnan', 'Whether the value is NaN. NULL is not.', [
    takes(t.double).rewrite(([value], { call }) => call('<=>', value, literal(NaN, DOUBLE))),
  ]),
  scalar({ name: 'not', columnName: ([value]) => `(NOT ${value})` }, 'The opposite of a condition.', [
    takes(t.boolean)
      .gives(t.boolean)
      .total()
      .accelerate(
        () =>
          ([input], run) =>
            run.unary(BOOLEAN, input, kernels.invertMask),
      )
      .compute((value) => !value),
  ]),
  scalar({ name: 'and', columnName: ([a, b]) => `(${a} AND ${b})` }, 'Whether both conditions hold.', [
    connected.rewrite(and),
  ]),
  scalar({ name: 'or', columnName: ([a, b]) => `(${a} OR ${b})` }, 'Whether either condition holds.', [
    connected.rewrite(or),
  ]),
];
