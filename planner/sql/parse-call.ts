/** Function calls, among them those with keywords between their arguments. */
import { STRING } from '../types.js';
import { lowerCase, type Cursor } from './cursor.js';
import { isName, standsAlone, startsClause } from './lookahead.js';
import { parseExpression, parseSelectItem, parseSortItem, parseValue } from './parse-expression.js';
import { parseIdentifier } from './parse-name.js';
import { parseType } from './parse-type.js';
import { parseWindow } from './parse-window.js';
import type { Call, Cast, Expression, Literal, Node } from './syntax.js';

export const TIME_UNITS = [
  'YEAR',
  'QUARTER',
  'MONTH',
  'WEEK',
  'DAY',
  'DAYOFYEAR',
  'HOUR',
  'MINUTE',
  'SECOND',
  'MILLISECOND',
  'MICROSECOND',
];

const TRIM_FUNCTIONS = { BOTH: 'trim', LEADING: 'ltrim', TRAILING: 'rtrim' } as const;

/** Reads from the opening bracket on. */
export function parseCall(cursor: Cursor, name: string): Expression {
  const node = cursor.bracketed(() =>
    cursor.at(')') && name !== 'struct' ? call(name, []) : parseInside(cursor, name),
  );
  return node.kind === 'call' ? parseCallClauses(cursor, node) : node;
}

function call(name: string, args: readonly Expression[]): Call {
  return { kind: 'call', name, args };
}

function text(value: string, { span }: Node): Literal {
  return { kind: 'literal', type: STRING, value, span };
}

function parseInside(cursor: Cursor, name: string): Expression {
  switch (name) {
    case 'cast':
      return parseCast(cursor, 'cast');
    case 'try_cast':
      return parseCast(cursor, 'tryCast');
    case 'struct':
      return { kind: 'row', items: cursor.at(')') ? [] : cursor.list(parseSelectItem) };
    case 'extract':
      return isName(cursor.peek()) && cursor.peek(1).key === 'FROM' ? parseExtract(cursor) : parsePlain(cursor, name);
    case 'substr':
    case 'substring':
      return parseWithKeywords(cursor, name, ['FROM', 'FOR']);
    case 'overlay':
      return parseWithKeywords(cursor, name, ['PLACING', 'FROM', 'FOR']);
    case 'position':
      return parsePosition(cursor);
    case 'trim':
      return parseTrim(cursor);
    case 'timestampadd':
    case 'dateadd':
    case 'date_add':
      return withTimeUnit(cursor, parsePlain(cursor, name), 'timestampadd');
    case 'timestampdiff':
    case 'timediff':
    case 'datediff':
    case 'date_diff':
      return withTimeUnit(cursor, parsePlain(cursor, name), 'timestampdiff');
    case 'first':
    case 'last':
    case 'any_value':
      return { ...parsePlain(cursor, name), nulls: cursor.take('IGNORE', 'NULLS') ? 'ignore' : undefined };
    default:
      return parsePlain(cursor, name);
  }
}

function parsePlain(cursor: Cursor, name: string): Call {
  const distinct = takeSetQuantifier(cursor) === 'DISTINCT';
  return { ...call(name, cursor.list(parseArgument)), distinct };
}

export function takeSetQuantifier(cursor: Cursor): 'DISTINCT' | 'ALL' | undefined {
  return standsAlone(cursor) ? undefined : cursor.takeOneOf('DISTINCT', 'ALL');
}

export function parseArgument(cursor: Cursor): Expression {
  if (cursor.at('TABLE', '(') || (cursor.at('TABLE') && isName(cursor.peek(1)))) {
    throw cursor.notImplemented('a TABLE as an argument');
  }
  if (cursor.peek(1).key !== '=>') return parseExpression(cursor);
  const first = cursor.peek();
  const name = parseIdentifier(cursor);
  cursor.expect('=>');
  return { kind: 'namedArgument', name, value: parseExpression(cursor), span: cursor.spanFrom(first) };
}

function parseCast(cursor: Cursor, kind: Cast['kind']): Cast {
  const input = parseExpression(cursor);
  cursor.expect('AS');
  return { kind, input, type: parseType(cursor) };
}

function parseExtract(cursor: Cursor): Call {
  const field = cursor.next();
  cursor.expect('FROM');
  return call('extract', [text(field.value, { span: cursor.spanOf(field) }), parseValue(cursor)]);
}

/** Spark names the column of `position(a IN b)` after locate. */
function parsePosition(cursor: Cursor): Call {
  const needle = parseValue(cursor);
  if (cursor.take('IN')) return call('locate', [needle, parseExpression(cursor)]);
  return call('position', cursor.take(',') ? [needle, ...cursor.list(parseExpression)] : [needle]);
}

/** Each argument after the first follows its keyword, or a comma. */
function parseWithKeywords(cursor: Cursor, name: string, keywords: readonly string[]): Call {
  const args = [parseExpression(cursor)];
  while (cursor.take(',') || cursor.take(keywords[args.length - 1] ?? ',')) args.push(parseExpression(cursor));
  return call(name, args);
}

function parseTrim(cursor: Cursor): Call {
  const isColumn = standsAlone(cursor) && cursor.peek(1).key !== 'FROM';
  const side = isColumn ? undefined : cursor.takeOneOf('BOTH', 'LEADING', 'TRAILING');
  const name = TRIM_FUNCTIONS[side ?? 'BOTH'];
  if (!isColumn && cursor.take('FROM')) return call(name, [parseValue(cursor)]);
  if (!side) return parseWithKeywords(cursor, name, ['FROM']);
  const characters = parseValue(cursor);
  cursor.expect('FROM');
  return call(name, [characters, parseValue(cursor)]);
}

/** With three arguments the first is a unit and not a column: `dateadd(day, 1, t)`. */
function withTimeUnit(cursor: Cursor, plain: Call, name: string): Call {
  if (plain.args.length !== 3) return plain;
  const [first, ...rest] = plain.args;
  if (first.kind === 'literal' && typeof first.value === 'string') {
    const message = `The unit of ${plain.name} is one of ${TIME_UNITS.join(', ')}, without quotes.`;
    throw cursor.error('INVALID_PARAMETER_VALUE.DATETIME_UNIT', message);
  }
  const unit = first.kind === 'reference' ? first.name.join('.').toUpperCase() : '';
  return TIME_UNITS.includes(unit) ? call(name, [text(unit, first), ...rest]) : plain;
}

/** WITHIN GROUP, FILTER, IGNORE NULLS and OVER, in that order. */
function parseCallClauses(cursor: Cursor, plain: Call): Call {
  let node = plain;
  if (cursor.take('WITHIN', 'GROUP')) {
    cursor.expect('(', 'ORDER', 'BY');
    node = { ...node, withinGroup: cursor.list(parseSortItem) };
    cursor.expect(')');
  }
  if (cursor.take('FILTER', '(', 'WHERE')) {
    node = { ...node, filter: parseExpression(cursor) };
    cursor.expect(')');
  }
  if (cursor.peek(1).key === 'NULLS' && (cursor.at('IGNORE') || cursor.at('RESPECT'))) {
    node = { ...node, nulls: lowerCase(cursor.expectOneOf('IGNORE', 'RESPECT')) };
    cursor.expect('NULLS');
  }
  const windowFollows = cursor.peek(1).key === '(' || (isName(cursor.peek(1)) && !startsClause(cursor, 1));
  return windowFollows && cursor.take('OVER') ? { ...node, over: parseWindow(cursor) } : node;
}
