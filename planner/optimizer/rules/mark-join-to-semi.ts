import { extend, filter, join } from '../../logical/build.js';
import { conjuncts, FALSE, TRUE, type Expression } from '../../logical/expression.js';
import { isCall } from '../expression-facts.js';
import type { Rule } from '../rule.js';

/** To keep the rows whose mark is true is a semi join, and to keep those whose mark is false is an anti join. */
export const markJoinToSemi: Rule = {
  name: 'markJoinToSemi',
  rewrite(plan, context) {
    if (plan.kind !== 'filter' || plan.input.kind !== 'join' || !plan.input.mark) return plan;
    const { mark, left, right, condition, nullAware } = plan.input;
    const isMark = (node: Expression): boolean => node.kind === 'column' && node.id === mark.id;
    const parts = conjuncts(plan.condition);
    if (parts.some(isMark)) {
      const equalities = (nullAware ?? []).map((pair) => context.call('=', pair.left, pair.right));
      const matched = join('semi', left, right, [condition, ...equalities]);
      return filter(extend(matched, [{ column: mark, expression: TRUE }]), parts);
    }
    if (!parts.some((part) => isCall(part, 'not') && isMark(part.args[0]))) return plan;
    const unmatched = { ...join('anti', left, right, [condition]), nullAware };
    return filter(extend(unmatched, [{ column: mark, expression: FALSE }]), parts);
  },
};
