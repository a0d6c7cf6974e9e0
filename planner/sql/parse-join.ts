/** One link of a chain of joins. */
import type { Cursor } from './cursor.js';
import type { Token } from './lexer.js';
import { parseExpression } from './parse-expression.js';
import { parseIdentifierList } from './parse-name.js';
import { parseTable } from './parse-relation.js';
import type { Join, JoinType, Relation } from './syntax.js';

const JOIN_WORDS = ['JOIN', 'NATURAL', 'INNER', 'CROSS', 'LEFT', 'RIGHT', 'FULL', 'SEMI', 'ANTI', 'ASOF'];

export function takeJoin(cursor: Cursor, left: Relation): Join | undefined {
  const first = cursor.peek();
  if (cursor.take(',')) {
    return { kind: 'join', type: 'cross', left, ...parseRightSide(cursor), span: cursor.spanFrom(first) };
  }
  if (!JOIN_WORDS.includes(first.key)) return undefined;

  const natural = cursor.take('NATURAL');
  const leadingAsOf = cursor.take('ASOF');
  const type = parseJoinType(cursor);
  const asOf = leadingAsOf || cursor.take('ASOF');
  cursor.expect('JOIN');
  const right = parseRightSide(cursor);
  if (asOf) cursor.expect('MATCH_CONDITION');
  const matchCondition = asOf ? cursor.bracketed(parseExpression) : undefined;
  const on = !natural && cursor.take('ON') ? parseExpression(cursor) : undefined;
  const using = !natural && !on && cursor.take('USING') ? parseIdentifierList(cursor) : undefined;

  const span = cursor.spanFrom(first);
  const join: Join = { kind: 'join', type, left, ...right, on, using, natural, matchCondition, span };
  checkCombination(cursor, join, first);
  return join;
}

function parseRightSide(cursor: Cursor): Pick<Join, 'lateral' | 'right'> {
  return { lateral: cursor.take('LATERAL'), right: cursor.nested(parseTable) };
}

function parseJoinType(cursor: Cursor): JoinType {
  switch (cursor.takeOneOf('INNER', 'CROSS', 'LEFT', 'RIGHT', 'FULL', 'SEMI', 'ANTI')) {
    case 'CROSS':
      return 'cross';
    case 'SEMI':
      return 'semi';
    case 'ANTI':
      return 'anti';
    case 'LEFT':
      return ({ OUTER: 'left', SEMI: 'semi', ANTI: 'anti' } as const)[takeVariant(cursor)];
    case 'RIGHT':
      return ({ OUTER: 'right', SEMI: 'rightSemi', ANTI: 'rightAnti' } as const)[takeVariant(cursor)];
    case 'FULL':
      cursor.take('OUTER');
      return 'full';
    default:
      return 'inner';
  }
}

function takeVariant(cursor: Cursor): 'OUTER' | 'SEMI' | 'ANTI' {
  return cursor.takeOneOf('OUTER', 'SEMI', 'ANTI') ?? 'OUTER';
}

function checkCombination(cursor: Cursor, join: Join, first: Token): void {
  const { type, natural, lateral, using, matchCondition } = join;
  const innerOrLeft = type === 'inner' || type === 'left';
  if (natural && (lateral || type === 'cross')) {
    throw cursor.error('INCOMPATIBLE_JOIN_TYPES', `A NATURAL join cannot be ${lateral ? 'LATERAL' : 'CROSS'}.`, first);
  }
  if (lateral && using) {
    throw cursor.error('UNSUPPORTED_FEATURE.LATERAL_JOIN_USING', 'A LATERAL join takes ON, and not USING.', first);
  }
  if (lateral && !innerOrLeft && type !== 'cross') {
    throw cursor.error('INVALID_LATERAL_JOIN_TYPE', 'A LATERAL join is an INNER, LEFT or CROSS join.', first);
  }
  if (matchCondition && (natural || lateral || !innerOrLeft)) {
    throw cursor.error('INCOMPATIBLE_JOIN_TYPES', 'Write ASOF JOIN or LEFT ASOF JOIN, with no other join type.', first);
  }
}
