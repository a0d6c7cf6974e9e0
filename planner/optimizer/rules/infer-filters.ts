import { filter } from '../../logical/build.js';
import { conjuncts, type ColumnId, type Expression } from '../../logical/expression.js';
import type { Item, Join, Plan } from '../../logical/plan.js';
import { substitute, withSame } from '../../logical/walk-expression.js';
import { mapInputs } from '../../logical/walk-plan.js';
import { containsType, isFloating, sameType } from '../../types.js';
import { impliedOn } from '../conditions.js';
import { isHarmless, isStable, keyOf, keyPairOf, readsOf, readsOnly, withoutRepeats } from '../expression-facts.js';
import { memoize } from '../memoize.js';
import { followsLeft, idsOf } from '../plan-facts.js';
import type { Rule } from '../rule.js';

/**
 * Adds filters that follow from a join's condition, so that fewer rows reach it. With `a.k = b.k`, what holds of `a.k`
 * must hold of `b.k`. An OR over both sides says something of each side that all its branches restrict.
 */
export const inferFilters: Rule = {
  name: 'inferFilters',
  rewrite: (plan) => visit(plan, []),
};

/** Rows of `plan` that fail `wanted` make no difference to the result. */
function visit(plan: Plan, wanted: readonly Expression[]): Plan {
  if (plan.kind === 'join' && followsLeft(plan.type) && isStable(plan.condition)) return visitJoin(plan, wanted);
  const visited = mapInputs(plan, (input) => visit(input, []));
  if (wanted.length === 0) return visited;
  const known = new Set(factsOf(plan).map(keyOf));
  const missing = withoutRepeats(wanted).filter((condition) => !known.has(keyOf(condition)));
  return filter(visited, missing);
}

function visitJoin(join: Join, wanted: readonly Expression[]): Plan {
  const disjunctions = conjuncts(join.condition).filter(({ kind }) => kind === 'or');
  const implied = (conditions: readonly Expression[], side: Plan): Expression[] =>
    conditions.flatMap((part) => conjuncts(impliedOn(part, idsOf(side))));
  const ofLeft = implied(wanted, join.left);
  const ofRight = join.type === 'inner' && !join.nearest ? implied(wanted, join.right) : [];

  const forRight = [
    ...implied(disjunctions, join.right),
    ...carry([...ofLeft, ...factsOf(join.left)], join, join.right),
  ];
  const forLeft = [
    ...implied(disjunctions, join.left),
    ...carry([...ofRight, ...factsOf(join.right)], join, join.left),
  ];
  const dropsLeftRows = join.type === 'inner' || join.type === 'semi';
  return withSame(join, {
    left: visit(join.left, dropsLeftRows ? [...ofLeft, ...forLeft] : ofLeft),
    right: visit(join.right, [...ofRight, ...forRight]),
  });
}

/** Harmless conditions on one column each, which every output row passes. */
const factsOf: (plan: Plan) => readonly Expression[] = memoize((plan: Plan) => {
  switch (plan.kind) {
    case 'filter':
      return [
        ...factsOf(plan.input),
        ...conjuncts(plan.condition).filter((part) => isHarmless(part) && readsOneColumn(part)),
      ];
    case 'project':
      return renamed(factsOf(plan.input), plan.items);
    case 'aggregate':
      return renamed(factsOf(plan.input), plan.groups);
    case 'join':
      return followsLeft(plan.type) ? factsOfJoin(plan) : [];
    case 'window':
    case 'generate':
    case 'sort':
    case 'limit':
    case 'hint':
      return factsOf(plan.input);
    default:
      return [];
  }
});

function factsOfJoin(join: Join): readonly Expression[] {
  const [left, right] = [factsOf(join.left), factsOf(join.right)];
  if (join.type === 'semi') return withoutRepeats([...left, ...carry(right, join, join.left)]);
  if (join.type !== 'inner') return left;
  return withoutRepeats([...left, ...right, ...carry(left, join, join.right), ...carry(right, join, join.left)]);
}

function readsOneColumn(condition: Expression): boolean {
  return readsOf(condition).length === 1;
}

/** Restates conditions on the join keys of one side for the keys of `target`, the other side. */
function carry(conditions: readonly Expression[], join: Join, target: Plan): Expression[] {
  if (conditions.length === 0) return [];
  return conjuncts(join.condition).flatMap((part) => {
    const pair = keyPairOf(part, idsOf(target));
    if (pair?.left.kind !== 'column' || !isHarmless(pair.right)) return [];
    // 0.0 equals -0.0, and yet a condition can tell them apart.
    if (!sameType(pair.left.type, pair.right.type) || containsType(pair.left.type, isFloating)) return [];
    return restate(conditions, new Map([[pair.left.id, pair.right]]));
  });
}

function renamed(conditions: readonly Expression[], items: readonly Item[]): Expression[] {
  if (conditions.length === 0) return [];
  const names = new Map<ColumnId, Expression>();
  for (const { column, expression } of items) if (expression.kind === 'column') names.set(expression.id, column);
  return restate(conditions, names);
}

function restate(conditions: readonly Expression[], replacements: ReadonlyMap<ColumnId, Expression>): Expression[] {
  const covered = conditions.filter((part) => readsOneColumn(part) && readsOnly(part, replacements));
  return covered.map((part) => substitute(part, replacements));
}
