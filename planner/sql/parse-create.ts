/** CREATE and DROP, of views, tables and databases. */
import type { Cursor } from './cursor.js';
import type { Token } from './lexer.js';
import { startsQuery } from './lookahead.js';
import { parseExpression } from './parse-expression.js';
import { parseIdentifier, parseName, parseOptions, parseString, takeComment } from './parse-name.js';
import { parseQuery } from './parse-query.js';
import { parseType, peekTextLength } from './parse-type.js';
import type { ColumnDefinition, CreateTable, Drop, Statement, ViewScope, WhenExists } from './syntax.js';

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

const UNBUILT_OBJECTS = ['FUNCTION', 'PROCEDURE', 'INDEX', 'VARIABLE', 'MATERIALIZED', 'STREAMING', 'FLOW', 'ROLE'];

export function parseCreate(cursor: Cursor): Statement {
  const first = cursor.next();
  const whenExists = cursor.take('OR', 'REPLACE') ? 'replace' : 'fail';
  const scope = parseScope(cursor);
  cursor.take('EXTERNAL');
  const object = parseObjectKind(cursor, first);
  if (object === 'view') return parseView(cursor, scope, takeIfNotExists(cursor, whenExists));
  if (scope !== 'permanent') {
    throw cursor.error('_LEGACY_ERROR_TEMP_0046', 'Only a view can be temporary. Write CREATE TEMP VIEW.', first);
  }
  const head = { whenExists: takeIfNotExists(cursor, whenExists), name: parseName(cursor) };
  if (object === 'table') return parseTable(cursor, head);
  takeComment(cursor);
  cursor.refuse('LOCATION', 'WITH DBPROPERTIES', 'WITH PROPERTIES', 'DEFAULT COLLATION');
  return { kind: 'createDatabase', ...head };
}

export function parseDrop(cursor: Cursor): Drop {
  const first = cursor.next();
  cursor.takeOneOf('TEMPORARY', 'TEMP');
  const object = parseObjectKind(cursor, first);
  const ifExists = cursor.take('IF', 'EXISTS');
  const name = parseName(cursor);
  if (object === 'table') cursor.take('PURGE');
  const cascade = object === 'database' && cursor.takeOneOf('CASCADE', 'RESTRICT') === 'CASCADE';
  return { kind: 'drop', object, name, ifExists, cascade };
}

function parseObjectKind(cursor: Cursor, verb: Token): Drop['object'] {
  const { key } = cursor.peek();
  if (UNBUILT_OBJECTS.includes(key)) throw cursor.notImplemented(`${verb.key} ${key}`, verb);
  if (cursor.takeOneOf('DATABASE', 'SCHEMA', 'NAMESPACE')) return 'database';
  return cursor.expectOneOf('TABLE', 'VIEW', 'DATABASE') === 'TABLE' ? 'table' : 'view';
}

function parseScope(cursor: Cursor): ViewScope {
  if (!cursor.take('GLOBAL')) return cursor.takeOneOf('TEMPORARY', 'TEMP') ? 'temporary' : 'permanent';
  cursor.expectOneOf('TEMPORARY', 'TEMP');
  return 'global';
}

function takeIfNotExists(cursor: Cursor, otherwise: WhenExists): WhenExists {
  const first = cursor.peek();
  if (!cursor.take('IF', 'NOT', 'EXISTS')) return otherwise;
  if (otherwise !== 'replace') return 'ignore';
  throw cursor.error('_LEGACY_ERROR_TEMP_0052', 'Write OR REPLACE or IF NOT EXISTS, and not both.', first);
}

function parseView(cursor: Cursor, scope: ViewScope, whenExists: WhenExists): Statement {
  if (scope !== 'permanent' && whenExists === 'ignore') {
    throw cursor.error('_LEGACY_ERROR_TEMP_0053', 'A temporary view takes OR REPLACE, and not IF NOT EXISTS.');
  }
  const head = { name: parseName(cursor), scope, whenExists };
  if (scope !== 'permanent' && cursor.peek(cursor.at('(') ? cursor.afterBrackets() : 0).key === 'USING') {
    const columns = cursor.at('(') ? cursor.bracketedList(parseColumn) : undefined;
    cursor.expect('USING');
    const format = parseFormat(cursor);
    return { kind: 'createViewUsing', ...head, columns, format, options: takeOptions(cursor) };
  }
  const columns = cursor.at('(')
    ? cursor.bracketedList(() => ({ name: parseIdentifier(cursor), comment: takeComment(cursor) }))
    : undefined;
  const comment = takeComment(cursor);
  cursor.refuse('WITH SCHEMA', 'TBLPROPERTIES', 'PARTITIONED ON', 'DEFAULT COLLATION');
  cursor.expect('AS');
  return { kind: 'createView', ...head, columns, comment, query: parseQuery(cursor) };
}

export function parseFormat(cursor: Cursor): string {
  return parseName(cursor).join('.').toLowerCase();
}

export function takeOptions(cursor: Cursor): Map<string, string> {
  return cursor.take('OPTIONS') ? parseOptions(cursor) : new Map();
}

function parseTable(cursor: Cursor, head: Pick<CreateTable, 'name' | 'whenExists'>): CreateTable {
  if (cursor.at('LIKE')) throw cursor.notImplemented('CREATE TABLE LIKE');
  const table: Writable<CreateTable> = {
    kind: 'createTable',
    ...head,
    columns: startsColumns(cursor) ? cursor.bracketedList(parseColumn) : undefined,
    format: cursor.take('USING') ? parseFormat(cursor) : undefined,
    options: new Map(),
    partitionBy: [],
    properties: new Map(),
  };
  const seen = new Set<string>();
  for (let first = cursor.peek(); takeTableClause(cursor, table); first = cursor.peek()) {
    if (seen.has(first.key)) throw cursor.error('DUPLICATE_CLAUSES', `${first.key} is given twice.`, first);
    seen.add(first.key);
  }
  return cursor.take('AS') || startsQuery(cursor) ? { ...table, query: parseQuery(cursor) } : table;
}

/** `(values INT)` could be a query, but is a column. */
function startsColumns(cursor: Cursor): boolean {
  return cursor.at('(') && (!startsQuery(cursor) || (cursor.at('(', 'VALUES') && cursor.peek(2).kind === 'word'));
}

/** Reads one of the clauses that may come in any order into `table`, and says whether there was one. */
function takeTableClause(cursor: Cursor, table: Writable<CreateTable>): boolean {
  cursor.refuse('CLUSTERED BY', 'CLUSTER BY', 'SKEWED BY', 'ROW FORMAT', 'STORED BY', 'DEFAULT COLLATION');
  if (cursor.take('OPTIONS')) table.options = parseOptions(cursor);
  else if (cursor.take('TBLPROPERTIES')) table.properties = parseOptions(cursor);
  else if (cursor.take('LOCATION')) table.location = parseString(cursor);
  else if (cursor.take('COMMENT')) table.comment = parseString(cursor);
  else if (cursor.take('STORED', 'AS')) table.format = parseFormat(cursor);
  else if (cursor.take('PARTITIONED', 'BY')) Object.assign(table, parsePartitioning(cursor, table.columns));
  else return false;
  return true;
}

function parsePartitioning(
  cursor: Cursor,
  declared: CreateTable['columns'],
): Pick<CreateTable, 'columns' | 'partitionBy'> {
  const typed: ColumnDefinition[] = [];
  const partitionBy = cursor.bracketedList(() => {
    const following = cursor.peek(1).key;
    if (following === '(') throw cursor.notImplemented('partitioning by a function of a column');
    if (following === ',' || following === ')') return parseIdentifier(cursor);
    const column = parseColumn(cursor);
    typed.push(column);
    return column.name;
  });
  return { partitionBy, columns: typed.length > 0 ? [...(declared ?? []), ...typed] : declared };
}

function parseColumn(cursor: Cursor): ColumnDefinition {
  const refuseConstraint = (): void => cursor.refuse('CONSTRAINT', 'PRIMARY KEY', 'FOREIGN KEY');
  refuseConstraint();
  const first = cursor.peek();
  const name = parseIdentifier(cursor);
  const textLength = peekTextLength(cursor);
  const column: Writable<ColumnDefinition> = { name, type: parseType(cursor), ...(textLength && { textLength }) };
  for (;;) {
    refuseConstraint();
    cursor.refuse('GENERATED', 'CHECK', 'UNIQUE', 'REFERENCES');
    if (cursor.take('NOT', 'NULL')) column.notNull = true;
    else if (cursor.take('DEFAULT')) column.default = parseExpression(cursor);
    else if (cursor.take('COMMENT')) column.comment = parseString(cursor);
    else return { ...column, span: cursor.spanFrom(first) };
  }
}
