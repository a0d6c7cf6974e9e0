/** INSERT, into a table or a directory. */
import type { Cursor } from './cursor.js';
import { startsQuery } from './lookahead.js';
import { parseFormat, takeOptions } from './parse-create.js';
import { parseExpression } from './parse-expression.js';
import { parseIdentifier, parseIdentifierList, parseName, parseString } from './parse-name.js';
import { parseQuery, underWith, type WithClause } from './parse-query.js';
import type { Insert, InsertDirectory } from './syntax.js';

export function parseInsert(cursor: Cursor, leadingWith?: WithClause): Insert | InsertDirectory {
  cursor.expect('INSERT');
  const overwrite = cursor.expectOneOf('INTO', 'OVERWRITE') === 'OVERWRITE';
  const toDirectory = overwrite && (cursor.take('LOCAL', 'DIRECTORY') || cursor.take('DIRECTORY'));
  const target = toDirectory ? parseDirectory(cursor) : { ...parseTableTarget(cursor), overwrite };
  return { ...target, query: underWith(leadingWith, parseQuery(cursor)) };
}

function parseTableTarget(cursor: Cursor): Omit<Insert, 'query' | 'overwrite'> {
  cursor.take('TABLE');
  const name = parseName(cursor);
  if (cursor.at('WITH', '(')) throw cursor.notImplemented('options in an INSERT');
  const partition = cursor.take('PARTITION') ? cursor.bracketedList(parsePartitionValue) : [];
  cursor.refuse('IF NOT EXISTS', 'REPLACE WHERE');
  const byName = cursor.take('BY', 'NAME');
  const columns = !byName && cursor.at('(') && !startsQuery(cursor) ? parseIdentifierList(cursor) : undefined;
  return { kind: 'insert', name, partition, byName, columns };
}

function parsePartitionValue(cursor: Cursor): Insert['partition'][number] {
  return { column: parseIdentifier(cursor), value: cursor.take('=') ? parseExpression(cursor) : undefined };
}

function parseDirectory(cursor: Cursor): Omit<InsertDirectory, 'query'> {
  const first = cursor.peek();
  const written = first.kind === 'string' ? parseString(cursor) : undefined;
  cursor.refuse('ROW FORMAT');
  if (!cursor.take('USING') && !cursor.take('STORED', 'AS')) {
    throw cursor.notImplemented("Hive's text format, which a directory has unless USING names another");
  }
  const format = parseFormat(cursor);
  const options = takeOptions(cursor);
  const pathKey = [...options.keys()].find((key) => key.toLowerCase() === 'path');
  const path = written ?? options.get(pathKey ?? 'path');
  if (path === undefined || (written !== undefined && pathKey)) {
    throw cursor.error('_LEGACY_ERROR_TEMP_0049', 'Name the directory once: after DIRECTORY, or in OPTIONS.', first);
  }
  if (pathKey) options.delete(pathKey);
  return { kind: 'insertDirectory', path, format, options };
}
