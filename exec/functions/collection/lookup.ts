/** Functions that measure an array or map, or look for something in one. */
import { TsqlError } from '../../../planner/errors.js';
import { literal } from '../../../planner/logical/expression.js';
import { isOn } from '../../../planner/switches.js';
import { type DataType, INT, type Value } from '../../../planner/types.js';
import { kernels } from '../../memory/heap.js';
import { flatten } from '../../vector/flatten.js';
import { flatVector } from '../../vector/vector.js';
import { type Definition, type Family, type Overload, scalar, t, takes } from '../define.js';
import type { Arguments } from '../definition.js';
import { comparator } from '../values/compare.js';
import { checkOrderable, indexOfZero, matching, matchingArray } from './elements.js';
import { containsValue } from './elementwise.js';

function lengthOf(collection: t.Parameter): Overload {
  return takes(collection)
    .gives(t.int)
    .total()
    .kernel((_, { scratch }) => ([lists], length) => {
      const { data, validity } = flatten(lists, scratch);
      const lengths = scratch.allocate(4 * length);
      kernels.listLengths(data, length, lengths);
      return flatVector(INT, length, lengths, validity);
    });
}

function elementAt(name: string, summary: string, isStrict: (site: Arguments) => boolean): Definition {
  return scalar(name, summary, [
    takes(t.typed(t.array), t.smallInteger)
      .gives(([array]) => array.element)
      .prepare((site) => (items, index) => {
        if (index === 0) throw indexOfZero(name);
        if (Math.abs(index) <= items.length || !isStrict(site)) return items.at(index > 0 ? index - 1 : index) ?? null;
        throw new TsqlError('INVALID_ARRAY_INDEX_IN_ELEMENT_AT', {
          message: `There is no element ${index} in an array of ${items.length}.`,
          hint: 'try_element_at gives NULL instead.',
        });
      }),
    takes(t.typed(t.mapOf(matching, t.any)), matching)
      .gives(([map]) => map.value)
      .total()
      .prepare(({ types }) => {
        const compare = comparator(types[1]);
        return (entries, wanted) => entries.find(([key]) => compare(key, wanted) === 0)?.[1] ?? null;
      }),
  ]);
}

/** The type of a search's result, once the sought value is known to be comparable. */
function searchResult(result: DataType): (types: readonly DataType[], site: Arguments) => DataType {
  return (types, { name }) => {
    checkOrderable(types[1], name);
    return result;
  };
}

function extreme(name: string, summary: string, sign: 1 | -1): Definition {
  return scalar(name, summary, [
    takes(t.arrayOf(t.orderable))
      .gives(([array]) => array.element)
      .total()
      .prepare(({ type }) => {
        const compare = comparator(type);
        return (items) =>
          items.reduce<Value>(
            (best, item) => (item !== null && (best === null || sign * compare(item, best) > 0) ? item : best),
            null,
          );
      }),
  ]);
}

export const lookupFunctions: Family = [
  scalar('array_size', 'The number of elements in an array.', [lengthOf(t.array)]),
  scalar('#size', 'The number of elements in an array or map.', [lengthOf(t.oneOf(t.array, t.map))]),
  scalar(
    { name: 'size', aliases: ['cardinality'] },
    'The number of elements in an array or map. With ANSI mode off, -1 for NULL.',
    [
      takes(t.oneOf(t.array, t.map)).rewrite(([collection], { call, settings }) => {
        const size = call('#size', collection);
        const keepsNull = settings.ansi || !isOn(settings, 'legacy.sizeOfNull');
        return keepsNull ? size : call('coalesce', size, literal(-1, INT));
      }),
    ],
  ),
  elementAt(
    'element_at',
    "An array's element, counting from 1 or back from -1; or a map's value for a key.",
    ({ settings }) => settings.ansi,
  ),
  elementAt('try_element_at', 'As `element_at`, but gives NULL for an index beyond the array.', () => false),
  scalar('get', "An array's element, counting from 0, or NULL if there is none.", [
    takes(t.array, t.integral)
      .gives(([array]) => array.element)
      .total()
      .compute((items, index) => items[Number(index)] ?? null),
  ]),
  scalar('array_contains', 'Whether an array holds a value. NULL if it does not, but holds a NULL.', [
    takes(t.typed(t.arrayOf(t.alike)), t.typed(t.alike))
      .gives(searchResult(t.boolean.type))
      .total()
      .accelerate(() => containsValue)
      .prepare(({ types }) => {
        const compare = comparator(types[1]);
        return (items, wanted) =>
          items.some((item) => compare(item, wanted) === 0) || (items.includes(null) ? null : false);
      }),
  ]),
  scalar('array_position', 'Where a value first stands in an array, counting from 1, or 0 if it is absent.', [
    takes(matchingArray, matching)
      .gives(searchResult(t.bigint.type))
      .total()
      .prepare(({ types }) => {
        const compare = comparator(types[1]);
        return (items, wanted) => BigInt(items.findIndex((item) => compare(item, wanted) === 0) + 1);
      }),
  ]),
  scalar('map_contains_key', 'Whether a map has a key.', [
    takes(t.typed(t.mapOf(t.alike, t.any)), t.typed(t.alike)).rewrite(([map, key], { call }) =>
      call('array_contains', call('map_keys', map), key),
    ),
  ]),
  extreme('array_max', 'The largest element, passing over NULLs.', 1),
  extreme('array_min', 'The smallest element, passing over NULLs.', -1),
];
