/** Functions that make maps and take them apart. */
import { commonType } from '../../../planner/coercion/common-type.js';
import { TsqlError } from '../../../planner/errors.js';
import type { UnboundLambda } from '../../../planner/functions.js';
import { literal, newColumn } from '../../../planner/logical/expression.js';
import {
  arrayType,
  INT,
  type MapType,
  mapType,
  STRING,
  type StructType,
  structType,
  type Value,
  VOID,
} from '../../../planner/types.js';
import { childTypesOf } from '../../vector/storage.js';
import { type CallSite, type Family, scalar, t, takes } from '../define.js';
import type { Coercion } from '../definition.js';
import { buildMap, checkedMapType } from './build-map.js';

type Pair = readonly Value[];

const STRING_MAP = mapType(STRING, STRING);

const pair = t.group<Pair, StructType>(
  'STRUCT of two fields',
  (type) => type.kind === 'struct' && type.fields.length === 2,
  structType([
    { name: 'key', type: VOID },
    { name: 'value', type: VOID },
  ]),
);

const toOneMap: Coercion = (args, settings) => {
  const type = commonType(
    args.map((arg) => arg.type),
    settings,
  );
  // Reading a string key as another type could fail.
  const keepsKeys = (map: MapType): boolean =>
    map.key.kind === 'string' || args.every((arg) => arg.type.kind !== 'map' || arg.type.key.kind !== 'string');
  return type?.kind === 'map' && keepsKeys(type) ? args.map(() => type) : undefined;
};

/** Builds maps of the call's result type. */
export function mapBuilder({ type, settings }: CallSite): (entries: readonly Pair[]) => Value {
  const keyType = type.kind === 'map' ? type.key : VOID;
  return (entries) => buildMap(entries, keyType, settings);
}

export const mapFunctions: Family = [
  scalar('map_keys', "A map's keys.", [
    takes(t.map)
      .gives(([map]) => arrayType(map.key))
      .total()
      .compute((entries) => entries.map(([key]) => key)),
  ]),
  scalar('map_values', "A map's values.", [
    takes(t.map)
      .gives(([map]) => arrayType(map.value))
      .total()
      .compute((entries) => entries.map(([, value]) => value)),
  ]),
  scalar('map_entries', "A map's entries, as structs of key and value.", [
    takes(t.map)
      .gives(([map]) => arrayType(childTypesOf(map)[0]))
      .total()
      .compute((entries) => entries),
  ]),
  scalar('map_from_arrays', 'A map from an array of keys and an array of values.', [
    takes(t.array, t.array)
      .gives(([keys, values]) => checkedMapType(keys.element, values.element))
      .prepare((site) => {
        const build = mapBuilder(site);
        return (keys, values) => {
          if (keys.length === values.length) return build(keys.map((key, i) => [key, values[i]]));
          throw new TsqlError('INVALID_PARAMETER_VALUE', {
            message: `map_from_arrays was given ${keys.length} keys and ${values.length} values.`,
          });
        };
      }),
  ]),
  scalar('map_from_entries', 'A map from structs of key and value. NULL if any of them is NULL.', [
    takes(t.arrayOf(pair))
      .gives(([{ element }]) => checkedMapType(childTypesOf(element)[0], childTypesOf(element)[1]))
      .prepare((site) => {
        const build = mapBuilder(site);
        return (entries) => (entries.every((entry): entry is Pair => entry !== null) ? build(entries) : null);
      }),
  ]),
  scalar('map_concat', 'The entries of all the maps.', [
    takes(t.map, t.rest(t.map))
      .coerce(toOneMap)
      .gives(([map]) => map)
      .prepare((site) => {
        const build = mapBuilder(site);
        return (first, others) => build([first, ...others].flat());
      }),
    takes().rewrite(() => literal([], STRING_MAP)),
  ]),
  scalar('str_to_map', 'Splits text into entries by one regular expression, and each into key and value by another.', [
    takes(t.string, t.optional(t.string, ','), t.optional(t.string, ':')).rewrite(
      ([text, between, within], { call }) => {
        const splitEntry = {
          kind: 'unboundLambda',
          arity: 1,
          bind() {
            const entry = newColumn('entry', STRING);
            const body = call('split', entry, within, literal(2, INT));
            return { kind: 'lambda', parameters: [entry], body, type: body.type };
          },
        } satisfies UnboundLambda;
        return call('#map_from_parts', call('transform', call('split', text, between), splitEntry));
      },
    ),
  ]),
  scalar('#map_from_parts', 'A map from arrays that each hold a key and perhaps a value.', [
    takes(t.arrayOf(t.array))
      .gives(STRING_MAP)
      .prepare((site) => {
        const build = mapBuilder(site);
        return (entries) =>
          entries.includes(null) ? null : build(entries.map((parts) => [parts?.[0] ?? null, parts?.[1] ?? null]));
      }),
  ]),
];
