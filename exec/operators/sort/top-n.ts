/** Keeps the best rows so far. Once there are enough, the last of them turns most later rows away unsorted. */
import type { TopN } from '../../../planner/physical/plan.js';
import { Arena } from '../../memory/arena.js';
import { kernels } from '../../memory/heap.js';
import type { JobTask } from '../../scheduler/job-task.js';
import { BatchBuilder } from '../../vector/builder.js';
import { copyBatch } from '../../vector/image.js';
import { rowsWhereSet } from '../../vector/masks.js';
import { selectBatch, sliceBatch, slicesOf } from '../../vector/select.js';
import type { Batch } from '../../vector/vector.js';
import { IDLE, mapBatches, typesOf, UNORDERED, type Morsels } from '../morsel.js';
import type { Cutoff } from './cutoff.js';
import { boundariesOf, locate, RowOrder, type Boundaries } from './keys.js';

/** So few rows are quickly sorted, so the threshold can follow them closely. */
const FEW_ROWS = 1024;

export function* topN(
  { keys, columns, limit, id }: TopN,
  input: Morsels,
  cutoff: Cutoff | undefined,
  task: JobTask,
): Morsels {
  const { scratch, settings } = task;
  const order = new RowOrder(keys, columns);
  const newBuilder = (): BatchBuilder => task.own(new BatchBuilder(typesOf(columns), task.account));
  let [best, spare] = [newBuilder(), newBuilder()];
  const thresholdArena = task.own(new Arena(task.account));
  let threshold: Boundaries | undefined;
  const trimmedAt = limit <= FEW_ROWS ? 1.125 * limit + 1 : 2 * limit;

  function trim(): void {
    const { rows, count } = order.sort(best.batch(), scratch);
    spare.clear();
    spare.append(selectBatch(best.batch(), { rows, count: Math.min(count, limit) }, scratch), scratch);
    task.noteMemory(id, best.byteLength);
    [best, spare] = [spare, best];
    if (best.length < limit || limit === 0) return;
    thresholdArena.release();
    const last = copyBatch(sliceBatch(best.batch(), limit - 1, 1), thresholdArena, scratch);
    threshold = boundariesOf(order.keysOf(last, thresholdArena), thresholdArena);
    cutoff?.moveTo(threshold);
  }

  function better(batch: Batch, than: Boundaries): Batch {
    const mask = scratch.allocate(batch.length);
    kernels.maskFirstPlace(locate(order.keysOf(batch, scratch), than, scratch), batch.length, mask);
    return selectBatch(batch, rowsWhereSet(mask, batch.length, scratch), scratch);
  }

  yield* mapBatches(input, (batch) => {
    best.append(threshold ? better(batch, threshold) : batch, scratch);
    if (best.length >= trimmedAt) trim();
    // Rows too wide to hold are passed on, for the full sort that follows.
    if (best.byteLength <= task.workingBytes) return IDLE;
    [best, spare] = [spare, best];
    best.clear();
    return spare.batch();
  });
  trim();
  yield { ordinal: UNORDERED, batches: () => task.recycling(slicesOf(best.batch(), settings.batchRows)) };
}
