/** The Parquet schema for our types, laid out as Spark does it. Everything is optional but a map's keys. */
import { limitExceeded, quoteName, TsqlError } from '../../../../planner/errors.js';
import { formatType, type DataType, type DecimalType, type Field } from '../../../../planner/types.js';
import { MAX_64_BIT_PRECISION } from '../../../vector/storage.js';
import { Converted, Logical, MAX_DEPTH, Physical, Repetition, TimeUnit } from '../spec.js';
import { binary, byte, flag, i32, struct, type Thrift } from './thrift.js';

export const MAX_32_BIT_PRECISION = 9;

export interface WrittenLeaf {
  readonly path: readonly string[];
  readonly physical: number;
}

export interface WrittenSchema {
  /** The footer's SchemaElements, depth first. */
  readonly elements: readonly Thrift[];
  readonly leaves: readonly WrittenLeaf[];
}

interface Annotation {
  readonly converted?: number;
  readonly logical?: Thrift;
}

interface Stored extends Annotation {
  readonly physical: number;
  readonly decimal?: DecimalType;
}

const logical = (member: number, fields?: Record<number, Thrift>): Thrift => struct({ [member]: struct(fields) });

function smallInteger(bits: number, converted: number): Stored {
  return { physical: Physical.int32, converted, logical: logical(Logical.integer, { 1: byte(bits), 2: flag(true) }) };
}

function storedDecimal(decimal: DecimalType): Stored {
  const { precision, scale } = decimal;
  const integer = precision <= MAX_32_BIT_PRECISION ? Physical.int32 : Physical.int64;
  return {
    physical: precision <= MAX_64_BIT_PRECISION ? integer : Physical.fixed,
    converted: Converted.decimal,
    logical: logical(Logical.decimal, { 1: i32(scale), 2: i32(precision) }),
    decimal,
  };
}

function storedAs(type: DataType): Stored | undefined {
  switch (type.kind) {
    case 'void':
      return { physical: Physical.int32, logical: logical(Logical.null) };
    case 'boolean':
    case 'float':
    case 'double':
      return { physical: Physical[type.kind] };
    case 'tinyint':
      return smallInteger(8, Converted.int8);
    case 'smallint':
      return smallInteger(16, Converted.int16);
    case 'int':
    case 'yearMonthInterval':
      return { physical: Physical.int32 };
    case 'bigint':
    case 'dayTimeInterval':
      return { physical: Physical.int64 };
    case 'decimal':
      return storedDecimal(type);
    case 'string':
      return { physical: Physical.bytes, converted: Converted.utf8, logical: logical(Logical.string) };
    case 'binary':
      return { physical: Physical.bytes };
    case 'date':
      return { physical: Physical.int32, converted: Converted.date, logical: logical(Logical.date) };
    case 'timestamp':
    case 'timestamp_ntz':
      return {
        physical: Physical.int64,
        converted: Converted.timestampMicros,
        logical: logical(Logical.timestamp, { 1: flag(type.kind === 'timestamp'), 2: logical(TimeUnit.micros) }),
      };
    default:
      return undefined;
  }
}

const optional = (value: number | undefined): Thrift | undefined => (value === undefined ? undefined : i32(value));

export function writtenSchema(fields: readonly Field[]): WrittenSchema {
  const elements = [struct({ 4: binary('schema'), 5: i32(fields.length) })];
  const leaves: WrittenLeaf[] = [];

  function addGroup(name: string, repetition: number, children: number, { converted, logical }: Annotation = {}): void {
    elements.push(
      struct({ 3: i32(repetition), 4: binary(name), 5: i32(children), 6: optional(converted), 10: logical }),
    );
  }

  function add({ name, type }: Field, parent: readonly string[], repetition: number = Repetition.optional): void {
    const path = [...parent, name];
    if (path.length > MAX_DEPTH) throw limitExceeded({ message: `A Parquet schema may be ${MAX_DEPTH} levels deep.` });
    if (type.kind === 'array') {
      addGroup(name, repetition, 1, { converted: Converted.list, logical: logical(Logical.list) });
      addGroup('list', Repetition.repeated, 1);
      add({ name: 'element', type: type.element }, [...path, 'list']);
    } else if (type.kind === 'map') {
      addGroup(name, repetition, 1, { converted: Converted.map, logical: logical(Logical.map) });
      addGroup('key_value', Repetition.repeated, 2);
      add({ name: 'key', type: type.key }, [...path, 'key_value'], Repetition.required);
      add({ name: 'value', type: type.value }, [...path, 'key_value']);
    } else if (type.kind === 'struct' && type.fields.length > 0) {
      addGroup(name, repetition, type.fields.length);
      for (const field of type.fields) add(field, path);
    } else {
      const stored = storedAs(type);
      if (!stored) throw cannotStore(path[0], type);
      elements.push(leafElement(name, repetition, stored));
      leaves.push({ path, physical: stored.physical });
    }
  }

  for (const field of fields) add(field, []);
  return { elements, leaves };
}

function leafElement(name: string, repetition: number, { physical, converted, logical, decimal }: Stored): Thrift {
  return struct({
    1: i32(physical),
    2: physical === Physical.fixed ? i32(16) : undefined,
    3: i32(repetition),
    4: binary(name),
    6: optional(converted),
    7: optional(decimal?.scale),
    8: optional(decimal?.precision),
    10: logical,
  });
}

function cannotStore(column: string, type: DataType): TsqlError {
  return new TsqlError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', {
    message: `Parquet cannot hold the type ${formatType(type)} of column ${quoteName(column)}.`,
    hint: 'Cast it to a string, or leave it out.',
  });
}

/** The schema as Spark keeps it in a footer. It is how readers tell intervals from integers. */
export function sparkSchemaJson(fields: readonly Field[]): string {
  return JSON.stringify(sparkType({ kind: 'struct', fields }));
}

const SPARK_NAMES: Partial<Record<DataType['kind'], string>> = {
  tinyint: 'byte',
  smallint: 'short',
  int: 'integer',
  bigint: 'long',
};

function sparkType(type: DataType): unknown {
  switch (type.kind) {
    case 'array':
      return { type: 'array', elementType: sparkType(type.element), containsNull: true };
    case 'map':
      return { type: 'map', keyType: sparkType(type.key), valueType: sparkType(type.value), valueContainsNull: true };
    case 'struct':
      return {
        type: 'struct',
        fields: type.fields.map(({ name, type: of }) => ({ name, type: sparkType(of), nullable: true, metadata: {} })),
      };
    default:
      return SPARK_NAMES[type.kind] ?? formatType(type);
  }
}
