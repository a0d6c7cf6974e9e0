import { and, conjuncts, or, type Expression } from '../../logical/expression.js';
import { isStable, keyOf } from '../expression-facts.js';
import type { Rule } from '../rule.js';

/** `(k AND a) OR (k AND b)` is `k AND (a OR b)`, where `k` can be a join key or be pushed down. */
export const factorDisjunction: Rule<Expression> = {
  name: 'factorDisjunction',
  rewrite(node) {
    if (node.kind !== 'or' || !node.operands.some(({ kind }) => kind === 'and')) return node;
    const branches = node.operands.map(conjuncts);
    let common = branches[0].filter(isStable);
    for (const branch of branches) {
      const keys = new Set(branch.map(keyOf));
      common = common.filter((part) => keys.has(keyOf(part)));
      if (common.length === 0) return node;
    }
    const factored = new Set(common.map(keyOf));
    return and([...common, or(branches.map((branch) => and(branch.filter((part) => !factored.has(keyOf(part))))))]);
  },
};
