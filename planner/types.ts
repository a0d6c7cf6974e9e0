/** Spark's data types, as plain values. Nullability is not part of a type: any value may be NULL. */

export type IntegerKind = 'tinyint' | 'smallint' | 'int' | 'bigint';
export type YearMonthUnit = 'year' | 'month';
export type DayTimeUnit = 'day' | 'hour' | 'minute' | 'second';

export interface SimpleType {
  readonly kind:
    | 'void'
    | 'boolean'
    | IntegerKind
    | 'float'
    | 'double'
    | 'string'
    | 'binary'
    | 'date'
    | 'timestamp'
    | 'timestamp_ntz'
    | 'calendarInterval';
}

export interface DecimalType {
  readonly kind: 'decimal';
  readonly precision: number;
  readonly scale: number;
}

export interface YearMonthIntervalType {
  readonly kind: 'yearMonthInterval';
  readonly from: YearMonthUnit;
  readonly to: YearMonthUnit;
}

export interface DayTimeIntervalType {
  readonly kind: 'dayTimeInterval';
  readonly from: DayTimeUnit;
  readonly to: DayTimeUnit;
}

export interface ArrayType {
  readonly kind: 'array';
  readonly element: DataType;
}

export interface MapType {
  readonly kind: 'map';
  readonly key: DataType;
  readonly value: DataType;
}

export interface StructType {
  readonly kind: 'struct';
  readonly fields: readonly Field[];
}

export interface Field {
  readonly name: string;
  readonly type: DataType;
}

export type DataType =
  SimpleType | DecimalType | YearMonthIntervalType | DayTimeIntervalType | ArrayType | MapType | StructType;

/**
 * One SQL value inside the engine. Its type says how to read it:
 *
 * | Type                                     | Value                                  |
 * | ---------------------------------------- | -------------------------------------- |
 * | TINYINT, SMALLINT, INT, FLOAT, DOUBLE    | number                                 |
 * | DATE, year-month interval                | number: days since 1970, months        |
 * | BIGINT, DECIMAL                          | bigint; a decimal is unscaled          |
 * | TIMESTAMP, TIMESTAMP_NTZ, day-time       | bigint microseconds                    |
 * | BOOLEAN, STRING, BINARY                  | boolean, string, Uint8Array            |
 * | ARRAY, STRUCT, MAP                       | elements, fields, `[key, value]` pairs |
 * | calendar interval                        | `[months, days, microseconds]`         |
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | readonly Value[];

export const MAX_PRECISION = 38;

export const VOID: DataType = { kind: 'void' };
export const BOOLEAN: DataType = { kind: 'boolean' };
export const TINYINT: DataType = { kind: 'tinyint' };
export const SMALLINT: DataType = { kind: 'smallint' };
export const INT: DataType = { kind: 'int' };
export const BIGINT: DataType = { kind: 'bigint' };
export const FLOAT: DataType = { kind: 'float' };
export const DOUBLE: DataType = { kind: 'double' };
export const STRING: DataType = { kind: 'string' };
export const BINARY: DataType = { kind: 'binary' };
export const DATE: DataType = { kind: 'date' };
export const TIMESTAMP: DataType = { kind: 'timestamp' };
export const TIMESTAMP_NTZ: DataType = { kind: 'timestamp_ntz' };
export const CALENDAR_INTERVAL: DataType = { kind: 'calendarInterval' };
export const YEAR_MONTH_INTERVAL: YearMonthIntervalType = { kind: 'yearMonthInterval', from: 'year', to: 'month' };
export const DAY_TIME_INTERVAL: DayTimeIntervalType = { kind: 'dayTimeInterval', from: 'day', to: 'second' };

export function decimalType(precision: number, scale: number): DecimalType {
  return { kind: 'decimal', precision, scale };
}

export function arrayType(element: DataType): ArrayType {
  return { kind: 'array', element };
}

export function mapType(key: DataType, value: DataType): MapType {
  return { kind: 'map', key, value };
}

export function structType(fields: readonly Field[]): StructType {
  return { kind: 'struct', fields };
}

export function isInteger({ kind }: DataType): boolean {
  return kind === 'tinyint' || kind === 'smallint' || kind === 'int' || kind === 'bigint';
}

export function isFloating({ kind }: DataType): boolean {
  return kind === 'float' || kind === 'double';
}

export function isNumeric(type: DataType): boolean {
  return isInteger(type) || isFloating(type) || type.kind === 'decimal';
}

export function isNested({ kind }: DataType): boolean {
  return kind === 'array' || kind === 'map' || kind === 'struct';
}

/** Whether `type`, or any type inside it, passes `test`. */
export function containsType(type: DataType, test: (type: DataType) => boolean): boolean {
  if (test(type)) return true;
  if (type.kind === 'array') return containsType(type.element, test);
  if (type.kind === 'map') return containsType(type.key, test) || containsType(type.value, test);
  return type.kind === 'struct' && type.fields.some((field) => containsType(field.type, test));
}

export function sameType(a: DataType, b: DataType): boolean {
  return a === b || (a.kind === b.kind && formatType(a) === formatType(b));
}

/** The type as Spark prints it in a schema: `decimal(9,2)`, `array<string>`. */
export function formatType(type: DataType): string {
  switch (type.kind) {
    case 'decimal':
      return `decimal(${type.precision},${type.scale})`;
    case 'calendarInterval':
      return 'interval';
    case 'yearMonthInterval':
    case 'dayTimeInterval':
      return type.from === type.to ? `interval ${type.from}` : `interval ${type.from} to ${type.to}`;
    case 'array':
      return `array<${formatType(type.element)}>`;
    case 'map':
      return `map<${formatType(type.key)},${formatType(type.value)}>`;
    case 'struct':
      return `struct<${type.fields.map((field) => `${field.name}:${formatType(field.type)}`).join(',')}>`;
    default:
      return type.kind;
  }
}

/** What CHAR(n) or VARCHAR(n) adds to a table's column, whose type is STRING. */
export interface TextLength {
  readonly kind: 'char' | 'varchar';
  readonly size: number;
}
