/** `Flatten`, which is also what a list of inputs means. */
import type { DataFrame } from '../../dataframe/dataframe.js';
import type { Setting } from './setting.js';
import type { Joiner } from './transform.js';

export function flatten(config?: Setting): Joiner {
  config?.withKeys([]);
  return { kind: 'joiner', apply: (inputs) => Promise.resolve(concatenate([...inputs.values()])) };
}

/** Columns are matched by name, and are NULL in the rows of an input that lacks them. */
export function concatenate(frames: readonly DataFrame[]): DataFrame {
  return frames.reduce((all, frame) => all.unionByName(frame, { allowMissingColumns: true }));
}
