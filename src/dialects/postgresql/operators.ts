/** What each operator means, and how tightly it binds. */
import { notImplemented, type Span } from '../../../planner/errors.js';
import type { BinaryOperator, Expression, Is, Like } from '../../../planner/sql/syntax.js';
import { readExpression } from './expressions.js';
import { call, internal, not } from './nodes.js';
import { insideOf, type Phrase } from './phrase.js';
import type { InfixOperator, Level, Operator, UnaryOperator } from './precedence.js';
import { holdsQuery, readQuery } from './queries.js';

type Apply = InfixOperator['apply'];

const infix = (level: Level, apply: Apply): InfixOperator => ({ kind: 'infix', level, apply });
const postfix = (level: Level, apply: UnaryOperator['apply']): UnaryOperator => ({ kind: 'postfix', level, apply });

function binary(operator: BinaryOperator): Apply {
  return (left, right) => ({ kind: 'binary', operator, left: scalar(left), right: scalar(right) });
}

function lowered(name: string): Apply {
  return (left, right) => internal(name, left, right);
}

function negated(apply: Apply): Apply {
  return (left, right) => not(apply(left, right));
}

function like(operator: Like['operator']): Apply {
  return (input, pattern) => ({ kind: 'like', operator, input, pattern });
}

function connective(kind: 'and' | 'or'): Apply {
  return (left, right) => ({ kind, operands: left.kind === kind ? [...left.operands, right] : [left, right] });
}

/** Spark's rows compare NULLs as equal, and are never NULL themselves. */
function scalar(node: Expression): Expression {
  if (node.kind === 'row') throw notImplemented('comparisons of rows', node.span);
  return node;
}

/** Those that the package parses. */
export const PLAIN_OPERATORS: ReadonlyMap<unknown, InfixOperator> = new Map([
  ['OR', infix('or', connective('or'))],
  ['AND', infix('and', connective('and'))],
  ['<>', infix('comparison', binary('!='))],
  ...(['=', '<', '<=', '>', '>='] as const).map((key) => [key, infix('comparison', binary(key))] as const),
  ...['+', '-'].map((key) => [key, infix('sum', lowered(key))] as const),
  ...['*', '/', '%'].map((key) => [key, infix('product', lowered(key))] as const),
]);

/** Those that it lacks, or takes only between certain operands. */
const OTHER_OPERATORS: readonly (readonly [keys: string, operator: InfixOperator])[] = [
  ['IS DISTINCT FROM', infix('is', negated(binary('<=>')))],
  ['IS NOT DISTINCT FROM', infix('is', binary('<=>'))],
  ['LIKE', infix('pattern', like('like'))],
  ['ILIKE', infix('pattern', like('ilike'))],
  ['NOT LIKE', infix('pattern', negated(like('like')))],
  ['NOT ILIKE', infix('pattern', negated(like('ilike')))],
  ['~', infix('other', lowered('~'))],
  ['~*', infix('other', lowered('~*'))],
  ['!~', infix('other', negated(lowered('~')))],
  ['!~*', infix('other', negated(lowered('~*')))],
  ['||', infix('other', lowered('||'))],
  ['&', infix('other', binary('&'))],
  ['|', infix('other', binary('|'))],
  ['#', infix('other', binary('^'))],
  ['^', infix('power', lowered('power'))],
];

const IS_TESTS = ['NULL', 'TRUE', 'FALSE', 'UNKNOWN'] as const;

export function takePrefixOperator(phrase: Phrase): UnaryOperator | undefined {
  if (phrase.take('NOT')) return { kind: 'prefix', level: 'not', apply: not };
  const operator = phrase.takeOneOf('-', '+');
  return operator && { kind: 'prefix', level: 'sign', apply: (input) => ({ kind: 'unary', operator, input }) };
}

export function betweenOperator(low: Expression, isNegated: boolean): InfixOperator {
  const apply: Apply = (input, high) => ({ kind: 'between', input: scalar(input), low, high });
  return infix('pattern', isNegated ? negated(apply) : apply);
}

/** Takes an operator that follows an operand, unless it is a plain one or BETWEEN. */
export function takeOtherOperator(phrase: Phrase): Operator | undefined {
  const span = phrase.here;
  const plain = PLAIN_OPERATORS.get(phrase.peek()?.key);
  if (plain && !isQuantifier(phrase, 1)) return undefined;
  if (plain) return readQuantified(phrase, plain, phrase.next().key);
  const [keys, other] = OTHER_OPERATORS.find(([keys]) => phrase.take(keys)) ?? [];
  if (keys && other) return isQuantifier(phrase, 0) ? readQuantified(phrase, other, keys) : other;

  if (phrase.take('ISNULL')) return isOperator({ test: 'null', negated: false });
  if (phrase.take('NOTNULL')) return isOperator({ test: 'null', negated: true });
  if (phrase.take('IS')) return readIs(phrase);
  if (phrase.take('IN')) return postfix('pattern', readIn(phrase));
  if (phrase.take('NOT IN')) {
    const apply = readIn(phrase);
    return postfix('pattern', (input) => not(apply(input)));
  }
  if (phrase.at('ESCAPE') && phrase.peek(1)?.kind === 'string' && phrase.next()) {
    const escape = phrase.string();
    return postfix('pattern', (input) => withEscape(input, escape, span));
  }
  phrase.refuse('SIMILAR TO', 'NOT SIMILAR TO', 'AT TIME ZONE', 'AT LOCAL', 'COLLATE', 'OVERLAPS', 'OPERATOR (');
  phrase.refuse('BETWEEN SYMMETRIC', 'NOT BETWEEN SYMMETRIC');
  refuseUnknownOperator(phrase);
  return undefined;
}

export function refuseUnknownOperator(phrase: Phrase): void {
  const key = phrase.peek()?.key ?? '';
  if (/^[-+*/<>=~!@#%^&|?]+$/.test(key) && !PLAIN_OPERATORS.has(key)) {
    throw notImplemented(`the operator ${key}`, phrase.here);
  }
}

function isOperator(form: Pick<Is, 'test' | 'negated'>): Operator {
  return postfix('is', (input) => ({ kind: 'is', input: scalar(input), ...form }));
}

function readIs(phrase: Phrase): Operator {
  const negated = phrase.take('NOT');
  phrase.refuse('JSON', 'NORMALIZED', 'DOCUMENT');
  const test = phrase.takeOneOf(...IS_TESTS);
  if (!test) throw phrase.unexpected('NULL, TRUE, FALSE, UNKNOWN or DISTINCT FROM');
  return isOperator({ test: test.toLowerCase() as Is['test'], negated });
}

function readIn(phrase: Phrase): UnaryOperator['apply'] {
  if (holdsQuery(phrase.peek())) {
    const query = phrase.bracketed(readQuery);
    return (input) => ({ kind: 'inQuery', input, query, isStandard: true });
  }
  const items = phrase.bracketedList(readExpression);
  return (input) => ({ kind: 'inList', input: scalar(input), items });
}

function withEscape(node: Expression, escape: string, span: Span): Expression {
  if (node.kind === 'unary' && node.operator === 'not') return not(withEscape(node.input, escape, span));
  if (node.kind !== 'like' || escape.length !== 1) throw notImplemented(`this ESCAPE '${escape}'`, span);
  return { ...node, escape };
}

function isQuantifier(phrase: Phrase, ahead: number): boolean {
  return /^(ANY|SOME|ALL)$/.test(phrase.peek(ahead)?.key ?? '') && phrase.peek(ahead + 1)?.key === '(';
}

/** `x = ANY (…)`, over a query or an array. */
function readQuantified(phrase: Phrase, { level, apply }: InfixOperator, keys: string): Operator {
  const { key: quantifier, span } = phrase.next();
  const isAll = quantifier === 'ALL';
  if (holdsQuery(phrase.peek())) {
    if (keys !== (isAll ? '<>' : '=')) throw notImplemented(`${keys} ${quantifier} over a query`, span);
    const isIn = readIn(phrase);
    return postfix(level, (input) => (isAll ? not(isIn(input)) : isIn(input)));
  }
  const array = insideOf(phrase.next()).whole(readExpression);
  return postfix(level, (input) => {
    const body = apply(input, { kind: 'reference', name: ['#element'] });
    return call(isAll ? 'forall' : 'exists', array, { kind: 'lambda', parameters: ['#element'], body });
  });
}
