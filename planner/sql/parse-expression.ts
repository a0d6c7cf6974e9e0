/** Operators and predicates, by precedence climbing. */
import { lowerCase, type Cursor } from './cursor.js';
import type { Token } from './lexer.js';
import { isName, standsAlone, startsBareQuery, startsClause } from './lookahead.js';
import { startsNegativeNumber } from './parse-literal.js';
import { parseIdentifier, parseIdentifierList, parseString } from './parse-name.js';
import { parsePrimary } from './parse-primary.js';
import { parseQuery } from './parse-query.js';
import { INFIX, PRECEDENCE } from './precedence.js';
import type { Expression, Like, SelectItem, SortItem } from './syntax.js';

const NEGATABLE_PREDICATES = ['BETWEEN', 'IN', 'LIKE', 'ILIKE', 'RLIKE', 'REGEXP'];

export function parseExpression(cursor: Cursor): Expression {
  return parseFrom(cursor, PRECEDENCE.or);
}

/** An expression that stops before AND, IN, IS and the like. */
export function parseValue(cursor: Cursor): Expression {
  return parseFrom(cursor, PRECEDENCE.comparison);
}

/** Reads an expression whose operators all bind at least as tightly as `lowest`. */
function parseFrom(cursor: Cursor, lowest: number): Expression {
  return cursor.nested(() => {
    const first = cursor.peek();
    let node = lowest <= PRECEDENCE.not && startsNot(cursor) ? parseNot(cursor) : parseOperators(cursor, lowest);
    if (lowest <= PRECEDENCE.and) node = parseConnective(cursor, 'and', node, first);
    if (lowest <= PRECEDENCE.or) node = parseConnective(cursor, 'or', node, first);
    return node;
  });
}

function startsNot(cursor: Cursor): boolean {
  const { key } = cursor.peek();
  return key === '!' || (key === 'NOT' && !standsAlone(cursor));
}

function parseNot(cursor: Cursor): Expression {
  const first = cursor.next();
  return not(parseFrom(cursor, PRECEDENCE.not), cursor, first);
}

function not(input: Expression, cursor: Cursor, first: Token): Expression {
  return { kind: 'unary', operator: 'not', input, span: cursor.spanFrom(first) };
}

function parseConnective(cursor: Cursor, kind: 'and' | 'or', left: Expression, first: Token): Expression {
  const key = kind === 'and' ? 'AND' : 'OR';
  if (cursor.peek().key !== key) return left;
  const operands = [left];
  while (cursor.take(key)) operands.push(parseFrom(cursor, PRECEDENCE[kind] + 1));
  return { kind, operands, span: cursor.spanFrom(first) };
}

function parseOperators(cursor: Cursor, lowest: number): Expression {
  const first = cursor.peek();
  let left = parseSigned(cursor);
  for (;;) {
    const infix = INFIX[cursor.peek().key];
    if (!infix || infix[1] < lowest || (cursor.at('DIV') && standsAlone(cursor))) break;
    cursor.next();
    const right = parseFrom(cursor, infix[1] + 1);
    cursor.deepen();
    left = { kind: 'binary', operator: infix[0], left, right, span: cursor.spanFrom(first) };
  }
  return lowest <= PRECEDENCE.predicate ? parsePredicate(cursor, left, first) : left;
}

function parseSigned(cursor: Cursor): Expression {
  const first = cursor.peek();
  const operator = first.kind === 'symbol' && !startsNegativeNumber(cursor) && cursor.takeOneOf('-', '+', '~');
  if (!operator) return parsePrimary(cursor);
  return { kind: 'unary', operator, input: parseFrom(cursor, PRECEDENCE.sign), span: cursor.spanFrom(first) };
}

/** A value takes at most one predicate: `a IS NULL IS NULL` is an error. */
function parsePredicate(cursor: Cursor, input: Expression, first: Token): Expression {
  if (cursor.peek().key === 'IS') return parseIs(cursor, input, first);
  const negated = NEGATABLE_PREDICATES.includes(cursor.peek(1).key) && takeInfixNot(cursor);
  const { key } = cursor.peek();
  if (!NEGATABLE_PREDICATES.includes(key) || (!negated && standsAlone(cursor))) return input;
  cursor.next();

  const quantifier = key.endsWith('LIKE') && key !== 'RLIKE' ? takeQuantifier(cursor) : undefined;
  if (quantifier) {
    if (cursor.at('(', ')')) throw cursor.error('_LEGACY_ERROR_TEMP_0064', 'The list of patterns is empty.', first);
    const patterns = cursor.bracketedList(parseExpression);
    const operator = key === 'LIKE' ? 'like' : 'ilike';
    return { kind: 'quantifiedLike', operator, quantifier, negated, input, patterns, span: cursor.spanFrom(first) };
  }
  const predicate = { ...parsePredicateNamed(cursor, key, input), span: cursor.spanFrom(first) };
  return negated ? not(predicate, cursor, first) : predicate;
}

/** Spark 3 allowed `!` here, and Spark 4 still does under a legacy setting. */
function takeInfixNot(cursor: Cursor): boolean {
  return cursor.take('NOT') || cursor.take('!');
}

function takeQuantifier(cursor: Cursor): 'any' | 'all' | undefined {
  const word = cursor.peek(1).key === '(' && cursor.takeOneOf('ANY', 'SOME', 'ALL');
  if (!word) return undefined;
  return word === 'ALL' ? 'all' : 'any';
}

function parsePredicateNamed(cursor: Cursor, key: string, input: Expression): Expression {
  switch (key) {
    case 'BETWEEN': {
      const low = parseValue(cursor);
      cursor.expect('AND');
      return { kind: 'between', input, low, high: parseValue(cursor) };
    }
    case 'IN':
      return cursor.bracketed<Expression>(() =>
        startsBareQuery(cursor)
          ? { kind: 'inQuery', input, query: parseQuery(cursor) }
          : { kind: 'inList', input, items: cursor.list(parseExpression) },
      );
    case 'LIKE':
      return parseLike(cursor, 'like', input);
    case 'ILIKE':
      return parseLike(cursor, 'ilike', input);
    default:
      return { kind: 'like', operator: 'rlike', input, pattern: parseValue(cursor) };
  }
}

function parseLike(cursor: Cursor, operator: Like['operator'], input: Expression): Like {
  const pattern = parseValue(cursor);
  const first = cursor.peek();
  const escape = cursor.peek(1).kind === 'string' && cursor.take('ESCAPE') ? parseString(cursor) : undefined;
  if (escape !== undefined && escape.length !== 1) {
    throw cursor.error('INVALID_ESC', 'ESCAPE takes exactly one character.', first);
  }
  return { kind: 'like', operator, input, pattern, escape };
}

function parseIs(cursor: Cursor, input: Expression, first: Token): Expression {
  cursor.expect('IS');
  const negated = takeInfixNot(cursor);
  const word = cursor.expectOneOf('NULL', 'TRUE', 'FALSE', 'UNKNOWN', 'DISTINCT');
  if (word !== 'DISTINCT') return { kind: 'is', input, test: lowerCase(word), negated, span: cursor.spanFrom(first) };
  cursor.expect('FROM');
  const right = parseValue(cursor);
  const same: Expression = { kind: 'binary', operator: '<=>', left: input, right, span: cursor.spanFrom(first) };
  return negated ? same : not(same, cursor, first);
}

/** An expression and the name that it may be given, with or without AS. */
export function parseSelectItem(cursor: Cursor): SelectItem {
  const first = cursor.peek();
  const expression = parseExpression(cursor);
  const explicit = cursor.take('AS');
  if (cursor.at('(') && (explicit || isName(cursor.peek(1)))) {
    return { expression, aliases: parseIdentifierList(cursor), span: cursor.spanFrom(first) };
  }
  const alias = explicit || (isName(cursor.peek()) && !startsClause(cursor)) ? parseIdentifier(cursor) : undefined;
  return { expression, alias, span: cursor.spanFrom(first) };
}

export function parseSortItem(cursor: Cursor): SortItem {
  const first = cursor.peek();
  const expression = parseExpression(cursor);
  const descending = cursor.takeOneOf('ASC', 'DESC') === 'DESC';
  const nulls = cursor.take('NULLS') ? lowerCase(cursor.expectOneOf('FIRST', 'LAST')) : undefined;
  return { expression, descending, nulls, span: cursor.spanFrom(first) };
}
