/** The FROM clause: tables and their aliases, and the chain of things that are done to them. */
import type { Cursor } from './cursor.js';
import { isName, startsClause, startsQuery } from './lookahead.js';
import { parseArgument } from './parse-call.js';
import { parseExpression } from './parse-expression.js';
import { takeJoin } from './parse-join.js';
import {
  parseDottedName,
  parseIdentifier,
  parseIdentifierList,
  parseName,
  parseOptions,
  parseString,
  parseWholeNumber,
} from './parse-name.js';
import { takePivot, takeUnpivot } from './parse-pivot.js';
import { parseQuery } from './parse-query.js';
import type { Derived, Expression, LateralView, Relation, Sample, TableAlias } from './syntax.js';

/** The only words that can never be a table's alias. */
const RESERVED = [
  'ANTI',
  'CROSS',
  'EXCEPT',
  'FULL',
  'INNER',
  'INTERSECT',
  'JOIN',
  'LATERAL',
  'LEFT',
  'MINUS',
  'NATURAL',
  'ON',
  'RIGHT',
  'SEMI',
  'UNION',
  'USING',
];

export function parseFromClause(cursor: Cursor): Relation {
  cursor.expect('FROM');
  return cursor.nested(parseChain);
}

/** As in Spark, a comma binds as tightly as JOIN: in `a, b JOIN c ON …` the condition sees `a`. */
function parseChain(cursor: Cursor): Relation {
  cursor.take('LATERAL');
  let relation = parseTable(cursor);
  for (;;) {
    const outer =
      takeJoin(cursor, relation) ??
      takeLateralView(cursor, relation) ??
      takePivot(cursor, relation) ??
      takeUnpivot(cursor, relation);
    if (!outer) return relation;
    cursor.deepen();
    relation = outer;
  }
}

/** One side of a join, with its sample and its alias. */
export function parseTable(cursor: Cursor): Relation {
  const first = cursor.peek();
  if (cursor.at('VALUES') && startsQuery(cursor) && !startsClause(cursor, 1)) return parseValuesTable(cursor);
  const isGroup = cursor.at('(') && !startsQuery(cursor, 1);
  const source = isGroup ? cursor.bracketed(() => cursor.nested(parseChain)) : parseSource(cursor);
  const span = cursor.spanFrom(first);
  const sample = takeSample(cursor);
  const alias = takeTableAlias(cursor);
  const input = named(isGroup ? source : { ...source, span }, alias);
  return sample ? { kind: 'sample', input, ...sample } : input;
}

function named(input: Relation, alias: TableAlias | undefined): Relation {
  if (!alias) return input;
  switch (input.kind) {
    case 'table':
    case 'file':
    case 'tableFunction':
    case 'derived':
      if (!input.alias) return { ...input, alias };
  }
  return { kind: 'aliased', input, alias, span: input.span };
}

function parseSource(cursor: Cursor): Relation {
  if (cursor.at('(')) return { kind: 'derived', query: cursor.bracketed(parseQuery) };
  if (cursor.peek().kind === 'string') return { kind: 'file', path: parseString(cursor) };
  if (!isName(cursor.peek())) throw cursor.unexpected('a table, a path in quotes or a query in brackets');
  if (cursor.at('STREAM') && cursor.peek(1).key === '(') throw cursor.notImplemented('STREAM');
  const name = parseName(cursor);
  if (cursor.at('('))
    return { kind: 'tableFunction', name: name.join('.').toLowerCase(), args: parseArguments(cursor) };
  cursor.refuse(
    'VERSION AS OF',
    'TIMESTAMP AS OF',
    'FOR VERSION',
    'FOR TIMESTAMP',
    'FOR SYSTEM_VERSION',
    'FOR SYSTEM_TIME',
  );
  const options = cursor.peek(1).key === '(' && cursor.take('WITH') ? parseOptions(cursor) : undefined;
  return { kind: 'table', name, options };
}

function parseArguments(cursor: Cursor): Expression[] {
  return cursor.take('(', ')') ? [] : cursor.bracketedList(parseArgument);
}

export function parseValuesTable(cursor: Cursor): Derived {
  const first = cursor.next();
  const rows = cursor.list(() => {
    const row = parseExpression(cursor);
    return row.kind === 'row' ? row.items.map((item) => item.expression) : [row];
  });
  const span = cursor.spanFrom(first);
  return { kind: 'derived', query: { kind: 'values', rows, span }, alias: takeTableAlias(cursor), span };
}

export function takeTableAlias(cursor: Cursor): TableAlias | undefined {
  if (!cursor.take('AS') && !startsAlias(cursor)) return undefined;
  const first = cursor.peek();
  if (RESERVED.includes(first.key)) throw cursor.unexpected('an alias; this word needs backquotes to be one');
  const name = parseIdentifier(cursor);
  return { name, columns: cursor.at('(') ? parseIdentifierList(cursor) : undefined, span: cursor.spanFrom(first) };
}

function startsAlias(cursor: Cursor): boolean {
  const token = cursor.peek();
  if (!isName(token) || RESERVED.includes(token.key) || startsClause(cursor)) return false;
  const following = cursor.peek(1).key;
  if (token.key === 'ASOF') return following !== 'JOIN' && following !== 'LEFT';
  if (token.key === 'UNPIVOT') return !['(', 'INCLUDE', 'EXCLUDE'].includes(following);
  return following !== '(' || !['PIVOT', 'MATCH_CONDITION', 'TABLESAMPLE'].includes(token.key);
}

function takeSample(cursor: Cursor): Pick<Sample, 'size' | 'seed' | 'span'> | undefined {
  const first = cursor.peek();
  if (!cursor.at('TABLESAMPLE', '(')) return undefined;
  cursor.next();
  const size = cursor.bracketed(parseSampleSize);
  if ('fraction' in size && !(size.fraction >= 0 && size.fraction <= 1)) {
    throw cursor.error('_LEGACY_ERROR_TEMP_0064', 'A sample is between 0 and 100 percent of the rows.', first);
  }
  const seed = cursor.take('REPEATABLE') ? cursor.bracketed(parseWholeNumber) : undefined;
  return { size, seed, span: cursor.spanFrom(first) };
}

function parseSampleSize(cursor: Cursor): Sample['size'] {
  if (cursor.take('BUCKET')) {
    const buckets = parseWholeNumber(cursor);
    cursor.expect('OUT', 'OF');
    return { fraction: buckets / parseWholeNumber(cursor) };
  }
  const sign = cursor.peek(2).key === 'PERCENT' && cursor.take('-') ? -1 : 1;
  if (cursor.peek().kind === 'number' && cursor.peek(1).key === 'PERCENT') {
    const percent = Number(cursor.next().value);
    cursor.next();
    return { fraction: (sign * percent) / 100 };
  }
  const rows = parseExpression(cursor);
  cursor.expect('ROWS');
  return { rows };
}

export function takeLateralViews(cursor: Cursor, input: Relation | undefined): Relation | undefined {
  let relation = input;
  for (let view = takeLateralView(cursor, relation); view; view = takeLateralView(cursor, relation)) {
    cursor.deepen();
    relation = view;
  }
  return relation;
}

function takeLateralView(cursor: Cursor, input: Relation | undefined): LateralView | undefined {
  const first = cursor.peek();
  if (!cursor.take('LATERAL', 'VIEW')) return undefined;
  const outer = cursor.take('OUTER');
  const start = cursor.peek();
  const name = parseDottedName(cursor).join('.').toLowerCase();
  const generator: Expression = { kind: 'call', name, args: parseArguments(cursor), span: cursor.spanFrom(start) };
  // With no name of its own, `AS x` gives the view the name AS, as in Spark.
  const table = parseIdentifier(cursor);
  const columns = cursor.take('AS') || startsAlias(cursor) ? cursor.list(parseIdentifier) : undefined;
  return {
    kind: 'lateralView',
    input,
    outer,
    generator,
    alias: { name: table, columns },
    span: cursor.spanFrom(first),
  };
}
