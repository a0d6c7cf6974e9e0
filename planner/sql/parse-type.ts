/** Data types, and the lists of columns that declare them. */
import { arrayType, decimalType, mapType, MAX_PRECISION, STRING, structType } from '../types.js';
import type { DataType, Field, SimpleType, TextLength } from '../types.js';
import type { Cursor } from './cursor.js';
import type { Token } from './lexer.js';
import { isName } from './lookahead.js';
import { parseIntervalType } from './parse-interval.js';
import { parseIdentifier, parseWholeNumber, takeComment } from './parse-name.js';

const SIMPLE_TYPES: Readonly<Record<string, SimpleType['kind']>> = {
  VOID: 'void',
  BOOLEAN: 'boolean',
  TINYINT: 'tinyint',
  BYTE: 'tinyint',
  SMALLINT: 'smallint',
  SHORT: 'smallint',
  INT: 'int',
  INTEGER: 'int',
  BIGINT: 'bigint',
  LONG: 'bigint',
  FLOAT: 'float',
  REAL: 'float',
  DOUBLE: 'double',
  STRING: 'string',
  BINARY: 'binary',
  DATE: 'date',
  TIMESTAMP: 'timestamp',
  TIMESTAMP_LTZ: 'timestamp',
  TIMESTAMP_NTZ: 'timestamp_ntz',
};

const DEFAULT_PRECISION = 10;

export function parseType(cursor: Cursor): DataType {
  if (!isName(cursor.peek())) throw cursor.unexpected('a type');
  const type = cursor.nested(() => parseTypeNamed(cursor, cursor.next()));
  cursor.refuse('COLLATE');
  return type;
}

/** The length in a CHAR(n) or VARCHAR(n) that comes next. */
export function peekTextLength(cursor: Cursor): TextLength | undefined {
  const size = Number(cursor.peek(2).value);
  if (cursor.at('VARCHAR', '(')) return { kind: 'varchar', size };
  return cursor.at('CHAR', '(') || cursor.at('CHARACTER', '(') ? { kind: 'char', size } : undefined;
}

function parseTypeNamed(cursor: Cursor, name: Token): DataType {
  const key = name.value.toUpperCase();
  switch (key) {
    case 'DECIMAL':
    case 'DEC':
    case 'NUMERIC':
      return parseDecimal(cursor, name);
    case 'CHAR':
    case 'CHARACTER':
    case 'VARCHAR':
      if (!cursor.at('(')) throw cursor.error('DATATYPE_MISSING_SIZE', `${key} needs a length: ${key}(10).`, name);
      cursor.bracketed(parseWholeNumber);
      return STRING;
    case 'INTERVAL':
      return parseIntervalType(cursor);
    case 'ARRAY':
    case 'MAP':
    case 'STRUCT':
      return parseNestedType(cursor, name);
    case 'TIME':
    case 'VARIANT':
    case 'GEOMETRY':
    case 'GEOGRAPHY':
      throw cursor.notImplemented(`the ${key} type`, name);
  }
  if (key === 'TIMESTAMP' && cursor.take('WITHOUT', 'TIME', 'ZONE')) return { kind: 'timestamp_ntz' };
  const kind = SIMPLE_TYPES[key];
  if (kind && !cursor.at('(')) return { kind };
  const message = kind ? `${key} takes no size.` : `There is no type named ${name.value}.`;
  throw cursor.error('UNSUPPORTED_DATATYPE', message, name);
}

function parseDecimal(cursor: Cursor, name: Token): DataType {
  const sizes = cursor.at('(') ? cursor.bracketedList(parseWholeNumber) : [];
  const [precision = DEFAULT_PRECISION, scale = 0] = sizes;
  if (sizes.length > 2) throw cursor.error('UNSUPPORTED_DATATYPE', 'DECIMAL takes a precision and a scale.', name);
  if (scale > precision) {
    throw cursor.error('_LEGACY_ERROR_TEMP_1228', `The scale ${scale} is above the precision ${precision}.`, name);
  }
  checkPrecision(cursor, precision, name);
  return decimalType(precision, scale);
}

export function checkPrecision(cursor: Cursor, precision: number, first: Token): void {
  if (precision <= MAX_PRECISION) return;
  const message = `A decimal holds at most ${MAX_PRECISION} digits, and this one has ${precision}.`;
  throw cursor.error('DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION', message, first);
}

function parseNestedType(cursor: Cursor, name: Token): DataType {
  const key = name.value.toUpperCase();
  if (key === 'STRUCT' && cursor.take('<>')) return structType([]);
  if (!cursor.take('<')) {
    const message = `${key} needs to say what it holds, as in ARRAY<INT>, MAP<STRING, INT> or STRUCT<a: INT>.`;
    throw cursor.error(`INCOMPLETE_TYPE_DEFINITION.${key}`, message, name);
  }
  const type = parseTypeArguments(cursor, key);
  cursor.expectClosingAngle();
  return type;
}

function parseTypeArguments(cursor: Cursor, container: string): DataType {
  if (container === 'STRUCT') return structType(isName(cursor.peek()) ? cursor.list(parseField) : []);
  const first = parseType(cursor);
  if (container === 'ARRAY') return arrayType(first);
  cursor.expect(',');
  return mapType(first, parseType(cursor));
}

export function parseField(cursor: Cursor): Field {
  const name = parseIdentifier(cursor);
  cursor.take(':');
  const type = parseType(cursor);
  cursor.take('NOT', 'NULL');
  takeComment(cursor);
  return { name, type };
}
