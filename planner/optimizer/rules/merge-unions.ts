import { project } from '../../logical/build.js';
import { outputOf } from '../../logical/plan.js';
import type { Rule } from '../rule.js';

/** A union of unions is one union, and a union of one input is that input under other names. */
export const mergeUnions: Rule = {
  name: 'mergeUnions',
  rewrite(plan) {
    if (plan.kind !== 'union') return plan;
    const { inputs, columns } = plan;
    if (inputs.length === 1) {
      const items = outputOf(inputs[0]).map((expression, i) => ({ column: columns[i], expression }));
      return project(inputs[0], items);
    }
    if (!inputs.some(({ kind }) => kind === 'union')) return plan;
    return { ...plan, inputs: inputs.flatMap((input) => (input.kind === 'union' ? input.inputs : input)) };
  },
};
