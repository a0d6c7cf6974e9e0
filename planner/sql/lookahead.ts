/**
 * Tells keywords from names, and queries from expressions, by what follows them. Spark reserves almost no word:
 * `SELECT 1 order, 2 limit FROM t` is valid.
 */
import type { Cursor } from './cursor.js';
import type { Token } from './lexer.js';

export function isName({ kind }: Token): boolean {
  return kind === 'word' || kind === 'quotedName';
}

/** Whether what follows the word at `ahead` leaves it no other role than that of a name. */
export function standsAlone(cursor: Cursor, ahead = 0): boolean {
  const { key } = cursor.peek(ahead + 1);
  return key === ',' || key === ')' || key === '.' || key === 'FROM' || key === 'AS';
}

/** Whether a clause that can follow a whole query begins at `ahead`. */
function continuesQuery(cursor: Cursor, ahead: number): boolean {
  switch (cursor.peek(ahead).key) {
    case 'ORDER':
    case 'SORT':
    case 'CLUSTER':
    case 'DISTRIBUTE':
      return cursor.peek(ahead + 1).key === 'BY';
    case 'UNION':
    case 'INTERSECT':
    case 'EXCEPT':
    case 'MINUS':
    case 'LIMIT':
    case 'OFFSET':
      return !standsAlone(cursor, ahead);
    case 'WINDOW':
      return cursor.peek(ahead + 2).key === 'AS';
    default:
      return cursor.peek(ahead).key === '|>';
  }
}

export function startsClause(cursor: Cursor, ahead = 0): boolean {
  const following = cursor.peek(ahead + 1).key;
  switch (cursor.peek(ahead).key) {
    case 'SELECT':
    case 'FROM':
    case 'WHERE':
    case 'HAVING':
    case 'FOR':
      return !standsAlone(cursor, ahead);
    case 'GROUP':
      return following === 'BY';
    case 'LATERAL':
      return following === 'VIEW';
    case 'INSERT':
      return following === 'INTO' || following === 'OVERWRITE';
    default:
      return continuesQuery(cursor, ahead);
  }
}

/** Whether a query begins at `ahead`: it does in `(SELECT 1) UNION …`, and not in `(SELECT 1) + 1`. */
export function startsQuery(cursor: Cursor, ahead = 0): boolean {
  let inside = ahead;
  for (; cursor.peek(inside).key === '('; inside++) {
    const after = cursor.afterBrackets(inside);
    if (continuesQuery(cursor, after)) return true;
    if (cursor.peek(after).key !== ')' && !cursor.atStatementEnd(after)) return false;
  }
  const following = cursor.peek(inside + 1);
  switch (cursor.peek(inside).key) {
    case 'SELECT':
      return following.key !== ',' && following.key !== ')';
    case 'VALUES':
      return following.kind === 'symbol' ? ['(', '-', ':', '?'].includes(following.key) : !isPredicateWord(following);
    case 'FROM':
    case 'WITH':
    case 'TABLE':
      return (following.kind !== 'symbol' || following.key === '(') && !isPredicateWord(following);
    default:
      return false;
  }
}

function isPredicateWord({ key }: Token): boolean {
  return ['IS', 'IN', 'NOT', 'LIKE', 'BETWEEN', 'AND', 'OR', 'AS'].includes(key);
}

/** Whether a query begins here that is more than a query in brackets, which would also be an expression. */
export function startsBareQuery(cursor: Cursor): boolean {
  return startsQuery(cursor) && (!cursor.at('(') || continuesQuery(cursor, cursor.afterBrackets()));
}
