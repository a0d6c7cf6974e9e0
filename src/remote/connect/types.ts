/** Data types, as the server tells them and as it is told them. */
import { notImplemented, quoteName, TsqlError } from '../../../planner/errors.js';
import {
  arrayType,
  decimalType,
  formatType,
  mapType,
  STRING,
  structType,
  type DataType,
  type Field,
  type TextLength,
} from '../../../planner/types.js';
import type { Type } from './messages.js';

export type DeclaredField = Field & { readonly textLength?: TextLength };

const YEAR_MONTH_UNITS = ['year', 'month'] as const;
const DAY_TIME_UNITS = ['day', 'hour', 'minute', 'second'] as const;

export function fieldsOf({ struct }: Type): Field[] {
  return struct.fields.map(({ name, type }) => ({ name, type: dataTypeOf(type, name) }));
}

function dataTypeOf(type: Type, column: string): DataType {
  const { kind } = type;
  switch (kind) {
    case 'char':
    case 'varchar':
      return STRING;
    case 'decimal':
      return decimalType(type.decimal.precision, type.decimal.scale);
    case 'yearMonthInterval':
      return { kind, from: YEAR_MONTH_UNITS[type[kind].from], to: YEAR_MONTH_UNITS[type[kind].to] };
    case 'dayTimeInterval':
      return { kind, from: DAY_TIME_UNITS[type[kind].from], to: DAY_TIME_UNITS[type[kind].to] };
    case 'array':
      return arrayType(dataTypeOf(type.array.element, column));
    case 'map':
      return mapType(dataTypeOf(type.map.key, column), dataTypeOf(type.map.value, column));
    case 'struct':
      return structType(fieldsOf(type));
    case 'userType':
      return dataTypeOf(type.userType.storedAs, column);
    case 'variant':
    case 'geometry':
    case 'geography':
    case 'time':
    case undefined: {
      const { code, details } = notImplemented(`the ${kind ?? 'unknown'} type of the column ${quoteName(column)}`);
      throw new TsqlError(code, { ...details, hint: 'Cast it to STRING.' });
    }
    default:
      return { kind };
  }
}

/** Spark's JSON form of a schema. Unlike SQL's, it can hold any name, and a column's CHAR length beside its type. */
export function schemaText(fields: readonly DeclaredField[]): string {
  return JSON.stringify(jsonOf(structType(fields)));
}

function jsonOf(type: DataType): string | object {
  switch (type.kind) {
    case 'array':
      return { type: 'array', elementType: jsonOf(type.element), containsNull: true };
    case 'map':
      return { type: 'map', keyType: jsonOf(type.key), valueType: jsonOf(type.value), valueContainsNull: true };
    case 'struct':
      return { type: 'struct', fields: type.fields.map(jsonOfField) };
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
      return { tinyint: 'byte', smallint: 'short', int: 'integer', bigint: 'long' }[type.kind];
    default:
      return formatType(type);
  }
}

function jsonOfField({ name, type, textLength }: DeclaredField): object {
  const metadata = textLength ? { __CHAR_VARCHAR_TYPE_STRING: `${textLength.kind}(${textLength.size})` } : {};
  return { name, type: jsonOf(type), nullable: true, metadata };
}
