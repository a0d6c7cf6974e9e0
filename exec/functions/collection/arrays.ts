/** Functions that make a new array by adding, dropping or rearranging elements. */
import { TsqlError } from '../../../planner/errors.js';
import type { Expression } from '../../../planner/logical/expression.js';
import { isOn } from '../../../planner/switches.js';
import { arrayType, type DataType, structType, type Value } from '../../../planner/types.js';
import { extend, type Family, scalar, t, takes } from '../define.js';
import { comparator } from '../values/compare.js';
import { checkedLength, indexOfZero, matching, matchingArray, sameOrderableArray } from './elements.js';

const sameArray = ([array]: readonly DataType[]): DataType => array;
const anyElement = t.nullable(matching);

function nulls(count: number): Value[] {
  return new Array<Value>(checkedLength(Math.max(count, 0), 'array_insert')).fill(null);
}

/** `at` counts from 0 and may lie outside the array, which is then padded with NULLs. */
function insertAt(items: readonly Value[], at: number, item: Value): Value[] {
  if (at < 0) return [item, ...nulls(-at), ...items];
  return [...items.slice(0, at), ...nulls(at - items.length), item, ...items.slice(at)];
}

function slice(items: readonly Value[], start: number, length: number): Value[] {
  if (start === 0 || length < 0) {
    throw new TsqlError(`INVALID_PARAMETER_VALUE.${start === 0 ? 'START' : 'LENGTH'}`, {
      message: `slice cannot take ${length} elements from position ${start}.`,
      hint: 'Positions count from 1 or back from -1, and a length is at least 0.',
    });
  }
  const from = start > 0 ? start - 1 : items.length + start;
  return from < 0 ? [] : items.slice(from, from + length);
}

function shuffled(items: readonly Value[]): Value[] {
  const result = [...items];
  for (let last = result.length - 1; last > 0; last--) {
    const other = Math.floor(Math.random() * (last + 1));
    [result[last], result[other]] = [result[other], result[last]];
  }
  return result;
}

/** A column or a struct's field lends its name. Any other argument is known by its position. */
function zippedName(arg: Expression, position: number): string {
  if (arg.kind === 'column') return arg.name;
  const field = arg.kind === 'call' && arg.name === '.' ? arg.args[1] : undefined;
  return field?.kind === 'literal' && typeof field.value === 'string' ? field.value : String(position);
}

export const arrayFunctions: Family = [
  scalar('array_append', 'Adds an element at the end of an array.', [
    takes(matchingArray, anyElement)
      .gives(sameArray)
      .total()
      .compute((items, item) => [...items, item]),
  ]),
  scalar('array_prepend', 'Adds an element at the start of an array.', [
    takes(matchingArray, anyElement)
      .gives(sameArray)
      .total()
      .compute((items, item) => [item, ...items]),
  ]),
  scalar(
    'array_insert',
    'Puts an element at a position, counting from 1 or back from -1. Any gap is filled with NULLs.',
    [
      takes(matchingArray, t.smallInteger, anyElement)
        .gives(sameArray)
        .prepare(({ settings }) => {
          const pastEnd = isOn(settings, 'legacy.negativeIndexInArrayInsert') ? 0 : 1;
          return (items, position, item) => {
            if (position === 0) throw indexOfZero('array_insert');
            return insertAt(items, position > 0 ? position - 1 : items.length + position + pastEnd, item);
          };
        }),
    ],
  ),
  scalar('array_remove', 'Drops every element that equals a value.', [
    takes(matchingArray, matching)
      .gives(sameOrderableArray)
      .total()
      .prepare(({ types }) => {
        const compare = comparator(types[1]);
        return (items, unwanted) => items.filter((item) => compare(item, unwanted) !== 0);
      }),
  ]),
  scalar('array_compact', 'Drops the NULL elements.', [
    takes(t.array)
      .gives(sameArray)
      .total()
      .compute((items) => items.filter((item) => item !== null)),
  ]),
  scalar('array_repeat', 'An array that holds a value that many times.', [
    takes(t.nullable(t.any), t.exactly(t.int))
      .gives(([element]) => arrayType(element))
      .compute((item, count) => new Array<Value>(checkedLength(Math.max(count, 0), 'array_repeat')).fill(item)),
  ]),
  scalar('array_join', 'Joins the elements with a separator. NULLs are dropped, or replaced by the third argument.', [
    takes(t.arrayOf(t.string), t.string, t.optional(t.string))
      .gives(t.string)
      .total()
      .compute((items, separator, replacement) => items.flatMap((item) => item ?? replacement ?? []).join(separator)),
  ]),
  scalar('slice', 'That many elements from a position, counting from 1 or back from -1.', [
    takes(t.array, t.int, t.int).gives(sameArray).compute(slice),
  ]),
  scalar('flatten', 'Joins an array of arrays into one. NULL if any of them is NULL.', [
    takes(t.arrayOf(t.array))
      .gives(([arrays]) => arrays.element)
      .total()
      .compute((arrays) => (arrays.includes(null) ? null : arrays.flat())),
  ]),
  scalar('arrays_zip', 'An array of structs, each with the elements that the arrays have at one position.', [
    takes(t.rest(t.array))
      .gives((_, { args }) =>
        arrayType(structType(args.map((arg, i) => ({ name: zippedName(arg, i), type: t.elementOf(arg.type) })))),
      )
      .total()
      .compute((arrays) => {
        const length = arrays.reduce((longest, items) => Math.max(longest, items.length), 0);
        return Array.from({ length }, (_, i) => arrays.map((items) => items[i] ?? null));
      }),
  ]),
  scalar(
    'sort_array',
    'Sorts an array: ascending with NULLs first, or descending with NULLs last if the second argument is false.',
    [
      takes(t.arrayOf(t.orderable), t.optional(t.constant(t.exactly(t.boolean)), true))
        .gives(sameArray)
        .total()
        .prepare(({ types }) => {
          const compare = comparator(types[0].element);
          return (items, isAscending) => [...items].sort(isAscending ? compare : (a, b) => compare(b, a));
        }),
    ],
  ),
  scalar('shuffle', 'The elements in a random order.', [
    takes(t.array).gives(sameArray).total().volatile().compute(shuffled),
  ]),
  extend('reverse', [
    takes(t.array)
      .gives(sameArray)
      .total()
      .compute((items) => [...items].reverse()),
  ]),
  extend('concat', [
    takes(t.rest(t.arrayOf(t.common)))
      .gives(sameArray)
      .total()
      .compute((arrays) => arrays.flat()),
  ]),
];
