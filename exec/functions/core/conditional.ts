/** Functions that choose among their arguments. */
import { isOrderable, typeName } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import { type Expression, literal } from '../../../planner/logical/expression.js';
import { INT, type Value } from '../../../planner/types.js';
import { compareVectors } from '../../expression/compare.js';
import { mergeRows } from '../../expression/merge-rows.js';
import { flatten } from '../../vector/flatten.js';
import { bothValid, invertedMask, rowsWhereSet, validityOf } from '../../vector/masks.js';
import { selectVector } from '../../vector/select.js';
import { type Accelerator, type Definition, type Family, scalar, t, takes } from '../define.js';
import { comparator } from '../values/compare.js';

const ZERO = literal(0, INT);

function choose(when: Expression, then: Expression, otherwise: Expression): Expression {
  return { kind: 'case', branches: [{ when, then }], otherwise, type: then.type };
}

/** Replaces the best so far wherever the next argument has a value that it does not beat or equal. */
function extremeKernel(direction: number): Accelerator {
  return ([first, ...others], run) => {
    const { length, scratch } = run;
    let best = first;
    for (const next of others) {
      const holds = compareVectors({ less: true, swap: direction < 0, negate: true }, [best, next], run);
      if (!holds) return undefined;
      const { data, validity } = flatten(holds, scratch);
      const beaten = invertedMask(bothValid(data, validity, length, scratch), length, scratch);
      const rows = rowsWhereSet(bothValid(beaten, validityOf(next, scratch), length, scratch), length, scratch);
      best = mergeRows(best, [{ rows, values: selectVector(next, rows, scratch) }], scratch);
    }
    return best;
  };
}

/** `direction` is 1 for the greatest and -1 for the least. */
function extreme(name: string, direction: number): Definition {
  const candidate = t.nullable(t.alike);
  return scalar(name, `The ${name} of the values that are not NULL.`, [
    takes(candidate, candidate, t.rest(candidate))
      .gives(([type]) => {
        if (isOrderable(type)) return type;
        throw new TsqlError('DATATYPE_MISMATCH.INVALID_ORDERING_TYPE', {
          message: `${name} cannot compare values of type ${typeName(type)}.`,
        });
      })
      .total()
      .accelerate(() => extremeKernel(direction))
      .prepare(({ type }) => {
        const compare = comparator(type);
        const better = (a: Value, b: Value): Value =>
          a === null || (b !== null && direction * compare(b, a) > 0) ? b : a;
        return (first, second, others) => others.reduce(better, better(first, second));
      }),
  ]);
}

export const conditionalFunctions: Family = [
  scalar('coalesce', 'The first value that is not NULL. Later ones are not computed.', [
    takes(t.nullable(t.common), t.rest(t.nullable(t.common)))
      .gives(([type]) => type)
      .total()
      .native(),
  ]),
  scalar({ name: 'nvl', aliases: ['ifnull'] }, 'The first value, or the second if that is NULL.', [
    takes(t.any, t.any).rewrite(([value, fallback], { call }) => call('coalesce', value, fallback)),
  ]),
  scalar('zeroifnull', 'The value, or 0 if it is NULL.', [
    takes(t.any).rewrite(([value], { call }) => call('coalesce', value, ZERO)),
  ]),
  scalar(
    { name: 'if', columnName: (args) => `(IF(${args.join(', ')}))` },
    'The second value if the condition holds, else the third.',
    [
      takes(t.exactly(t.boolean), t.common, t.common).rewrite(([when, then, otherwise]) =>
        choose(when, then, otherwise),
      ),
    ],
  ),
  scalar('nvl2', 'The second value if the first is not NULL, else the third.', [
    takes(t.any, t.any, t.any).rewrite(([value, then, otherwise], { call }) =>
      call('if', call('isnotnull', value), then, otherwise),
    ),
  ]),
  scalar('nullif', 'NULL if the values are equal, else the first.', [
    takes(t.any, t.any).rewrite(([value, other], { call }) =>
      choose(call('=', value, other), literal(null, value.type), value),
    ),
  ]),
  scalar('nullifzero', 'NULL if the value is 0, else the value.', [
    takes(t.any).rewrite(([value], { call }) => call('nullif', value, ZERO)),
  ]),
  scalar('nanvl', 'The first value, or the second if that is NaN.', [
    ...[t.double, t.exactly(t.float)].map((type) =>
      takes(type, type).rewrite(([value, fallback], { call }) => call('if', call('isnan', value), fallback, value)),
    ),
  ]),
  extreme('greatest', 1),
  extreme('least', -1),
];
