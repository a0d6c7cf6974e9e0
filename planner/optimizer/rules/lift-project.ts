import { definitionsOf, project } from '../../logical/build.js';
import { outputOf, type Join, type Plan, type Project } from '../../logical/plan.js';
import { substitute } from '../../logical/walk-expression.js';
import { expressionsOf, mapExpressions } from '../../logical/walk-plan.js';
import { isStable, readsAny } from '../expression-facts.js';
import { followsLeft } from '../plan-facts.js';
import type { Rule } from '../rule.js';

/**
 * A projection between two joins would keep them from being reordered, so it moves above the upper one. It stays if
 * that join reads what it computes, or pads its columns with NULLs, which a constant above would not be.
 */
export const liftProject: Rule = {
  name: 'liftProject',
  rewrite(plan) {
    if (plan.kind !== 'join' || !followsLeft(plan.type)) return plan;
    const { left, right } = plan;
    if (canLift(left, plan)) return lift(plan, left, { ...plan, left: left.input });
    if (plan.type === 'inner' && canLift(right, plan)) return lift(plan, right, { ...plan, right: right.input });
    return plan;
  },
};

function canLift(side: Plan, join: Join): side is Project {
  if (side.kind !== 'project' || !isJoinTree(side.input)) return false;
  const computed = side.items.filter(({ expression }) => expression.kind !== 'column');
  const ids = definitionsOf(computed);
  return computed.every(({ expression }) => isStable(expression)) && !expressionsOf(join).some((e) => readsAny(e, ids));
}

function isJoinTree(plan: Plan): boolean {
  return plan.kind === 'filter' ? isJoinTree(plan.input) : plan.kind === 'join';
}

function lift(original: Join, { items }: Project, join: Join): Plan {
  const definitions = definitionsOf(items);
  return project(
    mapExpressions(join, (expression) => substitute(expression, definitions)),
    outputOf(original).map((column) => ({ column, expression: definitions.get(column.id) ?? column })),
  );
}
