/** Making arrays, maps and structs. */
import { commonType } from '../../../planner/coercion/common-type.js';
import { noCommonType } from '../../../planner/coercion/cast.js';
import { TsqlError } from '../../../planner/errors.js';
import { literal } from '../../../planner/logical/expression.js';
import {
  arrayType,
  containsType,
  type DataType,
  mapType,
  STRING,
  structType,
  type Value,
  VOID,
} from '../../../planner/types.js';
import { kernels } from '../../memory/heap.js';
import { concatVectors } from '../../vector/concat.js';
import { flatten, gatherFlat } from '../../vector/flatten.js';
import { widthOf } from '../../vector/storage.js';
import { ALL_VALID, flatVector } from '../../vector/vector.js';
import { buildMap } from '../collection/build-map.js';
import { type Family, scalar, t, takes } from '../define.js';
import type { Arguments, Coercion } from '../definition.js';

function inPairs<T>(items: readonly T[]): [T, T][] {
  return Array.from({ length: items.length / 2 }, (_, i) => [items[2 * i], items[2 * i + 1]]);
}

function requirePairs(name: string, count: number): void {
  if (count % 2 === 0) return;
  throw new TsqlError('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', {
    message: `${name} takes an even number of arguments, not ${count}.`,
  });
}

const keysAndValues: Coercion = (args, settings) => {
  requirePairs('map', args.length);
  const [key, value] = ['keys', 'values'].map((part, side) => {
    const types = inPairs(args).map((pair) => pair[side].type);
    const type = commonType(types, settings);
    if (!type) throw noCommonType(`the ${part} of map`, types);
    return type;
  });
  if (containsType(key, ({ kind }) => kind === 'map')) {
    throw new TsqlError('DATATYPE_MISMATCH.INVALID_MAP_KEY_TYPE', { message: 'The key of a map cannot hold a map.' });
  }
  return args.map((_, i) => (i % 2 === 0 ? key : value));
};

function namedFields({ constants, types }: Arguments): DataType {
  const fields = inPairs(types).map(([, type], i) => ({ name: String(constants[2 * i]), type }));
  return structType(fields);
}

export const constructorFunctions: Family = [
  scalar('array', 'An array of the values.', [
    takes(t.rest(t.nullable(t.common)))
      .gives(([element = VOID]) => arrayType(element))
      .total()
      .kernel(({ type }, { scratch }) => (args, length) => {
        const picks = { rows: scratch.allocate(4 * args.length * length), count: args.length * length };
        const lists = scratch.allocate(length * widthOf(type));
        kernels.interleaveRows(args.length, length, lists, picks.rows);
        const elements = gatherFlat(concatVectors(t.elementOf(type), args, scratch), picks, scratch);
        return flatVector(type, length, lists, ALL_VALID, [elements]);
      }),
  ]),
  scalar('map', 'A map of keys and values, given in turn.', [
    takes(t.rest(t.nullable(t.any)))
      .coerce(keysAndValues)
      .gives(([key = VOID, value = VOID]) => mapType(key, value))
      .prepare(
        ({ types: [key = VOID], settings }) =>
          (items) =>
            buildMap(inPairs<Value>(items), key, settings),
      ),
  ]),
  scalar('named_struct', 'A struct of names and values, given in turn.', [
    takes(t.rest(t.any)).rewrite((args, { call, fold }) => {
      requirePairs('named_struct', args.length);
      const named = args.map((arg, i) => {
        const folded = i % 2 === 0 && arg.type.kind === 'string' ? fold(arg) : undefined;
        if (i % 2 === 1 || typeof folded?.value === 'string') return folded ?? arg;
        throw new TsqlError('DATATYPE_MISMATCH.CREATE_NAMED_STRUCT_WITHOUT_FOLDABLE_STRING', {
          message: `Argument ${i + 1} of named_struct is a field's name, so it must be a constant string.`,
        });
      });
      return call('#struct', ...named);
    }),
  ]),
  scalar('struct', 'A struct of the values. A field is named after its column, or else col1, col2 and so on.', [
    takes(t.rest(t.any)).rewrite((args, { call }) =>
      call(
        '#struct',
        ...args.flatMap((arg, i) => [literal(arg.kind === 'column' ? arg.name : `col${i + 1}`, STRING), arg]),
      ),
    ),
  ]),
  scalar('#struct', 'named_struct, once its names are literals.', [
    takes(t.rest(t.nullable(t.any)))
      .gives((_, site) => namedFields(site))
      .total()
      .kernel(({ type }, { scratch }) => (args, length) => {
        const fields = inPairs(args).map(([, field]) => flatten(field, scratch));
        return flatVector(type, length, scratch.allocate(0), ALL_VALID, fields);
      }),
  ]),
];
