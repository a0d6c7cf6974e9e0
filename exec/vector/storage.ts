import { BIGINT, INT, structType, type DataType } from '../../planner/types.js';

/**
 * How a type's values lie in memory. A boolean is a byte, and TINYINT and SMALLINT take 32 bits, so that fewer kernels
 * serve every type. A `view` is described in views.lib.ts and a `list` in lists.ts. A map is a list of entries.
 */
export type Storage = 'i8' | 'i32' | 'i64' | 'i128' | 'f32' | 'f64' | 'view' | 'list' | 'struct';

export const MAX_64_BIT_PRECISION = 18;

export function storageOf(type: DataType): Storage {
  switch (type.kind) {
    case 'void':
    case 'boolean':
      return 'i8';
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'date':
    case 'yearMonthInterval':
      return 'i32';
    case 'bigint':
    case 'timestamp':
    case 'timestamp_ntz':
    case 'dayTimeInterval':
      return 'i64';
    case 'decimal':
      return type.precision <= MAX_64_BIT_PRECISION ? 'i64' : 'i128';
    case 'float':
      return 'f32';
    case 'double':
      return 'f64';
    case 'string':
    case 'binary':
      return 'view';
    case 'array':
    case 'map':
      return 'list';
    case 'struct':
    case 'calendarInterval':
      return 'struct';
  }
}

/** The bytes that one row takes in a flat vector's `data`. */
export function widthOf(type: DataType): number {
  switch (storageOf(type)) {
    case 'i64':
    case 'f64':
    case 'list':
      return 8;
    case 'i32':
    case 'f32':
      return 4;
    case 'view':
    case 'i128':
      return 16;
    case 'i8':
      return 1;
    case 'struct':
      return 0;
  }
}

/** The types of a flat vector's `children`. */
export function childTypesOf(type: DataType): readonly DataType[] {
  switch (type.kind) {
    case 'array':
      return [type.element];
    case 'map':
      return [
        structType([
          { name: 'key', type: type.key },
          { name: 'value', type: type.value },
        ]),
      ];
    case 'struct':
      return type.fields.map((field) => field.type);
    case 'calendarInterval':
      return [INT, INT, BIGINT];
    default:
      return [];
  }
}

const STORAGES: readonly Storage[] = ['i8', 'i32', 'i64', 'i128', 'f32', 'f64', 'view', 'list', 'struct'];

/** The storage as kernels are told it: see storage.lib.ts. */
export function storageCodeOf(type: DataType): number {
  return STORAGES.indexOf(storageOf(type));
}
