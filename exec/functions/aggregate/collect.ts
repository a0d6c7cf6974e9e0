/** Aggregates that gather a group's values, or pick one of them. */
import { typeName } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import { arrayType, containsType, type DataType, isFloating, type Value } from '../../../planner/types.js';
import { rowReader, vectorOf } from '../../vector/values.js';
import { aggregate, type Definition, type Family, t, takes } from '../define.js';
import type { AggregateSite, Fold, Gathering } from '../definition.js';
import { comparator, type Key, keyOf } from '../values/compare.js';
import { checkRange } from './checks.js';

const firstType = ([type]: readonly DataType[]): DataType => type;

/** A fold that keeps all of a group's values until it ends. */
export function keepingAll<V, Result>(finish: (values: V[]) => Result): Fold<V[], [V, ...unknown[]], Result> {
  return {
    start: () => [],
    held: (values) => values.length,
    add(values, value) {
      values.push(value);
      return values;
    },
    finish,
  };
}

/** Joins a group's strings or binary values. */
function joining<V, Result extends Value>(
  type: DataType,
  join: (parts: V[]) => Result,
): Fold<V[], [V, ...unknown[]], Result | null> {
  const finish = (parts: V[]): Result | null => (parts.length === 0 ? null : join(parts));
  const gathering: Gathering = {
    finish(lists, scratch) {
      const read = rowReader(lists);
      return vectorOf(
        type,
        Array.from({ length: lists.length }, (_, group) => finish(read(group) as V[])),
        scratch,
      );
    },
  };
  return { ...keepingAll(finish), gathering };
}

const bytes = t.exactly(t.binary);
const text: t.Parameter<string> = {
  label: 'STRING',
  accept: (type, context) => (type.kind === 'binary' ? undefined : t.string.accept(type, context)),
};

function separator<V>(parameter: t.Parameter<V>): t.Parameter<V | null> {
  return t.optional(t.nullable(t.constant(parameter)), null);
}

function joinBytes(parts: readonly Uint8Array[], between: Value | undefined): Uint8Array {
  return Buffer.concat(
    between instanceof Uint8Array ? parts.flatMap((part, i) => (i === 0 ? [part] : [between, part])) : parts,
  );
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

interface Tally {
  readonly value: Value;
  count: number;
}

function mostFrequent({ type, orderBy }: AggregateSite): Fold<Map<Key, Tally>, [Value, ...unknown[]]> {
  const [identify, compare] = [keyOf(type), comparator(type)];
  const tieSign = orderBy?.[0].descending ? 1 : -1;
  return {
    start: () => new Map(),
    held: (tallies) => tallies.size,
    add(tallies, value) {
      const key = identify(value);
      const tally = tallies.get(key);
      if (tally) tally.count++;
      else tallies.set(key, { value, count: 1 });
      return tallies;
    },
    finish(tallies) {
      let best: Tally = { value: null, count: 0 };
      for (const tally of tallies.values()) {
        if ((tally.count - best.count || tieSign * compare(tally.value, best.value)) > 0) best = tally;
      }
      return best.value;
    },
  };
}

const mode = aggregate(
  'mode',
  'The most frequent value. A tie goes to the lowest, or to the first in `mode() WITHIN GROUP (ORDER BY …)`.',
  [
    takes(t.any, t.optional(t.constant(t.exactly(t.boolean))))
      .gives(([type], { constants }) => {
        if (constants.length > 1) checkRange(constants[1], 'The second argument of mode', 0, 1);
        return type;
      })
      .fold(mostFrequent),
  ],
);

export const collectFunctions: Family = [
  aggregate(
    { name: 'collect_list', aliases: ['array_agg'], columnName: ([value]) => `collect_list(${value})` },
    'The values as an array, without NULLs.',
    [
      takes(t.any)
        .gives(([type]) => arrayType(type))
        .fold<Value[]>(() => ({ ...keepingAll((values) => [...values]), gathering: { finish: (lists) => lists } })),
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
          held: (seen) => seen.size,
          add: (seen, value) => seen.set(identify(value), value),
          finish: (seen) => [...seen.values()],
          // Of 0.0 and -0.0, the fold keeps the last.
          gathering: containsType(types[0], isFloating) ? undefined : { isDistinct: true, finish: (lists) => lists },
        };
      }),
  ]),
  aggregate(
    { name: 'listagg', aliases: ['string_agg'] },
    'Joins strings or binary values with a separator, in the order of WITHIN GROUP (ORDER BY …) if given.',
    [
      takes(text, separator(text))
        .gives(t.string)
        .fold<string[]>(({ type, constants }) =>
          joining(type, (parts) => parts.join((constants[1] as string | null) ?? '')),
        ),
      takes(bytes, separator(bytes))
        .gives(t.binary)
        .fold<Uint8Array[]>(({ type, constants }) => joining(type, (parts) => joinBytes(parts, constants[1]))),
    ],
  ),
  pickBy('max_by', 'The first argument, from the row where the second is largest.', 1),
  pickBy('min_by', 'The first argument, from the row where the second is smallest.', -1),
  mode,
];
