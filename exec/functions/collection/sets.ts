/** Arrays as sets. Results keep the order of first appearance, and NULL counts as one value. */
import { BOOLEAN, type Value } from '../../../planner/types.js';
import { type Definition, type Family, scalar, t, takes } from '../define.js';
import { type Key, keyOf, withoutNegativeZero } from '../values/compare.js';
import { checkOrderable, matchingArray, sameOrderableArray } from './elements.js';

type Items = readonly Value[];
type Identify = (value: Value) => Key;

/** The first of each value that is not among `excluded`. */
function distinct(items: Items, identify: Identify, excluded: Items = []): Value[] {
  const seen = new Set(excluded.map(identify));
  return items.filter((item) => seen.size < seen.add(identify(item)).size).map(withoutNegativeZero);
}

function shared(left: Items, right: Items, identify: Identify): Value[] {
  const wanted = new Set(right.map(identify));
  return left.filter((item) => wanted.delete(identify(item))).map(withoutNegativeZero);
}

function setOperation(
  name: string,
  summary: string,
  operate: (left: Items, right: Items, identify: Identify) => Value,
): Definition {
  return scalar(name, summary, [
    takes(matchingArray, matchingArray)
      .gives(sameOrderableArray)
      .total()
      .prepare(({ types }) => {
        const identify = keyOf(types[0].element);
        return (left, right) => operate(left, right, identify);
      }),
  ]);
}

export const setFunctions: Family = [
  scalar('array_distinct', 'Drops repeated elements.', [
    takes(t.array)
      .gives(sameOrderableArray)
      .total()
      .prepare(({ types }) => {
        const identify = keyOf(types[0].element);
        return (items) => distinct(items, identify);
      }),
  ]),
  setOperation('array_union', 'The distinct elements of two arrays.', (left, right, identify) =>
    distinct([...left, ...right], identify),
  ),
  setOperation('array_intersect', 'The distinct elements that are in both arrays.', shared),
  setOperation(
    'array_except',
    'The distinct elements of the first array that the second lacks.',
    (left, right, identify) => distinct(left, identify, right),
  ),
  scalar('arrays_overlap', 'Whether two arrays share an element. NULL if only a NULL element could make it so.', [
    takes(matchingArray, matchingArray)
      .gives(([array], { name }) => {
        checkOrderable(array, name);
        return BOOLEAN;
      })
      .total()
      .prepare(({ types }) => {
        const identify = keyOf(types[0].element);
        return (left, right) => {
          if (shared(left, right, identify).some((item) => item !== null)) return true;
          return left.length > 0 && right.length > 0 && (left.includes(null) || right.includes(null)) ? null : false;
        };
      }),
  ]),
];
