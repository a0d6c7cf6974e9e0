import { definitionsOf } from '../../logical/build.js';
import { outputOf, type Join, type Plan } from '../../logical/plan.js';
import { substitute } from '../../logical/walk-expression.js';
import { expressionsOf, mapExpressions, rewritePlan } from '../../logical/walk-plan.js';
import { estimate } from '../estimate.js';
import { isStable, readsAny } from '../expression-facts.js';
import { plainColumnIds } from '../plan-facts.js';
import type { Rule } from '../rule.js';

/** A probe costs less than aggregating a row, but is wasted on each row that passes. */
const LARGEST_SHARE_KEPT = 0.5;

/**
 * A semi or anti join is a filter. One that reads only the keys of an aggregate, and drops most of its groups, runs
 * before the aggregate. Moving it among other joins is a matter of join order.
 */
export const pushSemiJoin: Rule = {
  name: 'pushSemiJoin',
  rewrite: (plan) =>
    rewritePlan(plan, (node) => {
      if (node.kind !== 'join' || (node.type !== 'semi' && node.type !== 'anti')) return node;
      const pushed = belowAggregate(node);
      return pushed && estimate(node).rows <= estimate(node.left).rows * LARGEST_SHARE_KEPT ? pushed : node;
    }),
};

function belowAggregate(join: Join): Plan | undefined {
  const { left } = join;
  if (left.kind !== 'project' && (left.kind !== 'aggregate' || left.groups.length === 0)) return undefined;
  if (![...expressionsOf(left), join.condition].every(isStable)) return undefined;
  const items = left.kind === 'project' ? left.items : left.groups;
  const passed = definitionsOf(items.filter(({ expression }) => expression.kind === 'column'));
  const computed = plainColumnIds(outputOf(left).filter(({ id }) => !passed.has(id)));
  if (expressionsOf(join).some((expression) => readsAny(expression, computed))) return undefined;

  const lowered = mapExpressions({ ...join, left: left.input }, (expression) => substitute(expression, passed)) as Join;
  const input = left.kind === 'aggregate' ? lowered : belowAggregate(lowered);
  return input && { ...left, input };
}
