import { isTrue, type Column } from '../../../planner/logical/expression.js';
import { idsOf, positionsOf, type Lookup } from '../../../planner/physical/plan.js';
import { compilePredicate } from '../../expression/compile.js';
import { kernels, type Address } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import { bothValid, validityOf } from '../../vector/masks.js';
import { ALL_VALID, type Batch, type FlatVector, type Selection, type Vector } from '../../vector/vector.js';
import { keyOf } from '../keys/keys.js';

/** What one lookup reads from a batch of one side. */
export interface LookupInput {
  readonly length: number;
  readonly keys: readonly FlatVector[];
  readonly bounds: readonly Vector[];
  /** A mask of the rows that can have a partner, or ALL_VALID. */
  readonly eligible: Address;
}

export class LookupColumns {
  readonly keyPositions: readonly number[];
  private readonly boundPositions: readonly number[];
  private readonly filter: ((batch: Batch) => Selection) | undefined;

  constructor(
    private readonly lookup: Lookup,
    side: 'probe' | 'build',
    columns: readonly Column[],
    private readonly task: Task,
  ) {
    this.keyPositions = positionsOf(
      lookup.keys.map((key) => key[side]),
      columns,
    );
    this.boundPositions = positionsOf(
      lookup.bounds.map((bound) => bound[side]),
      columns,
    );
    const filter = side === 'probe' ? lookup.probeFilter : lookup.buildFilter;
    this.filter = isTrue(filter) ? undefined : compilePredicate(filter, idsOf(columns), task);
  }

  read(batch: Batch): LookupInput {
    const { scratch } = this.task;
    const { length, columns } = batch;
    const keys = this.keyPositions.map((position) => keyOf(columns[position], scratch));
    const bounds = this.boundPositions.map((position) => columns[position]);
    let eligible = ALL_VALID;
    if (this.filter) {
      const { rows, count } = this.filter(batch);
      eligible = scratch.allocateFilled(length, 0);
      kernels.setRows(rows, count, eligible);
    }
    for (const vector of [...keys.filter((_, i) => !this.lookup.keys[i].nullSafe), ...bounds]) {
      eligible = bothValid(eligible, validityOf(vector, scratch), length, scratch);
    }
    return { length, keys, bounds, eligible };
  }
}
