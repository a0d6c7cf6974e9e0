/** The Schema table of Arrow's metadata, for our types. They map as Spark maps them. */
import { formatType, type DataType, type Field } from '../../../../planner/types.js';
import { IntervalUnit, SQL_TYPE_KEY, TimeUnit, TypeId } from '../model.js';
import { table, tables, text, type FieldValue, type Referent } from './flatbuffer.js';

const [LITTLE_ENDIAN, DAYS, SINGLE, DOUBLE] = [0, 0, 1, 2];

export const INTEGER_BYTES = { tinyint: 1, smallint: 2, int: 4, bigint: 8 } as const;

export function schemaTable(fields: readonly Field[]): Referent {
  return table([LITTLE_ENDIAN, tables(fields.map((field) => fieldTable(field)))]);
}

/** The member of the Type union, then its fields. */
function arrowType(type: DataType): [id: number, ...details: FieldValue[]] {
  switch (type.kind) {
    case 'void':
      return [TypeId.null];
    case 'boolean':
      return [TypeId.bool];
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
      return [TypeId.int, 8 * INTEGER_BYTES[type.kind], true];
    case 'float':
      return [TypeId.float, SINGLE];
    case 'double':
      return [TypeId.float, DOUBLE];
    case 'decimal':
      return [TypeId.decimal, type.precision, type.scale, 128];
    case 'string':
      return [TypeId.utf8];
    case 'date':
      return [TypeId.date, DAYS];
    case 'timestamp':
      return [TypeId.timestamp, TimeUnit.micro, text('UTC')];
    case 'timestamp_ntz':
      return [TypeId.timestamp, TimeUnit.micro];
    case 'yearMonthInterval':
      return [TypeId.interval, IntervalUnit.yearMonth];
    case 'dayTimeInterval':
      return [TypeId.duration, TimeUnit.micro];
    case 'calendarInterval':
      return [TypeId.interval, IntervalUnit.monthDayNano];
    case 'array':
      return [TypeId.list];
    case 'binary':
    case 'map':
    case 'struct':
      return [TypeId[type.kind]];
  }
}

function childTables(type: DataType): Referent[] {
  if (type.kind === 'struct') return type.fields.map((field) => fieldTable(field));
  if (type.kind === 'array') return [fieldTable({ name: 'item', type: type.element })];
  if (type.kind !== 'map') return [];
  const key = fieldTable({ name: 'key', type: type.key }, { nullable: type.key.kind === 'void' });
  const pair = tables([key, fieldTable({ name: 'value', type: type.value })]);
  return [table([text('entries'), false, TypeId.struct, table([]), undefined, pair])];
}

function fieldTable({ name, type }: Field, { nullable } = { nullable: true }): Referent {
  const [id, ...details] = arrowType(type);
  const metadata = 'from' in type ? tables([table([text(SQL_TYPE_KEY), text(formatType(type))])]) : undefined;
  return table([text(name), nullable, id, table(details), undefined, tables(childTables(type)), metadata]);
}
