/** Taking conditions apart. */
import { and, conjuncts, isTrue, or, TRUE, type Expression } from '../logical/expression.js';
import { isHarmless, isStable, readsOnly, type ColumnIds } from './expression-facts.js';

export interface Split {
  readonly moved: readonly Expression[];
  readonly kept: readonly Expression[];
}

/** Moves the parts that pass `canMove`. A volatile part stays, and must see the same rows, so all after it stay too. */
export function splitConditions(condition: Expression, canMove: (part: Expression) => boolean): Split {
  const moved: Expression[] = [];
  const kept: Expression[] = [];
  let blocked = false;
  for (const part of conjuncts(condition)) {
    blocked ||= !isStable(part);
    (!blocked && canMove(part) ? moved : kept).push(part);
  }
  return { moved, kept };
}

/**
 * What a condition implies about `ids` alone, in a form that cannot throw. For the columns of `a`,
 * `(a.x = 1 AND b.y = 2) OR (a.x = 3 AND b.y = 4)` gives `a.x = 1 OR a.x = 3`. TRUE means nothing is implied.
 */
export function impliedOn(condition: Expression, ids: ColumnIds): Expression {
  if (readsOnly(condition, ids) && isHarmless(condition)) return condition;
  if (condition.kind !== 'and' && condition.kind !== 'or') return TRUE;
  const operands = condition.operands.map((operand) => impliedOn(operand, ids));
  if (condition.kind === 'and') return and(operands);
  return operands.some(isTrue) ? TRUE : or(operands);
}
