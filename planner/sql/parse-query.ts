/** Whole queries: WITH, set operations, and the clauses that order and cut the result. */
import { quoteName } from '../errors.js';
import type { Cursor } from './cursor.js';
import type { Token } from './lexer.js';
import { parseExpression, parseSortItem } from './parse-expression.js';
import { parseIdentifier, parseIdentifierList, parseName, parseWholeNumber } from './parse-name.js';
import { parseValuesTable } from './parse-relation.js';
import { parseFromFirst, parseSelect, selectAll } from './parse-select.js';
import { takeWindowClause } from './parse-window.js';
import type { CommonTable, Ordered, Query, SetOperation, With } from './syntax.js';

export type WithClause = Omit<With, 'body'>;

type SetOperator = Pick<SetOperation, 'operator' | 'all'>;

export function parseQuery(cursor: Cursor): Query {
  return cursor.nested(() => {
    const clause = takeWithClause(cursor);
    const first = cursor.peek();
    const body = parseEnding(cursor, parseSetOperations(cursor), first);
    if (cursor.at('|>')) throw cursor.notImplemented('the pipe syntax, |>');
    return underWith(clause, body);
  });
}

export function underWith(clause: WithClause | undefined, body: Query): Query {
  return clause ? { ...clause, body } : body;
}

export function takeWithClause(cursor: Cursor): WithClause | undefined {
  const first = cursor.peek();
  if (!cursor.take('WITH')) return undefined;
  const recursive = !['AS', '('].includes(cursor.peek(1).key) && cursor.take('RECURSIVE');
  const names = new Set<string>();
  const tables = cursor.list(() => {
    const start = cursor.peek();
    const table = parseCommonTable(cursor);
    if (names.has(table.name.toLowerCase())) {
      throw cursor.error('DUPLICATED_CTE_NAMES', `This WITH defines ${quoteName(table.name)} twice.`, start);
    }
    names.add(table.name.toLowerCase());
    return table;
  });
  return { kind: 'with', recursive, tables, span: cursor.spanFrom(first) };
}

function parseCommonTable(cursor: Cursor): CommonTable {
  const first = cursor.peek();
  const name = parseIdentifier(cursor);
  // AS is optional, so these brackets may already hold the query.
  const hasColumns = cursor.at('(') && ['AS', 'MAX', '('].includes(cursor.peek(cursor.afterBrackets()).key);
  const columns = hasColumns ? parseIdentifierList(cursor) : undefined;
  const maxRecursionLevel = cursor.take('MAX', 'RECURSION', 'LEVEL') ? parseWholeNumber(cursor) : undefined;
  cursor.take('AS');
  return { name, columns, maxRecursionLevel, query: cursor.bracketed(parseQuery), span: cursor.spanFrom(first) };
}

/** UNION and EXCEPT, which bind less tightly than INTERSECT. */
function parseSetOperations(cursor: Cursor): Query {
  const first = cursor.peek();
  let node = parseIntersections(cursor);
  let run: (SetOperator & { inputs: Query[] }) | undefined;
  for (let word; (word = cursor.takeOneOf('UNION', 'EXCEPT', 'MINUS'));) {
    const operator = word === 'UNION' ? 'union' : 'except';
    const all = takeAll(cursor);
    if (operator !== 'union' || run?.operator !== operator || run.all !== all) {
      cursor.deepen();
      run = { operator, all, inputs: [node] };
    }
    run.inputs.push(cursor.nested(parseIntersections));
    node = { kind: 'setOperation', ...run, span: cursor.spanFrom(first) };
  }
  return node;
}

function parseIntersections(cursor: Cursor): Query {
  const first = cursor.peek();
  let node = parseQueryPrimary(cursor);
  while (cursor.take('INTERSECT')) {
    const all = takeAll(cursor);
    const inputs = [node, cursor.nested(parseQueryPrimary)];
    cursor.deepen();
    node = { kind: 'setOperation', operator: 'intersect', all, inputs, span: cursor.spanFrom(first) };
  }
  return node;
}

function takeAll(cursor: Cursor): boolean {
  return cursor.takeOneOf('ALL', 'DISTINCT') === 'ALL';
}

function parseQueryPrimary(cursor: Cursor): Query {
  switch (cursor.peek().key) {
    case 'SELECT':
      return parseSelect(cursor);
    case 'FROM':
      return parseFromFirst(cursor);
    case '(':
      return cursor.bracketed(parseQuery);
    case 'VALUES': {
      const table = parseValuesTable(cursor);
      return table.alias ? selectAll(table) : table.query;
    }
    case 'TABLE': {
      const first = cursor.next();
      return selectAll({ kind: 'table', name: parseName(cursor), span: cursor.spanFrom(first) });
    }
    default:
      throw cursor.unexpected('a query, such as SELECT');
  }
}

function parseEnding(cursor: Cursor, query: Query, first: Token): Query {
  const order = parseOrder(cursor);
  const input = withLateWindows(cursor, query);
  const limit = cursor.take('LIMIT') && !cursor.take('ALL') ? parseExpression(cursor) : undefined;
  const offset = cursor.take('OFFSET') ? parseExpression(cursor) : undefined;
  if (!order && !limit && !offset) return input;
  return { kind: 'ordered', input, ...order, limit, offset, span: cursor.spanFrom(first) };
}

function parseOrder(cursor: Cursor): Pick<Ordered, 'orderBy' | 'sortBy' | 'distributeBy'> | undefined {
  const first = cursor.peek();
  const orderBy = cursor.take('ORDER', 'BY') ? cursor.list(parseSortItem) : undefined;
  const clusterBy = cursor.take('CLUSTER', 'BY') ? cursor.list(parseExpression) : undefined;
  const distributeBy = cursor.take('DISTRIBUTE', 'BY') ? cursor.list(parseExpression) : undefined;
  const sortBy = cursor.take('SORT', 'BY') ? cursor.list(parseSortItem) : undefined;

  const given = [orderBy, clusterBy, distributeBy ?? sortBy].filter(Boolean).length;
  if (given > 1) {
    const message = 'A query takes only one of ORDER BY, CLUSTER BY, and DISTRIBUTE BY with SORT BY.';
    throw cursor.error('UNSUPPORTED_FEATURE.COMBINATION_QUERY_RESULT_CLAUSES', message, first);
  }
  if (!clusterBy) return given > 0 ? { orderBy, distributeBy, sortBy } : undefined;
  return { distributeBy: clusterBy, sortBy: clusterBy.map((expression) => ({ expression, descending: false })) };
}

/** Spark also takes the WINDOW clause after ORDER BY. */
function withLateWindows(cursor: Cursor, query: Query): Query {
  const first = cursor.peek();
  const windows = takeWindowClause(cursor);
  if (!windows) return query;
  if (query.kind !== 'select') throw cursor.notImplemented('a WINDOW clause that belongs to no one SELECT', first);
  return { ...query, windows: [...(query.windows ?? []), ...windows] };
}
