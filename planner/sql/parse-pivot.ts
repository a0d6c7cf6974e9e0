/** PIVOT and UNPIVOT. */
import type { Cursor } from './cursor.js';
import { isName } from './lookahead.js';
import { parseSelectItem } from './parse-expression.js';
import { parseIdentifier, parseIdentifierList } from './parse-name.js';
import { parseReference } from './parse-primary.js';
import { takeTableAlias } from './parse-relation.js';
import type { Pivot, Relation, Unpivot } from './syntax.js';

export function takePivot(cursor: Cursor, input: Relation): Pivot | undefined {
  const first = cursor.peek();
  if (!cursor.take('PIVOT')) return undefined;
  cursor.expect('(');
  const aggregates = cursor.list(parseSelectItem);
  cursor.expect('FOR');
  const columns = cursor.at('(') ? cursor.bracketedList(parseReference) : [parseReference(cursor)];
  cursor.expect('IN');
  const values = cursor.bracketedList(parseSelectItem);
  cursor.expect(')');
  return { kind: 'pivot', input, aggregates, columns, values, span: cursor.spanFrom(first) };
}

export function takeUnpivot(cursor: Cursor, input: Relation): Relation | undefined {
  const first = cursor.peek();
  if (!cursor.take('UNPIVOT')) return undefined;
  const includeNulls = !cursor.take('EXCLUDE', 'NULLS') && cursor.take('INCLUDE', 'NULLS');
  cursor.expect('(');
  const several = cursor.at('(');
  const valueColumns = several ? parseIdentifierList(cursor) : [parseIdentifier(cursor)];
  cursor.expect('FOR');
  const nameColumn = parseIdentifier(cursor);
  cursor.expect('IN');
  const groups = cursor.bracketedList(() => ({
    columns: several ? cursor.bracketedList(parseReference) : [parseReference(cursor)],
    alias: cursor.take('AS') || isName(cursor.peek()) ? parseIdentifier(cursor) : undefined,
  }));
  cursor.expect(')');

  const span = cursor.spanFrom(first);
  const unpivot: Unpivot = { kind: 'unpivot', input, includeNulls, valueColumns, nameColumn, groups, span };
  const alias = takeTableAlias(cursor);
  return alias ? { kind: 'aliased', input: unpivot, alias, span } : unpivot;
}
