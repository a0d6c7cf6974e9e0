/** Finds the cheapest join tree: exactly for a few relations, and greedily until there are that few. */
import { leastCost, type JoinTree, type JoinTrees } from './join-tree.js';

/** The exact search takes 3ⁿ steps. */
const MOST_EXACT = 12;
/** What is left for the exact search once the greedy one has had to start. */
const EXACT_REMAINDER = 9;

export function cheapestTree(trees: JoinTrees): JoinTree {
  const { leaves } = trees;
  const parts = leaves.length <= MOST_EXACT ? leaves : joinGreedily(trees, leaves, EXACT_REMAINDER);
  return joinExactly(trees, parts) ?? joinGreedily(trees, parts, 1)[0];
}

/** Dynamic programming over the subsets of `parts`. Gives undefined if every order needs a cross product. */
function joinExactly(trees: JoinTrees, parts: readonly JoinTree[]): JoinTree | undefined {
  const best = new Array<JoinTree | undefined>(2 ** parts.length).fill(undefined);
  parts.forEach((part, i) => (best[2 ** i] = part));
  for (let set = 3; set < best.length; set++) {
    // Leaving the lowest part out of `some` visits each split once.
    const rest = set & (set - 1);
    for (let some = rest; some > 0; some = (some - 1) & rest) {
      const a = best[set - some];
      const b = a && best[some];
      if (!a || !b) continue;
      const known = best[set];
      if ((known && leastCost(a, b, known.rows) >= known.cost) || !trees.shouldJoin(a, b)) continue;
      const joined = trees.join(a, b, known?.rows);
      if (!known || joined.cost < known.cost) best[set] = joined;
    }
  }
  return best.at(-1);
}

/** Takes the join with the smallest result, again and again, until `count` trees are left. */
function joinGreedily(trees: JoinTrees, start: readonly JoinTree[], count: number): JoinTree[] {
  const joinsOf = (tree: JoinTree, others: readonly JoinTree[]): JoinTree[] =>
    others.filter((other) => trees.shouldJoin(tree, other)).map((other) => trees.join(tree, other));

  let parts = [...start];
  let candidates = parts.flatMap((part, i) => joinsOf(part, parts.slice(0, i)));
  while (parts.length > count) {
    const chosen = smallest(candidates.length > 0 ? candidates : crossProducts(trees, parts));
    const isApart = ({ members }: JoinTree): boolean => (members & chosen.members) === 0n;
    parts = parts.filter(isApart);
    candidates = [...candidates.filter(isApart), ...joinsOf(chosen, parts)];
    parts.push(chosen);
  }
  return parts;
}

function crossProducts(trees: JoinTrees, parts: readonly JoinTree[]): JoinTree[] {
  return parts.flatMap((a, i) => parts.slice(0, i).flatMap((b) => (trees.canJoin(a, b) ? trees.join(a, b) : [])));
}

function smallest(candidates: readonly JoinTree[]): JoinTree {
  return candidates.reduce((a, b) => (b.rows < a.rows || (b.rows === a.rows && b.cost < a.cost) ? b : a));
}
