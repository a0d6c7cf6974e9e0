/** The operands of operators: literals, names, calls, CASE and brackets, with any `[…]`, `.field` and `::type`. */
import type { Cursor } from './cursor.js';
import { isName, standsAlone, startsBareQuery, startsQuery } from './lookahead.js';
import { parseCall } from './parse-call.js';
import { parseExpression, parseSelectItem, parseValue } from './parse-expression.js';
import { takeLiteral } from './parse-literal.js';
import {
  parseDottedName,
  parseIdentifier,
  parseIdentifierList,
  parseNamePart,
  takeParameterKey,
} from './parse-name.js';
import { parseQuery } from './parse-query.js';
import { parseType } from './parse-type.js';
import type { Case, Expression, Lambda, Name, Reference, Star } from './syntax.js';

export function parsePrimary(cursor: Cursor): Expression {
  const first = cursor.peek();
  let node = takeLiteral(cursor) ?? { ...parseOperand(cursor), span: cursor.spanFrom(first) };
  for (let outer = takeSuffix(cursor, node); outer; outer = takeSuffix(cursor, node)) {
    cursor.deepen();
    node = { ...outer, span: cursor.spanFrom(first) };
  }
  return node;
}

function takeSuffix(cursor: Cursor, input: Expression): Expression | undefined {
  switch (cursor.peek().key) {
    case '[': {
      cursor.next();
      const index = parseValue(cursor);
      cursor.expect(']');
      return { kind: 'subscript', input, index };
    }
    case '.':
      cursor.next();
      return { kind: 'field', input, field: parseNamePart(cursor).join('.') };
    case '::':
      cursor.next();
      return { kind: 'cast', input, type: parseType(cursor) };
    case ':':
      throw cursor.notImplemented('the : operator of the VARIANT type');
    case 'COLLATE':
      if (standsAlone(cursor)) return undefined;
      throw cursor.notImplemented('COLLATE');
    default:
      return undefined;
  }
}

function parseOperand(cursor: Cursor): Expression {
  if (startsLambda(cursor)) return parseLambda(cursor);
  if (cursor.at('(')) return cursor.bracketed(parseInsideBrackets);
  if (cursor.at('*')) return parseStar(cursor, []);
  if (startsCase(cursor)) return parseCase(cursor);
  if (cursor.at('EXISTS', '(') && startsQuery(cursor, 2)) {
    cursor.next();
    return { kind: 'exists', query: cursor.bracketed(parseQuery) };
  }
  const key = takeParameterKey(cursor);
  if (key !== undefined) return { kind: 'parameter', key };
  if (!isName(cursor.peek())) throw cursor.unexpected('an expression');

  const name = parseDottedName(cursor);
  if (cursor.at('(')) return parseCall(cursor, name.join('.').toLowerCase());
  return cursor.peek(1).key === '*' && cursor.take('.') ? parseStar(cursor, name) : { kind: 'reference', name };
}

function startsLambda(cursor: Cursor): boolean {
  if (cursor.at('IDENTIFIER', '(')) return cursor.peek(cursor.afterBrackets(1)).key === '->';
  return cursor.peek(cursor.at('(') ? cursor.afterBrackets() : 1).key === '->';
}

function parseLambda(cursor: Cursor): Lambda {
  const parameters = cursor.at('(') ? parseIdentifierList(cursor) : [parseIdentifier(cursor)];
  cursor.expect('->');
  return { kind: 'lambda', parameters, body: parseExpression(cursor) };
}

function parseInsideBrackets(cursor: Cursor): Expression {
  if (startsBareQuery(cursor)) return { kind: 'scalarQuery', query: parseQuery(cursor) };
  const items = cursor.list(parseSelectItem);
  if (items.length > 1) return { kind: 'row', items };
  const [{ expression, alias, aliases }] = items;
  if (alias !== undefined || aliases) throw cursor.unexpected('an operator before the last name, or a comma after it');
  return expression;
}

function parseStar(cursor: Cursor, qualifier: Name): Star {
  cursor.expect('*');
  // In `SELECT * EXCEPT (SELECT …)` the word is the set operation.
  if (!cursor.at('EXCEPT', '(') || startsQuery(cursor, 2)) return { kind: 'star', qualifier };
  cursor.next();
  return { kind: 'star', qualifier, except: cursor.bracketedList(parseReference) };
}

export function parseReference(cursor: Cursor): Reference {
  const first = cursor.peek();
  return { kind: 'reference', name: parseDottedName(cursor), span: cursor.spanFrom(first) };
}

function startsCase(cursor: Cursor): boolean {
  return cursor.at('CASE') && !standsAlone(cursor) && !cursor.atStatementEnd(1) && !cursor.at('CASE', '=');
}

function parseCase(cursor: Cursor): Case {
  cursor.expect('CASE');
  const operand = cursor.at('WHEN') ? undefined : parseExpression(cursor);
  const branches: Case['branches'][number][] = [];
  do {
    cursor.expect('WHEN');
    const when = parseExpression(cursor);
    cursor.expect('THEN');
    branches.push({ when, then: parseExpression(cursor) });
  } while (cursor.at('WHEN'));
  const otherwise = cursor.take('ELSE') ? parseExpression(cursor) : undefined;
  cursor.expect('END');
  return { kind: 'case', operand, branches, otherwise };
}
