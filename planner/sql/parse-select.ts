/** One SELECT, from its hints to its WINDOW clause. */
import { lowerCase, type Cursor } from './cursor.js';
import { isName, startsClause, startsQuery } from './lookahead.js';
import { takeSetQuantifier } from './parse-call.js';
import { parseExpression, parseSelectItem } from './parse-expression.js';
import { parseIdentifier } from './parse-name.js';
import { parseFromClause, takeLateralViews } from './parse-relation.js';
import { takeWindowClause } from './parse-window.js';
import type { Expression, GroupBy, GroupingSets, Hint, Relation, Select, SelectItem } from './syntax.js';

export function selectAll(from: Relation): Select {
  const { span } = from;
  const items: SelectItem[] = [{ expression: { kind: 'star', qualifier: [], span }, span }];
  return { kind: 'select', hints: [], items, from, span };
}

/** `FROM t SELECT a WHERE …`, or just `FROM t`. */
export function parseFromFirst(cursor: Cursor): Select {
  const from = parseFromClause(cursor);
  if (cursor.at('INSERT')) throw cursor.notImplemented('FROM before INSERT');
  return cursor.at('SELECT') ? parseSelect(cursor, from) : selectAll(from);
}

export function parseSelect(cursor: Cursor, leadingFrom?: Relation): Select {
  const first = cursor.next();
  const hints = parseHints(cursor);
  refuseTransform(cursor);
  const distinct = takeSetQuantifier(cursor) === 'DISTINCT';
  const items = parseSelectList(cursor);
  const from = takeLateralViews(cursor, leadingFrom ?? (cursor.at('FROM') ? parseFromClause(cursor) : undefined));
  const where = cursor.take('WHERE') ? parseExpression(cursor) : undefined;
  const groupBy = cursor.at('GROUP') ? parseGroupBy(cursor) : undefined;
  const having = cursor.take('HAVING') ? parseExpression(cursor) : undefined;
  const windows = takeWindowClause(cursor);
  const span = cursor.spanFrom(first);
  return { kind: 'select', hints, distinct, items, from, where, groupBy, having, windows, span };
}

function refuseTransform(cursor: Cursor): void {
  if (!cursor.at('TRANSFORM', '(')) return;
  const after = cursor.afterBrackets(1);
  const { key } = cursor.peek(after);
  if (key === 'USING' || (key === 'ROW' && cursor.peek(after + 1).key === 'FORMAT')) {
    throw cursor.notImplemented('TRANSFORM with a script');
  }
}

function parseSelectList(cursor: Cursor): SelectItem[] {
  const items = [parseSelectItem(cursor)];
  while (cursor.take(',')) {
    const following = cursor.peek(1);
    if (cursor.at('FROM') && startsClause(cursor) && (isName(following) || following.kind === 'string')) {
      throw cursor.error('TRAILING_COMMA_IN_SELECT', 'The SELECT list ends in a comma. Remove the one before FROM.');
    }
    items.push(parseSelectItem(cursor));
  }
  return items;
}

function parseHints(cursor: Cursor): Hint[] {
  const hints: Hint[] = [];
  while (cursor.take('/*+')) {
    do {
      const first = cursor.peek();
      const name = parseIdentifier(cursor).toUpperCase();
      const args = cursor.at('(') ? cursor.bracketedList(parseExpression) : [];
      hints.push({ name, args, span: cursor.spanFrom(first) });
    } while (cursor.take(',') || !cursor.take('*/'));
  }
  return hints;
}

function parseGroupBy(cursor: Cursor): GroupBy {
  const first = cursor.peek();
  cursor.expect('GROUP', 'BY');
  const items = cursor.list(() => takeGroupingSets(cursor) ?? parseExpression(cursor));
  const columns = items.filter(isExpression);
  if (columns.length === items.length) {
    if (cursor.take('WITH')) {
      const kind = lowerCase(cursor.expectOneOf('ROLLUP', 'CUBE'));
      const span = cursor.spanFrom(first);
      return { items: [{ kind, elements: columns.map((column) => [column]), span }], span };
    }
    const sets = cursor.at('GROUPING') && takeGroupingSets(cursor);
    if (sets) return { items: [sets], columns, span: cursor.spanFrom(first) };
  }
  return { items, span: cursor.spanFrom(first) };
}

function isExpression(item: Expression | GroupingSets): item is Expression {
  return !('elements' in item);
}

function takeGroupingSets(cursor: Cursor): GroupingSets | undefined {
  const first = cursor.peek();
  if (cursor.take('GROUPING', 'SETS')) {
    const elements = cursor.bracketedList(() => cursor.nested(takeGroupingSets) ?? parseGroupingSet(cursor));
    return { kind: 'groupingSets', elements, span: cursor.spanFrom(first) };
  }
  const word = cursor.peek(1).key === '(' && cursor.takeOneOf('ROLLUP', 'CUBE');
  if (!word) return undefined;
  const elements = cursor.bracketedList(parseGroupingSet);
  if (elements.some((set) => set.length === 0)) {
    throw cursor.error('_LEGACY_ERROR_TEMP_0064', `${word} cannot hold an empty set.`, first);
  }
  return { kind: lowerCase(word), elements, span: cursor.spanFrom(first) };
}

/** `(a, b)`, `()` or one expression, which may itself begin with a bracket. */
function parseGroupingSet(cursor: Cursor): Expression[] {
  if (cursor.take('(', ')')) return [];
  const isList = cursor.at('(') && [',', ')'].includes(cursor.peek(cursor.afterBrackets()).key);
  return isList && !startsQuery(cursor, 1) ? cursor.bracketedList(parseExpression) : [parseExpression(cursor)];
}
