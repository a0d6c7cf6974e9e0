/** Types, and the three ways to cast to one: `x::t`, `CAST(x AS t)` and `t 'text'`. */
import { notImplemented, type Span } from '../../../planner/errors.js';
import type { Expression } from '../../../planner/sql/syntax.js';
import * as types from '../../../planner/types.js';
import { namedAfter } from './column-names.js';
import { intervalLiteral } from './literals.js';
import { call, int, internal, literal } from './nodes.js';
import { insideOf, type Phrase } from './phrase.js';

/** Each type under the name that PostgreSQL gives its column, with its other spellings. Longer spellings come first. */
const TYPES: readonly (readonly [name: string, type: types.DataType | undefined, ...spellings: string[]])[] = [
  ['bool', types.BOOLEAN, 'BOOLEAN'],
  ['int2', types.SMALLINT, 'SMALLINT'],
  ['int4', types.INT, 'INT', 'INTEGER'],
  ['int8', types.BIGINT, 'BIGINT'],
  ['float4', types.FLOAT, 'REAL'],
  ['float8', types.DOUBLE, 'DOUBLE PRECISION', 'FLOAT'],
  ['numeric', undefined, 'DECIMAL'],
  ['text', types.STRING],
  ['varchar', types.STRING, 'CHARACTER VARYING'],
  ['date', types.DATE],
  ['timestamptz', types.TIMESTAMP, 'TIMESTAMP WITH TIME ZONE'],
  ['timestamp', types.TIMESTAMP_NTZ, 'TIMESTAMP WITHOUT TIME ZONE'],
  ['interval', undefined],
];

const INTERVAL_UNITS = ['YEAR', 'MONTH', 'DAY', 'HOUR', 'MINUTE', 'SECOND'];

interface WrittenType {
  readonly name: string;
  readonly type?: types.DataType;
  readonly sizes: readonly number[];
  readonly isArray: boolean;
  readonly span: Span;
}

/** Reads a type, and casts `input` to it. */
export function readCast(phrase: Phrase, input: Expression): Expression {
  const type = readType(phrase);
  if (type.name === 'interval' && INTERVAL_UNITS.some((unit) => phrase.at(unit))) {
    throw notImplemented('a cast to an interval with a unit', type.span);
  }
  return cast(input, type);
}

export function startsTypedLiteral(phrase: Phrase): boolean {
  const isLong = phrase.at('DOUBLE PRECISION') || phrase.at('TIMESTAMP WITH') || phrase.at('TIMESTAMP WITHOUT');
  return isLong || (phrase.peek()?.kind === 'word' && phrase.peek(1)?.kind === 'string');
}

export function readTypedLiteral(phrase: Phrase): Expression {
  const type = readType(phrase);
  const written = phrase.string();
  const unit = type.name === 'interval' ? phrase.takeOneOf(...INTERVAL_UNITS) : undefined;
  if (unit && !/^[+-]?\d+$/.test(written)) throw notImplemented(`the interval '${written}' ${unit}`, type.span);
  if (unit) phrase.refuse('TO');
  return cast(literal(unit ? `${written} ${unit}` : written, types.STRING), type);
}

function readType(phrase: Phrase): WrittenType {
  const span = phrase.here;
  const known = TYPES.find(([name, , ...spellings]) => phrase.takeOneOf(...spellings, name.toUpperCase()));
  if (!known) throw notImplemented(`the type ${phrase.name()}`, span);
  const sizes = phrase.at('(') ? phrase.bracketedList(readSize) : [];
  const isArray = phrase.at('[');
  if (isArray) insideOf(phrase.next()).whole(() => undefined);
  return { name: known[0], type: known[1], sizes, isArray, span: phrase.spanFrom(span) };
}

function readSize(phrase: Phrase): number {
  if (phrase.peek()?.kind !== 'number' || !/^\d+$/.test(phrase.peek()?.value ?? '')) throw phrase.unexpected('a size');
  return Number(phrase.next().value);
}

function cast(input: Expression, written: WrittenType): Expression {
  const { span, name } = written;
  const node = convert(input, written);
  if (!node) throw notImplemented(`this cast to ${span.text.slice(span.start, span.end)}`, span);
  return namedAfter({ ...node, span: input.span ?? span }, input, name);
}

function convert(input: Expression, { name, type, sizes, isArray, span }: WrittenType): Expression | undefined {
  const to = (target: types.DataType): Expression =>
    internal('cast', input, literal(null, isArray ? types.arrayType(target) : target));
  if (type && sizes.length === 0) return to(type);
  if (name === 'numeric' && sizes.length > 0) {
    const [precision, scale = 0] = sizes;
    const fits = sizes.length <= 2 && precision > 0 && precision <= types.MAX_PRECISION && scale <= precision;
    return fits ? to(types.decimalType(precision, scale)) : undefined;
  }
  if (isArray) return undefined;
  if (name === 'numeric') return internal('numeric', input);
  if (name === 'varchar' && sizes.length === 1) return call('substring', to(types.STRING), int(1), int(sizes[0]));
  if (name !== 'interval' || sizes.length > 0 || input.kind !== 'literal') return undefined;
  return typeof input.value === 'string' ? intervalLiteral(input.value, span) : undefined;
}
