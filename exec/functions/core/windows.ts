/** The functions that exist only over a window. The window operator runs them. */
import { canCastImplicitly } from '../../../planner/coercion/cast-rules.js';
import { TsqlError } from '../../../planner/errors.js';
import { literal } from '../../../planner/logical/expression.js';
import { INT, type Value } from '../../../planner/types.js';
import { type Definition, type Family, t, takes, windowFunction } from '../define.js';
import { withIgnoreNulls } from './aggregates.js';

function requirePositive(name: string, value: Value | undefined): void {
  if (typeof value === 'number' && value > 0) return;
  throw new TsqlError('DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE', {
    message: `${name} needs a number above zero, not ${String(value ?? 'NULL')}.`,
  });
}

function ranking(name: string, result: t.Fixed<number>, summary: string): Definition {
  const columnName = (): string => `${name.endsWith('rank') ? name.toUpperCase() : name}()`;
  return windowFunction({ name, columnName }, summary, [takes().gives(result).native()]);
}

/** The bound call always has three arguments, the last of the first's type. */
function shifted(name: string, direction: string): Definition {
  const columnName = ([value, offset = '1', fallback = 'NULL']: readonly string[]): string =>
    `${name}(${value}, ${offset}, ${fallback})`;
  return windowFunction(
    { name, columnName },
    `The value some rows ${direction} this one, or the third argument if there is none.`,
    [
      takes(t.any, t.constant(t.int), t.any)
        .coerce(([{ type }, offset, fallback], mode) =>
          canCastImplicitly(offset.type, INT, mode) && canCastImplicitly(fallback.type, type, mode)
            ? [type, INT, type]
            : undefined,
        )
        .gives(([type]) => type)
        .native(),
      takes(t.any, t.optional(t.int, 1)).rewrite(([value, offset], { call }) =>
        call(name, value, offset, literal(null, value.type)),
      ),
    ],
  );
}

export const windowFunctions: Family = [
  ranking('row_number', t.int, 'The position of the row in its partition, from 1.'),
  ranking('rank', t.int, 'One more than the number of rows that sort before this one.'),
  ranking('dense_rank', t.int, 'The rank, with no gaps after ties.'),
  ranking('percent_rank', t.double, 'The rank on a scale from 0 to 1.'),
  ranking('cume_dist', t.double, 'The share of rows that sort before this one or with it.'),
  windowFunction('ntile', 'Which of n nearly equal groups the row falls in, from 1.', [
    takes(t.optional(t.constant(t.exactly(t.int)), 1))
      .gives((_, { name, constants }) => (requirePositive(name, constants[0]), INT))
      .native(),
  ]),
  shifted('lag', 'before'),
  shifted('lead', 'after'),
  windowFunction('nth_value', 'The value in the nth row of the frame.', [
    takes(t.any, t.constant(t.int))
      .gives(([type], { name, constants }) => (requirePositive(name, constants[1]), type))
      .native(),
    takes(t.any, t.int, t.constant(t.boolean)).rewrite(([value, n, ignoreNulls], { call }) =>
      withIgnoreNulls(call('nth_value', value, n), ignoreNulls),
    ),
  ]),
];
