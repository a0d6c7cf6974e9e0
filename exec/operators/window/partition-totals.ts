/** An aggregate whose frame is the whole partition is computed as GROUP BY would, with a group for each partition. */
import type { AggregateCall } from '../../../planner/logical/expression.js';
import { accumulationOf } from '../../../planner/physical/accumulators.js';
import { idsOf, type AggregateResult } from '../../../planner/physical/plan.js';
import { kernels, uint32 } from '../../memory/heap.js';
import { flatten, gatherFlat } from '../../vector/flatten.js';
import { sliceBatch } from '../../vector/select.js';
import type { FlatVector } from '../../vector/vector.js';
import { Accumulating } from '../aggregate/accumulate.js';
import { finishResult } from '../aggregate/finish.js';
import { IDLE } from '../morsel.js';
import type { Rows, Spans, Steps, WindowContext } from './rows.js';

export class PartitionTotals {
  private readonly accumulators: readonly Accumulating[];
  private readonly finish: AggregateResult['finish'];

  /** The call's results must lie wholly in their slots, since the states are cleared. */
  constructor(
    private readonly call: AggregateCall,
    { window, task }: WindowContext,
  ) {
    const { accumulators, results } = accumulationOf([call]);
    const layout = idsOf(window.input.columns);
    this.accumulators = accumulators.map((accumulator) => new Accumulating(accumulator, layout, task));
    this.finish = results[0].finish;
  }

  *over(rows: Rows, partitions: Spans): Steps<FlatVector> {
    const { length, task } = rows;
    const { scratch, settings } = task;
    // Partitions are numbered from 1, so group 0 stays empty.
    const groups = rows.allocate(4);
    kernels.denseRanks(0, partitions.firsts, scratch.allocateFilled(4 * length, 0), length, 0, groups);
    const countUpTo = (end: number): number => uint32[groups / 4 + end - 1] + 1;

    for (const accumulator of this.accumulators) accumulator.add(IDLE, groups, 1);
    for (let start = 0; start < length; start += settings.batchRows) {
      const [end, mark] = [Math.min(length, start + settings.batchRows), scratch.mark()];
      const slice = sliceBatch(rows.batch, start, end - start);
      for (const accumulator of this.accumulators) accumulator.add(slice, groups + 4 * start, countUpTo(end));
      scratch.release(mark);
      yield;
    }
    const states = this.accumulators.map(({ states }) => states.read(0, countUpTo(length)));
    const totals = flatten(finishResult(this.finish, states, this.call.type, task), scratch);
    const results = gatherFlat(totals, { rows: groups, count: length }, scratch);
    for (const accumulator of this.accumulators) accumulator.clear();
    return results;
  }
}
