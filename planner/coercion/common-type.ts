/** The type in which values of different types meet: in a UNION, a CASE, an array or a comparison. */
import type { Expression } from '../logical/expression.js';
import type { Settings } from '../settings.js';
import {
  arrayType,
  BIGINT,
  type DataType,
  DOUBLE,
  isFloating,
  isInteger,
  isNested,
  isNumeric,
  mapType,
  sameType,
  STRING,
  structType,
  VOID,
} from '../types.js';
import { asDecimalType, decimalOperandType, widerDecimalType } from './decimal-types.js';
import { isAnsiInterval, isDatetime } from './type-classes.js';

/** ANSI mode decides which rules apply. */
export type Mode = Pick<Settings, 'ansi'>;

type Meet = (a: DataType, b: DataType) => DataType | undefined;

/** Within a family, a later type can stand for an earlier one. */
const PRECEDENCE = ['tinyint', 'smallint', 'int', 'bigint', 'float', 'double', 'date', 'timestamp_ntz', 'timestamp'];
const UNITS = ['year', 'month', 'day', 'hour', 'minute', 'second'];

/** For UNION, CASE, coalesce, IN and array(): strings mix with other types. VOID for an empty list. */
export function commonType(types: readonly DataType[], mode: Mode): DataType | undefined {
  const meet: Meet = (a, b) => widen(a, b, mode) ?? promoteString(a, b, mode) ?? meetInside(a, b, meet);
  // Without ANSI, INT and DATE have no common type, yet both meet a string: so strings go first.
  const ordered = mode.ansi ? types : [...types.filter(holdsStrings), ...types.filter((type) => !holdsStrings(type))];
  return meetAll(ordered, meet);
}

/** For greatest, array_contains and the like: a string meets only strings. */
export function commonTypeKeepingStrings(types: readonly DataType[], mode: Mode): DataType | undefined {
  const meet: Meet = (a, b) => widen(a, b, mode) ?? meetInside(a, b, meet);
  return meetAll(types, meet);
}

/** The type in which `=` and `<` compare. An integer literal counts only its own digits against a decimal. */
export function comparisonType(left: Expression, right: Expression, mode: Mode): DataType | undefined {
  const [a, b] = [decimalOperandType(left, right.type), decimalOperandType(right, left.type)];
  if (!mode.ansi && (a.kind === 'string') !== (b.kind === 'string')) {
    const other = a.kind === 'string' ? b : a;
    if (other.kind === 'void') return STRING;
    if (other.kind === 'decimal' && other.scale > 0) return DOUBLE;
    return isNested(other) || isAnsiInterval(other) ? undefined : other;
  }
  const meet: Meet = (x, y) => widen(x, y, mode) ?? meetInside(x, withFieldNames(y, x), meet);
  return meet(a, b) ?? promoteString(a, b, mode);
}

function meetAll(types: readonly DataType[], meet: Meet): DataType | undefined {
  return types.reduce<DataType | undefined>((common, type) => common && meet(common, type), VOID);
}

function holdsStrings(type: DataType): boolean {
  return type.kind === 'string' || (type.kind === 'array' && holdsStrings(type.element));
}

function widen(a: DataType, b: DataType, mode: Mode): DataType | undefined {
  if (b.kind === 'void' || sameType(a, b)) return a;
  if (a.kind === 'void') return b;
  if (isNumeric(a) && isNumeric(b)) return widenNumbers(a, b, mode);
  if (isDatetime(a) && isDatetime(b)) return later(a, b);
  if (isAnsiInterval(a) && isAnsiInterval(b) && a.kind === b.kind) {
    const from = UNITS.indexOf(a.from) < UNITS.indexOf(b.from) ? a.from : b.from;
    const to = UNITS.indexOf(a.to) > UNITS.indexOf(b.to) ? a.to : b.to;
    return { kind: a.kind, from, to } as DataType;
  }
  return undefined;
}

function later(a: DataType, b: DataType): DataType {
  return PRECEDENCE.indexOf(a.kind) > PRECEDENCE.indexOf(b.kind) ? a : b;
}

function widenNumbers(a: DataType, b: DataType, { ansi }: Mode): DataType {
  if (a.kind === 'decimal' || b.kind === 'decimal') {
    return isFloating(a) || isFloating(b) ? DOUBLE : widerDecimalType(asDecimalType(a), asDecimalType(b));
  }
  const wider = later(a, b);
  return ansi && wider.kind === 'float' ? DOUBLE : wider;
}

/** ANSI mode reads the string as the other type. Without it, the other value is printed. */
function promoteString(a: DataType, b: DataType, { ansi }: Mode): DataType | undefined {
  if (a.kind !== 'string' && b.kind !== 'string') return undefined;
  const other = a.kind === 'string' ? b : a;
  if (isNested(other) || other.kind === 'calendarInterval') return undefined;
  if (!ansi) return other.kind === 'binary' || other.kind === 'boolean' ? undefined : STRING;
  if (isNumeric(other)) return isInteger(other) ? BIGINT : DOUBLE;
  return isAnsiInterval(other) ? undefined : other;
}

function meetInside(a: DataType, b: DataType, meet: Meet): DataType | undefined {
  if (a.kind === 'array' && b.kind === 'array') {
    const element = meet(a.element, b.element);
    return element && arrayType(element);
  }
  if (a.kind === 'map' && b.kind === 'map') {
    const [key, value] = [meet(a.key, b.key), meet(a.value, b.value)];
    return key && value && mapType(key, value);
  }
  if (a.kind !== 'struct' || b.kind !== 'struct' || a.fields.length !== b.fields.length) return undefined;
  const fields = a.fields.flatMap(({ name, type }, i) => {
    const common = name.toLowerCase() === b.fields[i].name.toLowerCase() && meet(type, b.fields[i].type);
    return common ? [{ name, type: common }] : [];
  });
  return fields.length === a.fields.length ? structType(fields) : undefined;
}

/** Structs compare by position, whatever their fields are called. */
function withFieldNames(type: DataType, model: DataType): DataType {
  if (type.kind !== 'struct' || model.kind !== 'struct' || type.fields.length !== model.fields.length) return type;
  return structType(type.fields.map((field, i) => ({ name: model.fields[i].name, type: field.type })));
}
