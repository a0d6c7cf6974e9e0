/**
 * Groups operands and operators as PostgreSQL does. The package's own grouping is thrown away: it reads
 * `a OR b AND c` as `(a OR b) AND c`.
 */
import { internalError, type Span } from '../../../planner/errors.js';
import { MAX_DEPTH } from '../../../planner/sql/limits.js';
import type { Expression } from '../../../planner/sql/syntax.js';
import { tooDeep } from './lexer.js';

/** From the loosest to the tightest. All group from the left. */
const LEVELS = ['or', 'and', 'not', 'is', 'comparison', 'pattern', 'other', 'sum', 'product', 'power', 'sign'] as const;

export type Level = (typeof LEVELS)[number];

export interface UnaryOperator {
  readonly kind: 'prefix' | 'postfix';
  readonly level: Level;
  apply(input: Expression): Expression;
}

export interface InfixOperator {
  readonly kind: 'infix';
  readonly level: Level;
  apply(left: Expression, right: Expression): Expression;
}

export type Operator = UnaryOperator | InfixOperator;
export type Term = Expression | Operator;

export function group(terms: readonly Term[]): Expression {
  let position = 0;

  function readOperand(): Expression {
    const term = terms[position++];
    if (!('level' in term)) return term;
    if (term.kind !== 'prefix') throw internalError('An operator has lost its operand.');
    const input = readTighterThan(LEVELS.indexOf(term.level));
    return { ...term.apply(input), span: input.span };
  }

  function readTighterThan(rank: number): Expression {
    let left = readOperand();
    let links = 0;
    for (let term; (term = terms[position]) && 'level' in term && LEVELS.indexOf(term.level) > rank;) {
      position++;
      if (term.level !== 'and' && term.level !== 'or' && ++links > MAX_DEPTH) throw tooDeep(left.span);
      if (term.kind === 'infix') {
        const right = readTighterThan(LEVELS.indexOf(term.level));
        left = { ...term.apply(left, right), span: spanOver(left, right) };
      } else left = { ...term.apply(left), span: left.span };
    }
    return left;
  }

  return readTighterThan(-1);
}

function spanOver({ span: first }: Expression, { span: last }: Expression): Span | undefined {
  return first && last ? { ...first, end: last.end } : (first ?? last);
}
