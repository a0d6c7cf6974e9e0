/** The ways from text to a syntax tree. */
import { TsqlError } from '../errors.js';
import type { DataType, Field } from '../types.js';
import { Cursor, type ParseOptions } from './cursor.js';
import { parseExpression as parseExpressionAt, parseSelectItem as parseSelectItemAt } from './parse-expression.js';
import { parseName as parseNameAt } from './parse-name.js';
import { parseStatement } from './parse-statement.js';
import { parseField, parseType } from './parse-type.js';
import type { Expression, Name, SelectItem, Statement } from './syntax.js';

export type { ParseOptions };

/** One or more statements, with semicolons between. */
export function parseStatements(text: string, options?: ParseOptions): Statement[] {
  const cursor = new Cursor(text, options);
  const statements: Statement[] = [];
  while (cursor.peek().kind !== 'end') {
    if (cursor.take(';')) continue;
    statements.push(parseStatement(cursor));
    if (!cursor.atStatementEnd()) throw cursor.unexpected('the next clause or the end of the statement');
  }
  if (statements.length === 0) throw new TsqlError('PARSE_EMPTY_STATEMENT', { message: 'There is no SQL to run.' });
  return statements;
}

export function parseExpression(text: string): Expression {
  return parseWhole(text, parseExpressionAt);
}

/** An expression that may have an alias: `a + 1 AS b`. */
export function parseSelectItem(text: string): SelectItem {
  return parseWhole(text, parseSelectItemAt);
}

/** A dotted name, whose parts may be in backquotes. */
export function parseName(text: string): Name {
  return parseWhole(text, parseNameAt);
}

export function parseDataType(text: string): DataType {
  return parseWhole(text, parseType);
}

/** `a INT, b STRING`, or a struct type. */
export function parseSchema(text: string): Field[] {
  return parseWhole(text, (cursor) => {
    const type = cursor.at('STRUCT', '<') || cursor.at('STRUCT', '<>') ? parseType(cursor) : undefined;
    return type?.kind === 'struct' ? [...type.fields] : cursor.list(parseField);
  });
}

function parseWhole<T>(text: string, parse: (cursor: Cursor) => T): T {
  const cursor = new Cursor(text);
  const node = parse(cursor);
  if (cursor.peek().kind !== 'end') throw cursor.unexpected('the end');
  return node;
}
