/** How much backtracking a pattern can do at worst. The bounds are generous, and only say what needs no watching. */
import type { PatternNode } from './pattern-tree.js';

/** A few milliseconds. */
const HARMLESS_STEPS = 2 ** 22;

/** The longest text that is sure to be searched quickly. It is -1 if there is none. */
export function harmlessLength(root: PatternNode): number {
  let harmless = -1;
  for (let length = 8; length * effortOf(root, length).steps <= HARMLESS_STEPS; length *= 2) harmless = length;
  return harmless;
}

interface Effort {
  /** In how many ways the node can match at one place. What follows it is tried for each. */
  readonly ways: number;
  /** The steps that it takes to find them all. */
  readonly steps: number;
}

function effortOf(node: PatternNode, length: number): Effort {
  switch (node.kind) {
    case 'character':
    case 'assertion':
      // Of single characters only \R has a choice, between one line end and two.
      return { ways: node.source.startsWith('(?:\\r') ? 2 : 1, steps: 1 };
    case 'reference':
      return { ways: 1, steps: length };
    case 'capture':
    case 'atomic':
    case 'look':
      return effortOf(node.body, length);
    case 'choice':
      return node.parts
        .map((part) => effortOf(part, length))
        .reduce((a, b) => ({ ways: a.ways + b.ways, steps: a.steps + b.steps }));
    case 'sequence':
      return node.parts
        .map((part) => effortOf(part, length))
        .reduce((a, b) => ({ ways: a.ways * b.ways, steps: a.steps + a.ways * b.steps }), { ways: 1, steps: 1 });
    case 'repetition': {
      const body = effortOf(node.body, length);
      const rounds = Math.min(node.most, node.least + length);
      const paths = body.ways ** rounds;
      return { ways: (rounds - node.least + 1) * paths, steps: (rounds + 1) * paths * body.steps };
    }
  }
}
