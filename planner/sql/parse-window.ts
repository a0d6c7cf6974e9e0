/** What follows OVER, and the WINDOW clause. */
import { quoteName } from '../errors.js';
import { lowerCase, type Cursor } from './cursor.js';
import { isName } from './lookahead.js';
import { parseExpression, parseSortItem } from './parse-expression.js';
import { parseIdentifier } from './parse-name.js';
import type { Frame, FrameBound, NamedWindow, Window } from './syntax.js';

export function parseWindow(cursor: Cursor): Window {
  const first = cursor.peek();
  const window = cursor.at('(') ? cursor.bracketed(parseSpecification) : parseWindowName(cursor);
  return { ...window, span: cursor.spanFrom(first) };
}

function parseWindowName(cursor: Cursor): Window {
  return { kind: 'windowName', name: parseIdentifier(cursor) };
}

function parseSpecification(cursor: Cursor): Window {
  if (isName(cursor.peek()) && cursor.peek(1).key === ')') return parseWindowName(cursor);
  const partitioned = cursor.take('PARTITION', 'BY') || cursor.take('DISTRIBUTE', 'BY') || cursor.take('CLUSTER', 'BY');
  const partitionBy = partitioned ? cursor.list(parseExpression) : [];
  const orderBy = cursor.take('ORDER', 'BY') || cursor.take('SORT', 'BY') ? cursor.list(parseSortItem) : [];
  return { kind: 'window', partitionBy, orderBy, frame: takeFrame(cursor) };
}

function takeFrame(cursor: Cursor): Frame | undefined {
  const first = cursor.peek();
  const unit = cursor.takeOneOf('ROWS', 'RANGE');
  if (!unit) return undefined;
  const hasEnd = cursor.take('BETWEEN');
  const start = parseBound(cursor);
  if (hasEnd) cursor.expect('AND');
  const end: FrameBound = hasEnd ? parseBound(cursor) : { kind: 'currentRow' };
  return { unit: lowerCase(unit), start, end, span: cursor.spanFrom(first) };
}

function parseBound(cursor: Cursor): FrameBound {
  if (cursor.take('CURRENT', 'ROW')) return { kind: 'currentRow' };
  if (cursor.take('UNBOUNDED', 'PRECEDING')) return { kind: 'unboundedPreceding' };
  if (cursor.take('UNBOUNDED', 'FOLLOWING')) return { kind: 'unboundedFollowing' };
  const offset = parseExpression(cursor);
  return { kind: lowerCase(cursor.expectOneOf('PRECEDING', 'FOLLOWING')), offset };
}

export function takeWindowClause(cursor: Cursor): NamedWindow[] | undefined {
  if (!cursor.take('WINDOW')) return undefined;
  const names = new Set<string>();
  return cursor.list(() => {
    const first = cursor.peek();
    const name = parseIdentifier(cursor);
    if (names.has(name)) {
      const message = `The window ${quoteName(name)} is defined twice.`;
      throw cursor.error('INVALID_SQL_SYNTAX.REPETITIVE_WINDOW_DEFINITION', message, first);
    }
    names.add(name);
    cursor.expect('AS');
    return { name, window: parseWindow(cursor), span: cursor.spanFrom(first) };
  });
}
