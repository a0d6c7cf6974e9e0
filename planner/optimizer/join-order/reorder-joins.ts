import type { BindContext } from '../../functions.js';
import { filter, join, select } from '../../logical/build.js';
import { outputOf, type Plan } from '../../logical/plan.js';
import { inputsOf, mapInputs } from '../../logical/walk-plan.js';
import type { Rule } from '../rule.js';
import { isReorderable, JoinGraph, type Relation } from './join-graph.js';
import { JoinTrees, type JoinTree } from './join-tree.js';
import { cheapestTree } from './search.js';

/** Each tree of three or more relations is rebuilt in the order, bushy or not, that is expected to cost least. */
export const reorderJoins: Rule = {
  name: 'reorderJoins',
  rewrite: visit,
};

function visit(plan: Plan, context: BindContext): Plan {
  const visitPart = (part: Plan): Plan => visit(part, context);
  if (!isReorderable(plan) || !hasChoice(plan)) return mapInputs(plan, visitPart);
  const graph = new JoinGraph(plan, visitPart);
  const trees = new JoinTrees(graph);

  function build(tree: JoinTree): Plan {
    if (!tree.sides) return withOwnEqualities(tree.relation as Relation, graph, context);
    const [left, right] = tree.sides;
    const conditions = trees.predicatesBetween(left, right).map(({ condition }) => condition);
    const attached = right.relation?.attachment?.join;
    if (attached) return filter({ ...attached, left: build(left), right: build(right) }, conditions);
    const keys = trees.keysBetween(left, right).map(([a, b]) => context.call('=', a.expression, b.expression));
    return join('inner', build(left), build(right), [...keys, ...conditions]);
  }
  return select(build(cheapestTree(trees)), outputOf(plan));
}

function hasChoice(plan: Plan): boolean {
  if (plan.kind !== 'join') return inputsOf(plan).some(hasChoice);
  return isReorderable(plan.left) || (plan.type === 'inner' && isReorderable(plan.right));
}

/** A join compares one key from each side, so keys of one class in one relation are compared before it. */
function withOwnEqualities({ plan, bit }: Relation, { classes }: JoinGraph, context: BindContext): Plan {
  const equalities = classes.flatMap((keys) => {
    const [first, ...others] = keys.filter((key) => key.bit === bit);
    return others.map((other) => context.call('=', first.expression, other.expression));
  });
  return filter(plan, equalities);
}
