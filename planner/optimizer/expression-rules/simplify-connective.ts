import { and, FALSE, or, TRUE, type Expression } from '../../logical/expression.js';
import { withoutRepeats } from '../expression-facts.js';
import type { Rule } from '../rule.js';

/** Flattens AND and OR, and drops operands that are constant or repeated: `a AND (TRUE AND a)` is `a`. */
export const simplifyConnective: Rule<Expression> = {
  name: 'simplifyConnective',
  rewrite(node) {
    if (node.kind !== 'and' && node.kind !== 'or') return node;
    const [deciding, neutral] = node.kind === 'and' ? [FALSE, TRUE] : [TRUE, FALSE];
    const isConstant = (operand: Expression, value: unknown): boolean =>
      operand.kind === 'literal' && operand.value === value;
    if (node.operands.some((operand) => isConstant(operand, deciding.value))) return deciding;

    const operands = withoutRepeats(node.operands.filter((operand) => !isConstant(operand, neutral.value)));
    if (operands.length === node.operands.length && operands.every(({ kind }) => kind !== node.kind)) return node;
    return node.kind === 'and' ? and(operands) : or(operands);
  },
};
