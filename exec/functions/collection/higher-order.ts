/** Functions that take a lambda. */
import { typeName } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import { isOn } from '../../../planner/switches.js';
import {
  arrayType,
  BOOLEAN,
  type DataType,
  INT,
  isNested,
  mapType,
  sameType,
  type Value,
} from '../../../planner/types.js';
import { childTypesOf } from '../../vector/storage.js';
import { type Definition, type Family, scalar, t, takes } from '../define.js';
import { comparator, type Key, keyOf } from '../values/compare.js';
import { checkedMapType } from './build-map.js';
import { answersAsLists, decidedBy, elementsThatPass } from './elementwise.js';
import { mapBuilder } from './maps.js';

type Types = readonly DataType[];

const keyAndValueOf = (map: DataType): Types => childTypesOf(childTypesOf(map)[0]);
const firstType = ([type]: Types): DataType => type;
const toBoolean = (): DataType => BOOLEAN;

const onElement: t.LambdaShape = { parameters: ([array]) => [t.elementOf(array), INT], least: 1 };
const onEntry: t.LambdaShape = { parameters: ([map]) => keyAndValueOf(map) };

const withIndexes = (items: readonly Value[]): Value[][] => items.map((item, index) => [item, index]);

/** The names of struct fields do not matter. */
function sameShape(a: DataType, b: DataType): boolean {
  if (!isNested(a) || a.kind !== b.kind) return sameType(a, b);
  const [left, right] = [childTypesOf(a), childTypesOf(b)];
  return left.length === right.length && left.every((type, i) => sameShape(type, right[i]));
}

/** A cast of the lambda's result could lose digits at every step, so none is added. */
function checkLambdaResult(found: DataType, expected: DataType, name: string): void {
  if (sameShape(found, expected)) return;
  throw new TsqlError('DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE', {
    message: `The lambda of ${name} must give ${typeName(expected)}, not ${typeName(found)}.`,
    hint: 'Add a CAST.',
  });
}

/** Stops at the first element for which the lambda gives `decisive`, so that later ones cannot fail. */
function quantifier(name: string, summary: string, { decisive }: { decisive: boolean }): Definition {
  return scalar(name, summary, [
    takes(t.array, t.lambda({ parameters: ([array]) => [t.elementOf(array)], returns: toBoolean }))
      .gives(t.boolean)
      .elementwise(decidedBy(decisive))
      .higherOrder(
        () =>
          function* (items, test) {
            let isUnknown = false;
            for (const item of items) {
              const answer = yield* test.call(item);
              if (answer === decisive) return decisive;
              isUnknown ||= answer === null;
            }
            return isUnknown ? null : !decisive;
          },
      ),
  ]);
}

function* mergeSort(
  items: readonly Value[],
  compare: (a: Value, b: Value) => t.Steps<number>,
): t.Steps<readonly Value[]> {
  if (items.length < 2) return items;
  const left = yield* mergeSort(items.slice(0, items.length >>> 1), compare);
  const right = yield* mergeSort(items.slice(left.length), compare);
  const merged: Value[] = [];
  let [i, j] = [0, 0];
  while (i < left.length && j < right.length)
    merged.push((yield* compare(right[j], left[i])) < 0 ? right[j++] : left[i++]);
  return [...merged, ...left.slice(i), ...right.slice(j)];
}

const arraySort = scalar(
  'array_sort',
  'Sorts an array, ascending with NULLs last, or by a lambda that gives a negative, zero or positive INT.',
  [
    takes(t.arrayOf(t.orderable))
      .gives(firstType)
      .total()
      .prepare(({ types }) => {
        const compare = comparator(types[0].element);
        return (items) => [...items].sort((a, b) => (a === null || b === null ? compare(b, a) : compare(a, b)));
      }),
    takes(t.array, t.lambda({ parameters: ([array]) => [t.elementOf(array), t.elementOf(array)] }))
      .gives(([array, order], { name }) => {
        checkLambdaResult(order, INT, name);
        return array;
      })
      .higherOrder(({ settings }) => {
        const allowsNull = isOn(settings, 'legacy.allowNullComparisonResultInArraySort');
        return (items, compare) =>
          mergeSort(items, function* (a, b) {
            const order = yield* compare.call(a, b);
            if (order !== null || allowsNull) return Number(order);
            throw new TsqlError('COMPARATOR_RETURNS_NULL', {
              message: 'The lambda of array_sort gave NULL.',
              hint: 'Have it give 0 for equal elements.',
            });
          });
      }),
  ],
);

const reduce = scalar(
  { name: 'aggregate', aliases: ['reduce'] },
  'Merges each element in turn into a starting value. A second lambda may turn the last value into the result.',
  [
    takes(
      t.array,
      t.nullable(t.any),
      t.lambda({ parameters: ([array, start]) => [start, t.elementOf(array)] }),
      t.optional(t.lambda({ parameters: ([, start]) => [start] })),
    )
      .gives((types, { name }) => {
        if (types[2].kind !== 'void') checkLambdaResult(types[2], types[1], name);
        return types.length > 3 ? types[3] : types[1];
      })
      .higherOrder(
        () =>
          function* (items, start, merge, finish) {
            let state = start;
            for (const item of items) state = yield* merge.call(state, item);
            return finish ? yield* finish.call(state) : state;
          },
      ),
  ],
);

const mapZipWith = scalar(
  'map_zip_with',
  'A map with the keys of two others. The lambda takes a key and its two values, NULL where one is missing.',
  [
    takes(
      t.mapOf(t.alike, t.any),
      t.mapOf(t.alike, t.any),
      t.lambda({ parameters: ([left, right]) => [...keyAndValueOf(left), keyAndValueOf(right)[1]] }),
    )
      .gives(([map, , value]) => mapType(map.key, value))
      .higherOrder(({ types }) => {
        const identify = keyOf(types[0].key);
        return function* (left, right, merge) {
          const byKey = new Map<Key, Value[]>(left.map(([key, value]) => [identify(key), [key, value, null]]));
          for (const [key, value] of right)
            byKey.set(identify(key), [key, byKey.get(identify(key))?.[1] ?? null, value]);
          const triples = [...byKey.values()];
          return (yield* merge.map(triples)).map((value, i) => [triples[i][0], value]);
        };
      }),
  ],
);

export const higherOrderFunctions: Family = [
  scalar('transform', 'Applies a lambda to each element, and to its index from 0 if it takes two parameters.', [
    takes(t.array, t.lambda(onElement))
      .gives(([, element]) => arrayType(element))
      .elementwise(answersAsLists)
      .higherOrder(() => (items, apply) => apply.map(withIndexes(items))),
  ]),
  scalar('filter', 'The elements for which a lambda is true. It may also take their index, from 0.', [
    takes(t.array, t.lambda({ ...onElement, returns: toBoolean }))
      .gives(firstType)
      .elementwise(elementsThatPass)
      .higherOrder(
        () =>
          function* (items, test) {
            const answers = yield* test.map(withIndexes(items));
            return items.filter((_, i) => answers[i]);
          },
      ),
  ]),
  quantifier('exists', 'Whether a lambda is true of some element.', { decisive: true }),
  quantifier('forall', 'Whether a lambda is true of every element.', { decisive: false }),
  reduce,
  arraySort,
  scalar(
    'zip_with',
    'Applies a lambda to the elements of two arrays, position by position. The shorter is padded with NULLs.',
    [
      takes(t.array, t.array, t.lambda({ parameters: (arrays) => arrays.map(t.elementOf) }))
        .gives(([, , element]) => arrayType(element))
        .higherOrder(
          () => (left, right, merge) =>
            merge.map((left.length < right.length ? right : left).map((_, i) => [left[i] ?? null, right[i] ?? null])),
        ),
    ],
  ),
  scalar('map_filter', 'The entries for whose key and value a lambda is true.', [
    takes(t.map, t.lambda({ ...onEntry, returns: toBoolean }))
      .gives(firstType)
      .higherOrder(
        () =>
          function* (entries, test) {
            const answers = yield* test.map(entries);
            return entries.filter((_, i) => answers[i]);
          },
      ),
  ]),
  scalar('transform_keys', 'Replaces each key of a map by a lambda of the key and its value.', [
    takes(t.map, t.lambda(onEntry))
      .gives(([map, key]) => checkedMapType(key, map.value))
      .higherOrder((site) => {
        const build = mapBuilder(site);
        return function* (entries, apply) {
          return build((yield* apply.map(entries)).map((key, i) => [key, entries[i][1]]));
        };
      }),
  ]),
  scalar('transform_values', 'Replaces each value of a map by a lambda of its key and the value.', [
    takes(t.map, t.lambda(onEntry))
      .gives(([map, value]) => mapType(map.key, value))
      .higherOrder(
        () =>
          function* (entries, apply) {
            return (yield* apply.map(entries)).map((value, i) => [entries[i][0], value]);
          },
      ),
  ]),
  mapZipWith,
];
