import { constantComparisonOf } from '../../logical/comparison.js';
import { or, type Expression, type InList } from '../../logical/expression.js';
import { BOOLEAN, isNested, sameType } from '../../types.js';
import { isCall, isStable, keyOf } from '../expression-facts.js';
import type { Rule } from '../rule.js';

/** `a = 1 OR a = 2 OR a IN (3, 4)` is one look-up: `a IN (1, 2, 3, 4)`. */
export const collectInLists: Rule<Expression> = {
  name: 'collectInLists',
  rewrite(node) {
    if (node.kind !== 'or') return node;
    const byInput = new Map<string, InList[]>();
    const groups = node.operands.map((operand) => {
      const list = asInList(operand);
      if (!list) return undefined;
      const group = byInput.get(keyOf(list.input)) ?? [];
      byInput.set(keyOf(list.input), group);
      return group.push(list) === 1 ? group : [];
    });
    if (!groups.some((group) => group?.length === 0)) return node;

    const operands = node.operands.flatMap((operand, i) => {
      const group = groups[i];
      if (!group || group.length === 1) return operand;
      return group.length === 0 ? [] : { ...group[0], values: [...new Set(group.flatMap(({ values }) => values))] };
    });
    return or(operands);
  },
};

function asInList(node: Expression): InList | undefined {
  if (!isStable(node)) return undefined;
  if (node.kind === 'in') return node;
  if (!isCall(node, '=') || !sameType(node.args[0].type, node.args[1].type)) return undefined;
  const comparison = constantComparisonOf(node);
  if (!comparison || isNested(comparison.operand.type)) return undefined;
  return { kind: 'in', input: comparison.operand, values: [comparison.value], type: BOOLEAN };
}
