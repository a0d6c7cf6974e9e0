/** Sorted files and joins that fan out put equal keys side by side, and then only the first of them needs a lookup. */
import type { Arena } from '../../memory/arena.js';
import { bytes, kernels, type Address } from '../../memory/heap.js';
import { rowsWhereSet } from '../../vector/masks.js';
import { widthOf } from '../../vector/storage.js';
import { ALL_VALID, type Selection, type Vector } from '../../vector/vector.js';
import { needsEncoding } from '../keys/keys.js';

const SAMPLED_ROWS = 256;
const MOST_RUNS_PER_ROW = 0.7;

export interface Runs {
  readonly firstRows: Selection;
  /** The same rows, as a mask. */
  readonly starts: Address;
}

/** Undefined unless the runs are long enough to pay. Neighbouring runs may have equal keys too. */
export function findRuns(keys: readonly Vector[], length: number, arena: Arena): Runs | undefined {
  if (length < 2 * SAMPLED_ROWS || keys.some(({ type }) => needsEncoding(type))) return undefined;
  const sampled = kernels.countSet(startsOfRuns(keys, SAMPLED_ROWS, arena), SAMPLED_ROWS);
  if (sampled > MOST_RUNS_PER_ROW * SAMPLED_ROWS) return undefined;
  const starts = startsOfRuns(keys, length, arena);
  return { starts, firstRows: rowsWhereSet(starts, length, arena) };
}

function startsOfRuns(keys: readonly Vector[], length: number, arena: Arena): Address {
  const starts = arena.allocateFilled(length, 0);
  bytes[starts] = 1;
  for (const key of keys) {
    if (key.encoding === 'constant') continue;
    const rows = key.encoding === 'narrow' ? key.values : key;
    if (rows.encoding === 'dictionary') kernels.markChanges(4, rows.codes, length, starts);
    else kernels.markChanges(widthOf(rows.type), rows.data, length, starts);
    if (rows.validity !== ALL_VALID) kernels.markChanges(1, rows.validity, length, starts);
  }
  return starts;
}
