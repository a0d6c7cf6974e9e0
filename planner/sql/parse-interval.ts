/** Interval literals and types. */
import { CALENDAR_INTERVAL } from '../types.js';
import type { DataType, DayTimeIntervalType, DayTimeUnit, YearMonthIntervalType, YearMonthUnit } from '../types.js';
import type { Cursor } from './cursor.js';
import type { Token } from './lexer.js';
import { parseString } from './parse-name.js';
import type { Literal, TypedLiteral } from './syntax.js';

type IntervalField = YearMonthUnit | DayTimeUnit;
type IntervalType = YearMonthIntervalType | DayTimeIntervalType;

interface Unit {
  /** The field of the interval's type that this unit counts towards. */
  readonly field: IntervalField;
  /** In months or microseconds. */
  readonly size: bigint;
}

/** `-1.5` and `SECOND`. */
interface Term {
  readonly amount: string;
  readonly unit: Unit;
}

const FIELDS: readonly IntervalField[] = ['year', 'month', 'day', 'hour', 'minute', 'second'];

const UNITS: Readonly<Record<string, Unit>> = {
  YEAR: { field: 'year', size: 12n },
  MONTH: { field: 'month', size: 1n },
  WEEK: { field: 'day', size: 604_800_000_000n },
  DAY: { field: 'day', size: 86_400_000_000n },
  HOUR: { field: 'hour', size: 3_600_000_000n },
  MINUTE: { field: 'minute', size: 60_000_000n },
  SECOND: { field: 'second', size: 1_000_000n },
  MILLISECOND: { field: 'second', size: 1000n },
  MICROSECOND: { field: 'second', size: 1n },
};

const AMOUNT = /^([+-]?)\s*(?=\.?\d)(\d{0,40})(?:\.(\d*))?$/;
const MAX_FRACTION_DIGITS = 9;

function unitNamed(word: string): Unit | undefined {
  return UNITS[word.toUpperCase().replace(/S$/, '')];
}

function fieldNamed({ key }: Token): IntervalField | undefined {
  return FIELDS.find((field) => field === key.toLowerCase());
}

function isYearMonth(field: IntervalField): field is YearMonthUnit {
  return field === 'year' || field === 'month';
}

function intervalType(from: IntervalField, to: IntervalField): IntervalType | undefined {
  if (isYearMonth(from)) return isYearMonth(to) ? { kind: 'yearMonthInterval', from, to } : undefined;
  return isYearMonth(to) ? undefined : { kind: 'dayTimeInterval', from, to };
}

/** What follows the word INTERVAL in a type. */
export function parseIntervalType(cursor: Cursor): DataType {
  return fieldNamed(cursor.peek()) ? parseFieldRange(cursor, 'PARSE_SYNTAX_ERROR') : CALENDAR_INTERVAL;
}

/** `DAY` or `DAY TO SECOND`. */
function parseFieldRange(cursor: Cursor, errorCode: string): IntervalType {
  const first = cursor.next();
  const last = cursor.take('TO') ? cursor.next() : first;
  const from = fieldNamed(first);
  const to = fieldNamed(last);
  const type = from && to && (first === last || FIELDS.indexOf(from) < FIELDS.indexOf(to)) && intervalType(from, to);
  if (type) return type;
  const message = 'An interval runs from YEAR to MONTH, or from a larger to a smaller of DAY, HOUR, MINUTE and SECOND.';
  throw cursor.error(errorCode, message, first);
}

/** Without a string or an amount after it, INTERVAL is the name of a column. */
export function startsInterval(cursor: Cursor): boolean {
  return cursor.at('INTERVAL') && (cursor.peek(1).kind === 'string' || startsTerm(cursor, 1));
}

function startsTerm(cursor: Cursor, ahead = 0): boolean {
  const { key } = cursor.peek(ahead);
  const amountAt = key === '-' || key === '+' ? ahead + 1 : ahead;
  const { kind } = cursor.peek(amountAt);
  return (kind === 'number' || kind === 'string') && unitNamed(cursor.peek(amountAt + 1).key) !== undefined;
}

export function parseInterval(cursor: Cursor): Literal | TypedLiteral {
  const first = cursor.next();
  if (!startsTerm(cursor)) return sumTerms(cursor, splitTerms(cursor, parseString(cursor), first), first);

  const terms: Term[] = [];
  while (startsTerm(cursor)) {
    const sign = cursor.takeOneOf('-', '+');
    const { kind, value } = cursor.next();
    const amount = sign === '-' ? negate(value) : value;
    if (cursor.peek(1).key === 'TO') {
      if (terms.length > 0) throw cursor.error('_LEGACY_ERROR_TEMP_0024', 'An interval with TO has one value.', first);
      if (kind !== 'string') throw cursor.error('_LEGACY_ERROR_TEMP_0027', 'Put the value in quotes.', first);
      const type = parseFieldRange(cursor, 'INVALID_INTERVAL_FORMAT.UNSUPPORTED_FROM_TO_EXPRESSION');
      return { kind: 'typedLiteral', type, text: amount, span: cursor.spanFrom(first) };
    }
    if (kind === 'string' && /[a-z]/i.test(value)) {
      throw cursor.error('_LEGACY_ERROR_TEMP_0026', `The amount '${value}' is not a number.`, first);
    }
    terms.push({ amount: amount.trim(), unit: unitNamed(cursor.next().key)! });
  }
  return sumTerms(cursor, terms, first);
}

function negate(amount: string): string {
  return amount.startsWith('-') ? amount.slice(1) : `-${amount}`;
}

/** The terms of `INTERVAL '1 day 2 hours'`. */
function splitTerms(cursor: Cursor, text: string, first: Token): Term[] {
  const words = text
    .trim()
    .replace(/([+-])\s+/g, '$1')
    .split(/\s+/);
  const terms: Term[] = [];
  let position = words[0].toUpperCase() === 'INTERVAL' ? 1 : 0;
  do {
    const amount = words[position++] ?? '';
    const unit = unitNamed(words[position++] ?? '');
    if (!unit || !AMOUNT.test(amount) || (amount.includes('.') && unit !== UNITS.SECOND)) {
      const message = `'${text}' is not an interval. Write amounts and units, as in '1 day 2 hours'.`;
      throw cursor.error('INVALID_TYPED_LITERAL', message, first);
    }
    terms.push({ amount, unit });
  } while (position < words.length);
  return terms;
}

function sumTerms(cursor: Cursor, terms: readonly Term[], first: Token): Literal {
  const total = terms.reduce((sum, term) => sum + sizeOf(cursor, term, first), 0n);
  const fields = FIELDS.filter((field) => terms.some((term) => term.unit.field === field));
  const type = intervalType(fields[0], fields[fields.length - 1]);
  if (!type) {
    const message = 'An interval cannot mix years or months with smaller units. Add two intervals in turn.';
    throw cursor.error('_LEGACY_ERROR_TEMP_0029', message, first);
  }
  const inMonths = type.kind === 'yearMonthInterval';
  if (BigInt.asIntN(inMonths ? 32 : 64, total) !== total) {
    throw cursor.error('INVALID_INTERVAL_FORMAT.ARITHMETIC_EXCEPTION', 'The interval is too long.', first);
  }
  return { kind: 'literal', type, value: inMonths ? Number(total) : total, span: cursor.spanFrom(first) };
}

function sizeOf(cursor: Cursor, { amount, unit }: Term, first: Token): bigint {
  const invalid = (reason: string, message: string): Error =>
    cursor.error(`INVALID_INTERVAL_FORMAT.${reason}`, message, first);
  const match = AMOUNT.exec(amount);
  if (!match) throw invalid('INVALID_VALUE', `The amount '${amount}' is not a number.`);
  const [, sign, whole, fraction = ''] = match;
  if (fraction && unit !== UNITS.SECOND) throw invalid('INVALID_FRACTION', 'Only seconds may have a fraction.');
  if (fraction.length > MAX_FRACTION_DIGITS) {
    throw invalid('INVALID_PRECISION', `Seconds have at most ${MAX_FRACTION_DIGITS} digits after the point.`);
  }
  const size = BigInt(whole) * unit.size + BigInt(fraction.padEnd(6, '0').slice(0, 6));
  return sign === '-' ? -size : size;
}
