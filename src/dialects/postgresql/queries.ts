/**
 * WITH, set operations and the clauses that end a query. The package cannot be asked: it has no EXCEPT ALL, gives
 * INTERSECT no precedence, and hangs the ORDER BY of a union on its last SELECT.
 */
import { notImplemented } from '../../../planner/errors.js';
import type { CommonTable, Expression, Ordered, Query, SetOperation } from '../../../planner/sql/syntax.js';
import { INT } from '../../../planner/types.js';
import { lowerDistinctOn } from './distinct-on.js';
import { readExpression, readSortItem } from './expressions.js';
import type { Token } from './lexer.js';
import { int, internal, literal, selectFrom, STAR } from './nodes.js';
import { readOperand } from './operands.js';
import type { Phrase } from './phrase.js';
import { type Block, readSelect, seeingAliases } from './select.js';
import { takeColumnNames } from './tables.js';

type Body = Query | Block;

/** Whether a token is brackets around a query. `((SELECT 1) + 1)` only begins with one. */
export function holdsQuery(token: Token | undefined): boolean {
  if (token?.key !== '(') return false;
  const [first, second] = token.inner ?? [];
  if (first?.key === 'VALUES') return second?.key === '(';
  if (first?.key !== '(') return /^(SELECT|WITH|TABLE)$/.test(first?.key ?? '');
  return (!second || /^(UNION|INTERSECT|EXCEPT|ORDER|LIMIT|OFFSET|FETCH)$/.test(second.key)) && holdsQuery(first);
}

export function readQuery(phrase: Phrase): Query {
  const span = phrase.here;
  if (!phrase.take('WITH')) return readEnding(phrase, readUnions(phrase));
  const recursive = phrase.take('RECURSIVE');
  const tables = phrase.list(readCommonTable);
  return { kind: 'with', recursive, tables, body: readEnding(phrase, readUnions(phrase)), span };
}

function readCommonTable(phrase: Phrase): CommonTable {
  const [span, name, columns] = [phrase.here, phrase.name(), takeColumnNames(phrase)];
  phrase.expect('AS');
  // These choose a plan, not an answer.
  phrase.takeOneOf('MATERIALIZED', 'NOT MATERIALIZED');
  const query = phrase.bracketed(readQuery);
  phrase.refuse('SEARCH', 'CYCLE');
  return { name, columns, query, span };
}

function readUnions(phrase: Phrase): Body {
  return readSetOperations(phrase, ['UNION', 'EXCEPT'], () => readSetOperations(phrase, ['INTERSECT'], readBody));
}

function readSetOperations(phrase: Phrase, keys: readonly string[], readInput: (phrase: Phrase) => Body): Body {
  let body = readInput(phrase);
  let run: (SetOperation & { inputs: Query[] }) | undefined;
  for (let key, span = phrase.here; (key = phrase.takeOneOf(...keys)); span = phrase.here) {
    const operator = key.toLowerCase() as SetOperation['operator'];
    const all = phrase.takeOneOf('ALL', 'DISTINCT') === 'ALL';
    const right = queryOf(readInput(phrase));
    if (operator === 'union' && run?.operator === operator && run.all === all) run.inputs.push(right);
    else body = run = { kind: 'setOperation', operator, all, inputs: [queryOf(body), right], span };
  }
  return body;
}

function readBody(phrase: Phrase): Body {
  if (phrase.at('(')) return phrase.bracketed(readQuery);
  phrase.refuse('TABLE', 'INSERT', 'UPDATE', 'DELETE', 'MERGE');
  if (!phrase.take('VALUES')) return readSelect(phrase);
  const rows = phrase.list(() => phrase.bracketedList(readExpression));
  const columns = rows[0].map((_, i) => `column${i + 1}`);
  return selectFrom({ kind: 'values', rows }, [{ expression: STAR }], columns);
}

function queryOf(body: Body): Query {
  if ('kind' in body) return body;
  return body.distinctOn ? lowerDistinctOn(body.select, body.distinctOn, []) : body.select;
}

function readEnding(phrase: Phrase, body: Body): Query {
  const span = phrase.here;
  const orderBy = phrase.take('ORDER BY') ? phrase.list(readSortItem) : undefined;
  const rows = readRowCounts(phrase);
  if (phrase.at('FOR')) throw notImplemented('locking with FOR', phrase.here);
  if (!('kind' in body) && body.distinctOn) {
    return { ...lowerDistinctOn(body.select, body.distinctOn, orderBy ?? []), ...rows, span };
  }
  const input = queryOf(body);
  if (!orderBy && !rows.limit && !rows.offset) return input;
  // PostgreSQL moves these clauses into the brackets, where they would apply before a LIMIT or a DISTINCT ON.
  const inner = input.kind === 'with' ? input.body : input;
  if (inner.kind === 'ordered' && (orderBy || (inner.limit && rows.offset))) {
    throw notImplemented('this clause after a query in brackets that has its own', span);
  }
  const keys = orderBy?.map((item) => ({ ...item, expression: seeingAliases(item.expression) }));
  return { kind: 'ordered', input, orderBy: keys, ...rows, span };
}

/** OFFSET may stand before or after the limit. */
function readRowCounts(phrase: Phrase): Pick<Ordered, 'limit' | 'offset'> {
  const offset = takeOffset(phrase);
  return { limit: takeLimit(phrase), offset: offset ?? takeOffset(phrase) };
}

function takeOffset(phrase: Phrase): Expression | undefined {
  if (!phrase.take('OFFSET')) return undefined;
  const offset = rowCount(readExpression(phrase));
  phrase.takeOneOf('ROW', 'ROWS');
  return offset;
}

function takeLimit(phrase: Phrase): Expression | undefined {
  if (phrase.take('LIMIT')) return phrase.take('ALL') ? undefined : rowCount(readExpression(phrase));
  if (!phrase.takeOneOf('FETCH FIRST', 'FETCH NEXT')) return undefined;
  const limit = phrase.at('ROW') || phrase.at('ROWS') ? int(1) : rowCount(readOperand(phrase));
  if (!phrase.takeOneOf('ROW', 'ROWS')) throw phrase.unexpected('ROWS');
  phrase.refuse('WITH TIES');
  phrase.expect('ONLY');
  return limit;
}

function rowCount(node: Expression): Expression | undefined {
  if (node.kind === 'literal' && node.value === null) return undefined;
  if (node.kind === 'literal' && node.type.kind === 'int') return node;
  return { ...internal('cast', node, literal(null, INT)), span: node.span };
}
