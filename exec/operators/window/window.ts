import type { Window } from '../../../planner/physical/plan.js';
import type { JobTask } from '../../scheduler/job-task.js';
import { BatchBuilder } from '../../vector/builder.js';
import { slicesOf } from '../../vector/select.js';
import type { Batch } from '../../vector/vector.js';
import { eachMorsel, IDLE, typesOf, type Morsels } from '../morsel.js';
import { computeWindowFunction } from './functions.js';
import { SortedRows, WindowExpressions } from './sorted-rows.js';

export function window(operator: Window, input: Morsels, task: JobTask): Morsels {
  const { scratch, settings } = task;
  const held = task.own(new BatchBuilder(typesOf(operator.input.columns), task.account));
  const expressions = new WindowExpressions(operator, task);

  function* results(): Iterable<Batch> {
    if (held.length === 0) return;
    task.noteMemory(operator.id, held.byteLength);
    const mark = scratch.mark();
    const rows = new SortedRows(operator, held.batch(), expressions, task);
    const columns = [...rows.batch.columns];
    for (const item of operator.functions) {
      yield IDLE;
      columns.push(computeWindowFunction(item, rows));
    }
    yield* task.recycling(slicesOf({ length: rows.length, columns }, settings.batchRows));
    scratch.release(mark);
    held.clear();
  }

  return eachMorsel(input, function* (morsel) {
    for (const batch of morsel.batches()) {
      held.append(batch, scratch);
      yield IDLE;
    }
    yield* results();
  });
}
