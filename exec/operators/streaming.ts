/** The operators that need only the batch in hand. */
import { idsOf, type Expand, type Filter, type Limit, type Project } from '../../planner/physical/plan.js';
import { compilePredicate, compileProjection } from '../expression/compile.js';
import { int32, type Address } from '../memory/heap.js';
import type { Task } from '../task.js';
import { selectBatch, sliceBatch } from '../vector/select.js';
import type { Batch, Selection } from '../vector/vector.js';
import { flatMapBatches, IDLE, mapBatches, type Morsels } from './morsel.js';

export function project({ expressions, input }: Project, morsels: Morsels, task: Task): Morsels {
  return mapBatches(morsels, compileProjection(expressions, idsOf(input.columns), task));
}

export function filter({ condition, columns }: Filter, morsels: Morsels, task: Task): Morsels {
  const test = compilePredicate(condition, idsOf(columns), task);
  return mapBatches(morsels, (batch) => keepRows(batch, test(batch), task));
}

/** The selected rows, which must ascend. */
export function keepRows(batch: Batch, selection: Selection, { scratch }: Task): Batch {
  if (selection.count === batch.length) return batch;
  return selection.count === 0 ? IDLE : selectBatch(batch, selection, scratch);
}

export function expand({ projections, input }: Expand, morsels: Morsels, task: Task): Morsels {
  const layout = idsOf(input.columns);
  const compiled = projections.map((projection) => compileProjection(projection, layout, task));
  function* copiesOf(batch: Batch): Iterable<Batch> {
    for (const projection of compiled) yield projection(batch);
  }
  return flatMapBatches(morsels, (batch) => task.recycling(copiesOf(batch)));
}

/**
 * `given` counts the rows of all tasks. Morsels are taken in order, so once it reaches the limit, those not yet taken
 * cannot hold any of the first rows.
 */
export function* limit({ limit: most, offset }: Limit, morsels: Morsels, given: Address): Morsels {
  let seen = 0;
  function* firstRows(batches: Iterable<Batch>): Iterable<Batch> {
    for (const batch of batches) {
      const start = Math.min(Math.max(0, offset - seen), batch.length);
      const end = Math.min(batch.length, offset + most - seen);
      seen += batch.length;
      if (most < 2 ** 30) Atomics.add(int32, given / 4, end - start);
      yield sliceBatch(batch, start, end - start);
      if (seen >= offset + most) return;
    }
  }
  if (most === 0) return;
  for (const morsel of morsels) {
    yield { ...morsel, batches: () => firstRows(morsel.batches()) };
    if (seen >= offset + most || Atomics.load(int32, given / 4) >= most) return;
  }
}
