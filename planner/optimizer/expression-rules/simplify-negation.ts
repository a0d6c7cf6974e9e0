import { and, or, type Expression } from '../../logical/expression.js';
import { isCall } from '../expression-facts.js';
import type { Rule } from '../rule.js';

const OPPOSITES = new Map([
  ['<', '>='],
  ['<=', '>'],
  ['>', '<='],
  ['>=', '<'],
  ['isnull', 'isnotnull'],
  ['isnotnull', 'isnull'],
]);

/**
 * Moves NOT inward, where other rules can see the parts: `NOT (a < 1 OR b IS NULL)` is `a >= 1 AND b IS NOT NULL`.
 * This holds for NULLs, and for NaN too, which Spark orders above every number.
 */
export const simplifyNegation: Rule<Expression> = {
  name: 'simplifyNegation',
  rewrite(node, context) {
    if (!isCall(node, 'not')) return node;
    const [negated] = node.args;
    if (negated.kind === 'and' || negated.kind === 'or') {
      const operands = negated.operands.map((operand) => ({ ...node, args: [operand] }));
      return negated.kind === 'and' ? or(operands) : and(operands);
    }
    if (negated.kind !== 'call') return node;
    if (negated.name === 'not') return negated.args[0];
    const opposite = OPPOSITES.get(negated.name);
    return opposite ? context.call(opposite, ...negated.args) : node;
  },
};
