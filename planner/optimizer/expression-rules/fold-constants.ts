import { TsqlError } from '../../errors.js';
import { literal, type Expression } from '../../logical/expression.js';
import { operandsOf } from '../../logical/walk-expression.js';
import { isNullLiteral } from '../expression-facts.js';
import type { Rule } from '../rule.js';

/**
 * What reads no column is computed once, and a strict function of NULL is NULL. A constant that throws is left as it
 * is: it may stand in a branch that no row takes.
 */
export const foldConstants: Rule<Expression> = {
  name: 'foldConstants',
  rewrite(node, context) {
    if (node.kind !== 'call' && node.kind !== 'cast' && node.kind !== 'in') return node;
    if (node.kind === 'call' && node.desk) return node;
    const operands = operandsOf(node);
    const isStrict = node.kind !== 'call' || node.traits.strict;
    if (isStrict && operands.some(isNullLiteral)) return literal(null, node.type);
    if (!operands.every(({ kind }) => kind === 'literal' || kind === 'lambda')) return node;
    try {
      return context.fold(node) ?? node;
    } catch (error) {
      if (error instanceof TsqlError) return node;
      throw error;
    }
  },
};
