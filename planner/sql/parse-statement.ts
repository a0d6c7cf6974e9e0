/** Chooses a statement by its first word, and reads the short ones. */
import { lowerCase, type Cursor } from './cursor.js';
import { isName, startsQuery } from './lookahead.js';
import { parseCreate, parseDrop, takeOptions } from './parse-create.js';
import { parseInsert } from './parse-insert.js';
import { parseName, parseString } from './parse-name.js';
import { parseQuery, takeWithClause, underWith } from './parse-query.js';
import { selectAll } from './parse-select.js';
import { parseReset, parseSet } from './parse-setting.js';
import type { Name, Show, Statement } from './syntax.js';

const UNBUILT_STATEMENTS = [
  'ADD',
  'ALTER',
  'BEGIN',
  'CALL',
  'COMMENT ON',
  'COMMIT',
  'DECLARE',
  'DELETE',
  'EXECUTE IMMEDIATE',
  'GRANT',
  'LIST',
  'LOAD DATA',
  'MERGE',
  'MSCK',
  'REPAIR TABLE',
  'REPLACE TABLE',
  'REVOKE',
  'ROLLBACK',
  'START TRANSACTION',
  'UPDATE',
];

const UNBUILT_LISTINGS = ['COLLATIONS', 'CREATE', 'PROCEDURES', 'TABLE', 'TBLPROPERTIES'];

export function parseStatement(cursor: Cursor): Statement {
  const first = cursor.peek();
  return { ...cursor.nested(parseByFirstWord), span: cursor.spanFrom(first) };
}

function parseByFirstWord(cursor: Cursor): Statement {
  switch (cursor.peek().key) {
    case 'SELECT':
    case 'FROM':
    case 'VALUES':
    case 'TABLE':
    case '(':
      return { kind: 'query', query: parseQuery(cursor) };
    case 'WITH':
      return parseAfterWith(cursor);
    case 'CREATE':
      return parseCreate(cursor);
    case 'DROP':
      return parseDrop(cursor);
    case 'INSERT':
      return parseInsert(cursor);
    case 'SET':
      return parseSet(cursor);
    case 'RESET':
      return parseReset(cursor);
    default:
      return parseCommand(cursor);
  }
}

function parseAfterWith(cursor: Cursor): Statement {
  const clause = takeWithClause(cursor);
  if (cursor.at('INSERT')) return parseInsert(cursor, clause);
  cursor.refuse('MERGE', 'UPDATE', 'DELETE');
  if (cursor.at('WITH')) throw cursor.unexpected('a comma before a further table, and no second WITH');
  return { kind: 'query', query: underWith(clause, parseQuery(cursor)) };
}

function parseCommand(cursor: Cursor): Statement {
  if (cursor.take('EXPLAIN')) return parseExplain(cursor);
  if (cursor.take('SHOW')) return parseShow(cursor);
  if (cursor.takeOneOf('DESCRIBE', 'DESC')) return parseDescribe(cursor);
  if (cursor.take('USE')) return parseUse(cursor);
  if (cursor.take('CACHE')) return parseCache(cursor);
  if (cursor.take('CLEAR', 'CACHE')) return { kind: 'clearCache' };
  if (cursor.take('UNCACHE', 'TABLE')) {
    return { kind: 'uncacheTable', ifExists: cursor.take('IF', 'EXISTS'), name: parseName(cursor) };
  }
  if (cursor.take('TRUNCATE', 'TABLE')) return { kind: 'truncateTable', name: parseWholeTable(cursor) };
  if (cursor.take('REFRESH', 'TABLE')) return { kind: 'refreshTable', name: parseName(cursor) };
  if (cursor.take('ANALYZE', 'TABLE')) return parseAnalyze(cursor);
  cursor.refuse('REFRESH', 'ANALYZE TABLES', ...UNBUILT_STATEMENTS);
  throw cursor.unexpected('a statement, such as SELECT');
}

function parseWholeTable(cursor: Cursor): Name {
  const name = parseName(cursor);
  if (cursor.at('PARTITION', '(')) throw cursor.notImplemented('PARTITION in this statement');
  return name;
}

function parseExplain(cursor: Cursor): Statement {
  const analyzesTable = cursor.at('ANALYZE', 'TABLE') && cursor.peek(3).key === 'COMPUTE';
  const mode = analyzesTable ? undefined : cursor.takeOneOf('EXTENDED', 'FORMATTED', 'COST', 'CODEGEN', 'ANALYZE');
  return { kind: 'explain', mode: mode ? lowerCase(mode) : 'simple', statement: parseStatement(cursor) };
}

function parseUse(cursor: Cursor): Statement {
  if (!cursor.atStatementEnd(1)) cursor.takeOneOf('DATABASE', 'SCHEMA', 'NAMESPACE');
  return { kind: 'use', name: parseName(cursor) };
}

function parseCache(cursor: Cursor): Statement {
  const lazy = cursor.take('LAZY');
  cursor.expect('TABLE');
  const name = parseName(cursor);
  // The one option is Spark's storage level, which changes no result.
  takeOptions(cursor);
  const query = cursor.take('AS') || startsQuery(cursor) ? parseQuery(cursor) : undefined;
  return { kind: 'cacheTable', name, lazy, query };
}

function parseAnalyze(cursor: Cursor): Statement {
  const name = parseWholeTable(cursor);
  cursor.expect('COMPUTE', 'STATISTICS');
  if (cursor.take('FOR', 'COLUMNS')) cursor.list(parseName);
  else if (!cursor.take('FOR', 'ALL', 'COLUMNS')) cursor.take('NOSCAN');
  return { kind: 'analyzeTable', name };
}

function parseShow(cursor: Cursor): Statement {
  if (UNBUILT_LISTINGS.includes(cursor.peek().key)) throw cursor.notImplemented(`SHOW ${cursor.peek().key}`);
  if (cursor.take('PARTITIONS')) return { kind: 'showPartitions', name: parseWholeTable(cursor) };
  if (cursor.take('CURRENT')) {
    cursor.expectOneOf('DATABASE', 'SCHEMA', 'NAMESPACE');
    return { kind: 'showCurrentDatabase' };
  }
  if (cursor.take('COLUMNS')) {
    cursor.expectOneOf('FROM', 'IN');
    const name = parseName(cursor);
    const database = takeDatabase(cursor);
    return { kind: 'showColumns', name: database && name.length === 1 ? [...database, ...name] : name };
  }
  const origin = cursor.peek(1).key === 'FUNCTIONS' ? cursor.takeOneOf('USER', 'SYSTEM', 'ALL') : undefined;
  const objects: Show['objects'] = cursor.takeOneOf('SCHEMAS', 'NAMESPACES')
    ? 'databases'
    : lowerCase(cursor.expectOneOf('TABLES', 'VIEWS', 'FUNCTIONS', 'DATABASES', 'CATALOGS'));
  const database = takeDatabase(cursor);
  const pattern = cursor.take('LIKE') || !cursor.atStatementEnd() ? parseNameOrString(cursor) : undefined;
  return {
    kind: 'show',
    objects,
    database,
    pattern,
    origin: origin && origin !== 'ALL' ? lowerCase(origin) : undefined,
  };
}

function takeDatabase(cursor: Cursor): Name | undefined {
  return cursor.takeOneOf('FROM', 'IN') && parseName(cursor);
}

function parseNameOrString(cursor: Cursor): string {
  return isName(cursor.peek()) ? parseName(cursor).join('.') : parseString(cursor);
}

function parseDescribe(cursor: Cursor): Statement {
  // A word with nothing after it is the name of the table.
  const takeWord = (...keys: string[]): string | undefined =>
    cursor.atStatementEnd(1) || cursor.peek(1).key === '.' ? undefined : cursor.takeOneOf(...keys);

  if (takeWord('FUNCTION')) {
    const extended = takeWord('EXTENDED') !== undefined;
    const name = cursor.peek().kind === 'symbol' ? cursor.next().value : parseNameOrString(cursor);
    return { kind: 'describeFunction', name, extended };
  }
  if (takeWord('DATABASE', 'SCHEMA', 'NAMESPACE')) {
    takeWord('EXTENDED');
    return { kind: 'describeDatabase', name: parseName(cursor) };
  }
  if (takeWord('PROCEDURE')) throw cursor.notImplemented('DESCRIBE PROCEDURE');
  if (takeWord('QUERY') || (!takeWord('TABLE') && !cursor.atStatementEnd(1) && startsQuery(cursor))) {
    return { kind: 'describeQuery', query: parseQuery(cursor) };
  }
  const extended = takeWord('EXTENDED', 'FORMATTED') !== undefined;
  if (cursor.peek().kind === 'string') return describeFile(cursor);
  const name = parseWholeTable(cursor);
  cursor.refuse('AS JSON');
  return { kind: 'describeTable', name, extended, column: isName(cursor.peek()) ? parseName(cursor) : undefined };
}

function describeFile(cursor: Cursor): Statement {
  const first = cursor.peek();
  return {
    kind: 'describeQuery',
    query: selectAll({ kind: 'file', path: parseString(cursor), span: cursor.spanFrom(first) }),
  };
}
