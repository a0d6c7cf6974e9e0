import type { Join } from '../plan.js';

/** What a join gives, said of its probe and build sides. This is all that the operator knows of join types. */
export interface JoinOutput {
  readonly pairs: boolean;
  /** Which probe rows also come out on their own. `marked` is all of them, each with its mark. */
  readonly probeRows: 'none' | 'matched' | 'unmatched' | 'marked';
  readonly buildRows: 'none' | 'matched' | 'unmatched';
}

type Rows = JoinOutput['buildRows'];

const LEFT_AND_RIGHT: Record<Exclude<Join['type'], 'mark'>, readonly [pairs: boolean, left: Rows, right: Rows]> = {
  inner: [true, 'none', 'none'],
  left: [true, 'unmatched', 'none'],
  single: [true, 'unmatched', 'none'],
  right: [true, 'none', 'unmatched'],
  full: [true, 'unmatched', 'unmatched'],
  semi: [false, 'matched', 'none'],
  anti: [false, 'unmatched', 'none'],
  rightSemi: [false, 'none', 'matched'],
  rightAnti: [false, 'none', 'unmatched'],
};

export function joinOutputOf({ type, buildSide }: Pick<Join, 'type' | 'buildSide'>): JoinOutput {
  if (type === 'mark') return { pairs: false, probeRows: 'marked', buildRows: 'none' };
  const [pairs, left, right] = LEFT_AND_RIGHT[type];
  return buildSide === 'right'
    ? { pairs, probeRows: left, buildRows: right }
    : { pairs, probeRows: right, buildRows: left };
}
