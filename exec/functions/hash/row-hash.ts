/**
 * hash and xxhash64 see a row as a series of byte strings, one for each value that is not NULL, at any depth.
 * Most columns already hold those bytes; the others are rewritten value by value.
 */
import { TsqlError } from '../../../planner/errors.js';
import type { Settings } from '../../../planner/settings.js';
import { arrayType, BINARY, containsType, type DataType, type Value } from '../../../planner/types.js';
import type { Arena } from '../../memory/arena.js';
import { kernels } from '../../memory/heap.js';
import { flatten } from '../../vector/flatten.js';
import { storageOf, widthOf } from '../../vector/storage.js';
import { constantOf, readValues, vectorOf } from '../../vector/values.js';
import type { FlatVector, Vector } from '../../vector/vector.js';
import { type Overload, t, takes } from '../define.js';

const SEED = 42;

function bytesOf(array: { buffer: ArrayBufferLike }): Uint8Array {
  return new Uint8Array(array.buffer);
}

/** The fewest big-endian bytes that hold the number and its sign. */
function twosComplement(value: bigint): Uint8Array {
  let length = 1;
  while (BigInt.asIntN(8 * length, value) !== value) length++;
  return Buffer.from(
    BigInt.asUintN(8 * length, value)
      .toString(16)
      .padStart(2 * length, '0'),
    'hex',
  );
}

function piecesOf(value: Value, type: DataType): Uint8Array[] {
  if (value === null) return [];
  const parts = value as readonly Value[];
  switch (type.kind) {
    case 'array':
      return parts.flatMap((element) => piecesOf(element, type.element));
    case 'struct':
      return parts.flatMap((field, i) => piecesOf(field, type.fields[i].type));
    case 'map':
      return (parts as Value[][]).flatMap(([key, item]) => piecesOf(key, type.key).concat(piecesOf(item, type.value)));
    case 'calendarInterval':
      return parts.toReversed().map(integerBytes);
    case 'string':
    case 'binary':
      return [Buffer.from(value as string)];
    // Equal numbers hash alike: both zeros, and every NaN.
    case 'float':
      return [bytesOf(Float32Array.of(Number.isNaN(value) ? NaN : (value as number) + 0))];
    case 'double':
      return [bytesOf(Float64Array.of(Number.isNaN(value) ? NaN : (value as number) + 0))];
    default:
      return [storageOf(type) === 'i128' ? twosComplement(value as bigint) : integerBytes(value)];
  }
}

function integerBytes(value: Value): Uint8Array {
  return bytesOf(typeof value === 'bigint' ? BigInt64Array.of(value) : Int32Array.of(Number(value)));
}

function addColumn(hashes: FlatVector, column: Vector, scratch: Arena): void {
  const { type, length } = column;
  const hashWidth = widthOf(hashes.type);
  if (['i32', 'i64', 'view'].includes(storageOf(type))) {
    const { data, validity } = flatten(column, scratch);
    kernels.sparkHashSlots(hashWidth, widthOf(type), data, validity, length, hashes.data);
  } else if (type.kind === 'double') {
    const { data, validity } = flatten(column, scratch);
    const canonical = scratch.allocate(8 * length);
    kernels.canonicalDoubles(data, length, canonical);
    kernels.sparkHashSlots(hashWidth, 8, canonical, validity, length, hashes.data);
  } else {
    const pieces = readValues(column).map((value) => piecesOf(value, type));
    const { data, children } = vectorOf(arrayType(BINARY), pieces, scratch);
    kernels.sparkHashLists(hashWidth, data, children[0].data, length, hashes.data);
  }
}

function refuseMaps(types: readonly DataType[], { conf }: Settings): void {
  const key = 'spark.sql.legacy.allowHashOnMapType';
  if (conf[key]?.toLowerCase() === 'true' || !types.some((type) => containsType(type, ({ kind }) => kind === 'map')))
    return;
  throw new TsqlError('DATATYPE_MISMATCH.HASH_MAP_TYPE', {
    message: 'A MAP cannot be hashed, since equal maps may differ in the order of their entries.',
    hint: `SET ${key}=true to hash it all the same.`,
  });
}

/** The result type, INT or BIGINT, chooses the algorithm. */
export function rowHash(result: DataType): Overload {
  return takes(t.nullable(t.any), t.rest(t.nullable(t.any)))
    .gives((types, { settings }) => {
      refuseMaps(types, settings);
      return result;
    })
    .total()
    .kernel((_, { scratch }) => (columns, length) => {
      const hashes = flatten(constantOf(result, result.kind === 'int' ? SEED : BigInt(SEED), length, scratch), scratch);
      for (const column of columns) addColumn(hashes, column, scratch);
      return hashes;
    });
}
