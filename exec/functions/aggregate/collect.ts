/** Aggregates that gather a group's values, or pick one of them. */
import { typeName } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import type { BindContext } from '../../../planner/functions.js';
import { type Expression, literal } from '../../../planner/logical/expression.js';
import { formatExpression } from '../../../planner/logical/format.js';
import { arrayType, BOOLEAN, containsType, type DataType, type Value } from '../../../planner/types.js';
import { aggregate, type Definition, type Family, t, takes } from '../define.js';
import type { Fold } from '../definition.js';
import { comparator, type Key, keyOf } from '../values/compare.js';
import { badWithinGroup, checkRange, refuseDistinct, soleSortKey } from './checks.js';

const firstType = ([type]: readonly DataType[]): DataType => type;

function gathering<V, Result>(finish: (values: V[]) => Result): Fold<V[], [V, ...unknown[]], Result> {
  return {
    start: () => [],
    add(values, value) {
      values.push(value);
      return values;
    },
    finish,
  };
}

function separator<V>(parameter: t.Parameter<V>): t.Parameter<V | null> {
  return t.optional(t.nullable(t.constant(parameter)), null);
}

function joinBytes(parts: readonly Uint8Array[], between: Value | undefined): Uint8Array {
  return Buffer.concat(
    between instanceof Uint8Array ? parts.flatMap((part, i) => (i === 0 ? [part] : [between, part])) : parts,
  );
}

function bindListagg(args: readonly Expression[], { call, withinGroup, distinct }: BindContext): Expression {
  if (distinct && withinGroup?.some(({ expression }) => formatExpression(expression) !== formatExpression(args[0]))) {
    throw badWithinGroup(
      'MISMATCH_WITH_DISTINCT_INPUT',
      'With DISTINCT, listagg can be ordered only by the strings that it joins.',
    );
  }
  const joined = call('#listagg', ...args);
  return joined.kind === 'aggregate' && withinGroup?.length ? { ...joined, orderBy: withinGroup } : joined;
}

/** Among equal keys, the last row wins. */
function pickBy(name: string, summary: string, sign: 1 | -1): Definition {
  return aggregate(name, summary, [
    takes(t.nullable(t.any), t.orderable)
      .gives(firstType)
      .fold<{ value: Value; key: Value }>(({ types }) => {
        const compare = comparator(types[1]);
        return {
          start: () => ({ value: null, key: null }),
          add: (best, value, key) => (best.key !== null && sign * compare(best.key, key) > 0 ? best : { value, key }),
          finish: ({ value }) => value,
        };
      }),
  ]);
}

/** The second argument says whether a tie goes to the highest value. */
const mostFrequent = takes(t.any, t.constant(t.boolean))
  .gives(firstType)
  .fold<Map<Key, { value: Value; count: number }>>(({ type, constants }) => {
    const [identify, compare, sign] = [keyOf(type), comparator(type), constants[1] ? 1 : -1];
    return {
      start: () => new Map(),
      add(tallies, value) {
        const key = identify(value);
        const tally = tallies.get(key);
        if (tally) tally.count++;
        else tallies.set(key, { value, count: 1 });
        return tallies;
      },
      finish(tallies) {
        let best = { value: null as Value, count: 0 };
        for (const tally of tallies.values())
          if ((tally.count - best.count || sign * compare(tally.value, best.value)) > 0) best = tally;
        return best.value;
      },
    };
  });

const mode = aggregate(
  'mode',
  'The most frequent value. A tie goes to the lowest, or to the first in `mode() WITHIN GROUP (ORDER BY …)`.',
  [
    takes(t.any, t.optional(t.constant(t.exactly(t.boolean)))).rewrite(([value, ...options], context) => {
      refuseDistinct('mode', context);
      if (context.withinGroup?.length)
        throw badWithinGroup('WRONG_NUM_ORDERINGS', 'mode takes an argument or WITHIN GROUP, not both.');
      for (const option of options) checkRange(context.fold(option)?.value, 'The second argument of mode', 0, 1);
      return context.call('#mode', value, literal(false, BOOLEAN));
    }),
    takes().rewrite((_, context) => {
      const { expression, descending } = soleSortKey('mode', context);
      return context.call('#mode', expression, literal(descending, BOOLEAN));
    }),
  ],
);

export const collectFunctions: Family = [
  aggregate(
    { name: 'collect_list', aliases: ['array_agg'], columnName: ([value]) => `collect_list(${value})` },
    'The values as an array, without NULLs.',
    [
      takes(t.any)
        .gives(([type]) => arrayType(type))
        .fold<Value[]>(() => gathering((values) => [...values])),
    ],
  ),
  aggregate('collect_set', 'The distinct values as an array, without NULLs.', [
    takes(t.any)
      .gives(([type]) => {
        if (!containsType(type, ({ kind }) => kind === 'map')) return arrayType(type);
        throw new TsqlError('DATATYPE_MISMATCH.UNSUPPORTED_INPUT_TYPE', {
          message: `collect_set cannot compare values of type ${typeName(type)}.`,
        });
      })
      .fold<Map<Key, Value>>(({ types }) => {
        const identify = keyOf(types[0]);
        return {
          start: () => new Map(),
          add: (seen, value) => seen.set(identify(value), value),
          finish: (seen) => [...seen.values()],
        };
      }),
  ]),
  aggregate(
    { name: 'listagg', aliases: ['string_agg'] },
    'Joins strings or binary values with a separator, in the order of WITHIN GROUP (ORDER BY …) if given.',
    [
      takes(t.string, separator(t.string)).rewrite(bindListagg),
      takes(t.binary, separator(t.binary)).rewrite(bindListagg),
    ],
  ),
  aggregate('#listagg', 'Joins values in the order that they come.', [
    takes(t.string, separator(t.string))
      .gives(t.string)
      .fold<string[]>(({ constants }) =>
        gathering((parts) => (parts.length === 0 ? null : parts.join((constants[1] as string | null) ?? ''))),
      ),
    takes(t.binary, separator(t.binary))
      .gives(t.binary)
      .fold<Uint8Array[]>(({ constants }) =>
        gathering((parts) => (parts.length === 0 ? null : joinBytes(parts, constants[1]))),
      ),
  ]),
  pickBy('max_by', 'The first argument, from the row where the second is largest.', 1),
  pickBy('min_by', 'The first argument, from the row where the second is smallest.', -1),
  mode,
  aggregate('#mode', 'The most frequent value.', [mostFrequent]),
];
