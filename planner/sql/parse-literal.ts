/** Literals, with the types that Spark gives them. */
import { BIGINT, BINARY, BOOLEAN, decimalType, DOUBLE, FLOAT, INT, SMALLINT, STRING, TINYINT, VOID } from '../types.js';
import type { DataType } from '../types.js';
import type { Cursor } from './cursor.js';
import type { Token } from './lexer.js';
import { startsClause } from './lookahead.js';
import { parseInterval, startsInterval } from './parse-interval.js';
import { parseString } from './parse-name.js';
import { checkPrecision } from './parse-type.js';
import type { Literal, TypedLiteral } from './syntax.js';

type Constant = Pick<Literal, 'type' | 'value'>;

const INTEGER_SUFFIXES: Readonly<Record<string, { type: DataType; bits: number }>> = {
  Y: { type: TINYINT, bits: 8 },
  S: { type: SMALLINT, bits: 16 },
  L: { type: BIGINT, bits: 64 },
};

/** No BIGINT is written with more characters than this, leading zeros aside. */
const MAX_INTEGER_LENGTH = 20;

export function takeLiteral(cursor: Cursor): Literal | TypedLiteral | undefined {
  const first = cursor.peek();
  const constant = takeConstant(cursor);
  if (constant) return { kind: 'literal', type: constant.type, value: constant.value, span: cursor.spanFrom(first) };
  if (startsInterval(cursor)) return parseInterval(cursor);
  const isTyped = first.kind === 'word' && cursor.peek(1).kind === 'string' && !cursor.at('CASE');
  return isTyped ? parseTypedLiteral(cursor) : undefined;
}

/** The minus sign is part of a number, so that -2147483648 is an INT. */
export function startsNegativeNumber(cursor: Cursor): boolean {
  return cursor.peek().key === '-' && cursor.peek(1).kind === 'number';
}

function takeConstant(cursor: Cursor): Constant | undefined {
  const { kind, key } = cursor.peek();
  if (kind === 'number' || startsNegativeNumber(cursor)) return parseNumber(cursor);
  if (kind === 'string') return { type: STRING, value: parseString(cursor) };
  if (key !== 'NULL' && key !== 'TRUE' && key !== 'FALSE') return undefined;
  cursor.next();
  return key === 'NULL' ? { type: VOID, value: null } : { type: BOOLEAN, value: key === 'TRUE' };
}

function parseNumber(cursor: Cursor): Constant {
  const first = cursor.peek();
  const text = (cursor.take('-') ? '-' : '') + cursor.next().value.toUpperCase();
  if (/^-?\d{1,9}$/.test(text)) return { type: INT, value: Number(text) | 0 };
  if (text.endsWith('BD')) return decimalOf(cursor, text.slice(0, -2), first);

  const suffix = /[A-Z]$/.exec(text)?.[0] ?? '';
  const digits = text.slice(0, text.length - suffix.length);
  const inRange = (type: DataType, value: number | bigint | undefined): Constant => {
    if (value !== undefined && Number.isFinite(Number(value))) return { type, value };
    const message = `The number ${digits} is outside the range of ${type.kind.toUpperCase()}.`;
    throw cursor.error('INVALID_NUMERIC_LITERAL_RANGE', message, first);
  };
  if (suffix === 'F') return inRange(FLOAT, Math.fround(Number(digits)));
  if (suffix === 'D' || digits.includes('E')) return inRange(DOUBLE, Number(digits));
  if (suffix) return inRange(INTEGER_SUFFIXES[suffix].type, integerOf(digits, INTEGER_SUFFIXES[suffix].bits));
  return smallestInteger(digits) ?? decimalOf(cursor, digits, first);
}

function smallestInteger(digits: string): Constant | undefined {
  if (digits.includes('.')) return undefined;
  const value = integerOf(digits, 32) ?? integerOf(digits, 64);
  return value === undefined ? undefined : { type: typeof value === 'number' ? INT : BIGINT, value };
}

function integerOf(digits: string, bits: number): number | bigint | undefined {
  if (digits.replace(/^-?0*/, '').length > MAX_INTEGER_LENGTH) return undefined;
  const value = BigInt(digits);
  if (BigInt.asIntN(bits, value) !== value) return undefined;
  return bits === 64 ? value : Number(value);
}

function decimalOf(cursor: Cursor, text: string, first: Token): Constant {
  const [mantissa, exponent = '0'] = text.split('E');
  const [whole, fraction = ''] = mantissa.split('.');
  const digits = (whole + fraction).replace(/^-?0*/, '') || '0';
  const shift = Number(exponent) - fraction.length;
  const scale = Math.max(-shift, 0);
  const zeros = Math.max(shift, 0);
  const precision = Math.max(digits.length + zeros, scale);
  checkPrecision(cursor, precision, first);
  const unscaled = BigInt(digits + '0'.repeat(zeros));
  return { type: decimalType(precision, scale), value: text.startsWith('-') ? -unscaled : unscaled };
}

function parseTypedLiteral(cursor: Cursor): Literal | TypedLiteral {
  if (startsClause(cursor)) throw cursor.unexpected('an expression');
  const first = cursor.next();
  const text = parseString(cursor);
  const span = cursor.spanFrom(first);
  const type = first.key.toLowerCase();
  switch (type) {
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
    case 'timestamp_ltz':
      return { kind: 'typedLiteral', type, text, span };
    case 'x':
      if (!/^[\da-f]*$/i.test(text))
        throw cursor.error('INVALID_TYPED_LITERAL', `'${text}' is not hexadecimal.`, first);
      return { kind: 'literal', type: BINARY, value: bytesOf(text), span };
    case 'time':
      throw cursor.notImplemented('the TIME type', first);
    default: {
      const message = `${first.value} is not a kind of literal, as DATE, TIMESTAMP, INTERVAL and X are. Is an operator or a comma missing?`;
      throw cursor.error('UNSUPPORTED_TYPED_LITERAL', message, first);
    }
  }
}

function bytesOf(hex: string): Uint8Array {
  const even = hex.length % 2 === 0 ? hex : `0${hex}`;
  return Uint8Array.from({ length: even.length / 2 }, (_, i) => parseInt(even.slice(2 * i, 2 * i + 2), 16));
}
