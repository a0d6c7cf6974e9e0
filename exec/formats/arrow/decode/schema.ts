/** Reads the Schema table of Arrow's metadata. */
import { limitExceeded, notImplemented } from '../../../../planner/errors.js';
import { damaged } from '../../codecs/damage.js';
import { IntervalUnit, SQL_TYPE_KEY, TimeUnit, TypeId, withUnit, type ArrowField, type ArrowType } from '../model.js';
import type { FlatTable } from './flatbuffer.js';

const MAX_FIELDS = 100_000;
const MAX_DEPTH = 200;
/** Beyond the digits of the widest decimal, either way. */
const MAX_SCALE = 1000;

export function readSchema(schema: FlatTable | undefined): ArrowField[] {
  if (!schema) throw damaged('it has no schema');
  if (schema.integer(0, 2) !== 0) throw notImplemented('big-endian Arrow files');
  let count = 0;

  function readField(field: FlatTable, depth: number): ArrowField {
    if (++count > MAX_FIELDS) throw limitExceeded({ message: `The file has more than ${MAX_FIELDS} columns.` });
    if (depth > MAX_DEPTH) throw limitExceeded({ message: `The schema is more than ${MAX_DEPTH} levels deep.` });
    const dictionary = field.table(4);
    const indexWidth = widthOfBits(dictionary?.table(1)?.integer(0, 4) ?? 32, [1, 2, 4, 8]);
    const declared = field.tables(6).find((pair) => pair.text(0) === SQL_TYPE_KEY);
    return {
      name: field.text(0),
      type: readType(field.integer(2, 1), field.table(3)),
      children: field.tables(5).map((child) => readField(child, depth + 1)),
      dictionary: dictionary && { id: dictionary.integer(0, 8), indexWidth },
      sqlType: declared?.text(1),
    };
  }
  return schema.tables(1).map((field) => readField(field, 1));
}

function within(value: number, least: number, most: number): number {
  if (value < least || value > most) throw damaged('a column has an invalid type');
  return value;
}

function widthOfBits(bits: number, widths: readonly number[]): number {
  return widths[within(widths.indexOf(bits / 8), 0, Infinity)];
}

function readType(id: number, details: FlatTable | undefined): ArrowType {
  const integer = (field: number, width: number, fallback = 0): number =>
    details?.integer(field, width, fallback) ?? fallback;
  const unit = (fallback: number, highest: number): number => within(integer(0, 2, fallback), 0, highest);
  switch (id) {
    case TypeId.int:
      return { id, width: widthOfBits(integer(0, 4), [1, 2, 4, 8]), isSigned: details?.flag(1) };
    case TypeId.float:
      return { id, width: 2 << unit(0, 2) };
    case TypeId.decimal:
      return {
        id,
        precision: within(integer(0, 4), 1, MAX_SCALE),
        scale: within(integer(1, 4), -MAX_SCALE, MAX_SCALE),
        width: widthOfBits(integer(2, 4, 128), [4, 8, 16, 32]),
      };
    case TypeId.date:
      return withUnit(id, unit(1, 1));
    case TypeId.time:
    case TypeId.duration:
      return withUnit(id, unit(TimeUnit.milli, TimeUnit.nano));
    case TypeId.timestamp:
      return withUnit(id, unit(TimeUnit.second, TimeUnit.nano), Boolean(details?.text(1)));
    case TypeId.interval:
      return withUnit(id, unit(IntervalUnit.yearMonth, IntervalUnit.monthDayNano));
    case TypeId.fixedBinary:
    case TypeId.fixedList:
      return { id, width: within(integer(0, 4), 0, Infinity) };
    default:
      return { id };
  }
}
