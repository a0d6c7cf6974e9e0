/** The SQL type that an Arrow field is read as. */
import { notImplemented, quoteName } from '../../../../planner/errors.js';
import {
  arrayType,
  BIGINT,
  BINARY,
  BOOLEAN,
  CALENDAR_INTERVAL,
  DATE,
  DAY_TIME_INTERVAL,
  decimalType,
  DOUBLE,
  FLOAT,
  INT,
  mapType,
  MAX_PRECISION,
  SMALLINT,
  STRING,
  structType,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
  VOID,
  YEAR_MONTH_INTERVAL,
  type DataType,
  type Field,
} from '../../../../planner/types.js';
import { damaged } from '../../codecs/damage.js';
import { intervalTypeNamed } from '../../columnar/stored-values.js';
import { IntervalUnit, TypeId, type ArrowField } from '../model.js';

export function sqlFieldOf(field: ArrowField): Field {
  return { name: field.name, type: sqlTypeOf(field) };
}

function childOf(field: ArrowField, position: number): ArrowField {
  if (position >= field.children.length) throw damaged(`the type of ${quoteName(field.name)} is incomplete`);
  return field.children[position];
}

function withDeclaredUnits(type: DataType, { sqlType = '' }: ArrowField): DataType {
  const declared = intervalTypeNamed(sqlType);
  return declared?.kind === type.kind ? declared : type;
}

function sqlTypeOf(field: ArrowField): DataType {
  const { id, width = 0, isSigned, unit, hasZone, precision = 0, scale = 0 } = field.type;
  switch (id) {
    case TypeId.null:
      return VOID;
    case TypeId.bool:
      return BOOLEAN;
    case TypeId.int:
      // An unsigned integer needs the next wider type.
      return [TINYINT, SMALLINT, INT, BIGINT, decimalType(20, 0)][Math.log2(width) + (isSigned ? 0 : 1)];
    case TypeId.float:
      return width === 8 ? DOUBLE : FLOAT;
    case TypeId.decimal:
      return precision <= MAX_PRECISION && scale >= 0 && scale <= precision ? decimalType(precision, scale) : STRING;
    case TypeId.utf8:
    case TypeId.largeUtf8:
    case TypeId.utf8View:
    case TypeId.time:
      return STRING;
    case TypeId.binary:
    case TypeId.largeBinary:
    case TypeId.binaryView:
    case TypeId.fixedBinary:
      return BINARY;
    case TypeId.date:
      return DATE;
    case TypeId.timestamp:
      return hasZone ? TIMESTAMP : TIMESTAMP_NTZ;
    case TypeId.duration:
      return withDeclaredUnits(DAY_TIME_INTERVAL, field);
    case TypeId.interval:
      return unit === IntervalUnit.yearMonth ? withDeclaredUnits(YEAR_MONTH_INTERVAL, field) : CALENDAR_INTERVAL;
    case TypeId.list:
    case TypeId.largeList:
    case TypeId.fixedList:
    case TypeId.listView:
    case TypeId.largeListView:
      return arrayType(sqlTypeOf(childOf(field, 0)));
    case TypeId.struct:
      return structType(field.children.map(sqlFieldOf));
    case TypeId.map: {
      const entries = childOf(field, 0);
      if (entries.type.id !== TypeId.struct || entries.children.length !== 2) throw damaged('a map has no entries');
      return mapType(sqlTypeOf(entries.children[0]), sqlTypeOf(entries.children[1]));
    }
    case TypeId.runEnds:
      if (childOf(field, 0).type.id !== TypeId.int) throw damaged('run ends are not integers');
      return sqlTypeOf(childOf(field, 1));
    default:
      throw notImplemented(`Arrow's ${id === TypeId.union ? 'unions' : `type ${id}`}, as in ${quoteName(field.name)}`);
  }
}
