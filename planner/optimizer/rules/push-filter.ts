import { byPosition, definitionsOf, filter, type UnaryPlan } from '../../logical/build.js';
import { and, type ColumnId, type Expression } from '../../logical/expression.js';
import { outputOf, type Expand, type Filter, type Item, type Plan } from '../../logical/plan.js';
import { substitute } from '../../logical/walk-expression.js';
import { expressionsOf } from '../../logical/walk-plan.js';
import { splitConditions } from '../conditions.js';
import { isStable, keyOf, readsOnly, sizeOf } from '../expression-facts.js';
import { idsOf, plainColumnIds } from '../plan-facts.js';
import type { Rule } from '../rule.js';

/** Keeps a chain of projections that each read a column twice from doubling a condition at every step. */
const LARGEST_INLINED = 300;

/**
 * A condition moves below a node when it reads only what the node passes on, and dropping an input row changes no
 * other row. So it may read the keys of an aggregate or of a window's partitions, which drops whole groups.
 */
export const pushFilter: Rule = {
  name: 'pushFilter',
  rewrite(plan) {
    if (plan.kind !== 'filter') return plan;
    const { input } = plan;
    if (input.kind === 'union' && isStable(plan.condition)) {
      const below = (branch: Plan): Expression =>
        substitute(plan.condition, byPosition(input.columns, outputOf(branch)));
      return { ...input, inputs: input.inputs.map((branch) => filter(branch, [below(branch)])) };
    }
    return 'input' in input ? pushThrough(plan, input) : plan;
  },
};

function pushThrough(plan: Filter, node: UnaryPlan): Plan {
  const passed = passedOnBy(node);
  if (!passed || !expressionsOf(node).every(isStable)) return plan;
  const staysSmall = (part: Expression): boolean =>
    sizeOf(substitute(part, passed)) <= Math.max(sizeOf(part), LARGEST_INLINED);
  const { moved, kept } = splitConditions(plan.condition, (part) => readsOnly(part, passed) && staysSmall(part));
  if (moved.length === 0) return plan;
  return filter({ ...node, input: filter(node.input, [substitute(and(moved), passed)]) }, kept);
}

/** The output columns that may be filtered early, each with what it is in the node's input. */
function passedOnBy(node: Plan): ReadonlyMap<ColumnId, Expression> | undefined {
  const unchanged = (ids: ReadonlySet<ColumnId>): Map<ColumnId, Expression> => {
    const columns = outputOf(node).filter(({ id }) => ids.has(id));
    return byPosition(columns, columns);
  };
  switch (node.kind) {
    case 'project':
      return definitionsOf(node.items);
    case 'aggregate':
      return node.groups.length > 0 ? definitionsOf(node.groups) : undefined;
    case 'expand':
      return definitionsOf(itemsFilledAlike(node));
    case 'window':
      return unchanged(plainColumnIds(node.partitionBy));
    case 'generate':
    case 'sort':
    case 'hint':
      return unchanged(idsOf(node.input));
    default:
      return undefined;
  }
}

/** Only a column that every projection fills alike can be tested before the rows are repeated. */
function itemsFilledAlike({ columns, projections }: Expand): Item[] {
  const items = columns.map((column, i) => ({ column, expression: projections[0][i] }));
  return items.filter(({ expression }, i) => projections.every((row) => keyOf(row[i]) === keyOf(expression)));
}
