import type { AggregateCall, Expression } from '../../../planner/logical/expression.js';
import { isMergeable } from '../../../planner/physical/accumulators.js';
import type { Accumulator, ColumnOrder, Window } from '../../../planner/physical/plan.js';
import { kernels, type Address } from '../../memory/heap.js';
import { rowsWhereSet } from '../../vector/masks.js';
import { selectBatch } from '../../vector/select.js';
import {
  ALL_VALID,
  dictionaryVector,
  type Batch,
  type DictionaryVector,
  type FlatVector,
} from '../../vector/vector.js';
import { ASCENDING, Ordering, RowOrder } from '../sort/keys.js';
import { slideOver } from './frame-aggregates.js';
import { foldInputOf, FrameFold } from './frame-fold.js';
import { PlacedRows, type Edge } from './placed-rows.js';
import type { Spans, Steps, WindowContext } from './rows.js';

export function partitionOrderOf({ partitionBy }: Window): ColumnOrder[] {
  return partitionBy.map((expression) => ({ expression, ...ASCENDING }));
}

function spansOf(starts: Address, count: number, { task: { scratch } }: WindowContext): Spans {
  const spans = { firsts: scratch.allocate(4 * count), ends: scratch.allocate(4 * count), count };
  kernels.spansOfRuns(starts, count, spans.firsts, spans.ends);
  return spans;
}

/** Whole partitions, sorted in memory. */
export class SortedRows extends PlacedRows {
  readonly partitions: Spans;
  private readonly peerStarts: Address;
  private peerSpans: Spans | undefined;

  constructor(rows: Batch, context: WindowContext) {
    const { window, task } = context;
    const ordering = new Ordering(rows.length, task.scratch);
    const refine = (keys: readonly ColumnOrder[]): Address =>
      ordering.refine(new RowOrder(keys, window.input.columns).keysOf(rows, task.scratch)).starts;
    const partitions = spansOf(refine(partitionOrderOf(window)), rows.length, context);
    const peerStarts = refine(window.orderBy);
    super(selectBatch(rows, ordering.order, task.scratch), 0, context);
    this.partitions = partitions;
    this.peerStarts = peerStarts;
  }

  *peers(): Steps<Spans> {
    yield;
    return (this.peerSpans ??= spansOf(this.peerStarts, this.length, this.context));
  }

  *denseRanks(): Steps<Address> {
    const out = this.allocate(4);
    kernels.denseRanks(0, (yield* this.peers()).firsts, this.partitions.firsts, this.length, 0, out);
    return out;
  }

  *nthOf(call: AggregateCall, { firsts, ends }: Spans, n: number): Steps<DictionaryVector> {
    const { length } = this;
    const values = this.valuesOf(call.args[0]);
    yield;
    let [before, present] = [0, 0];
    if (call.ignoreNulls && values.validity !== ALL_VALID) {
      before = this.allocate(4);
      kernels.countBefore(values.validity, length, before);
      present = rowsWhereSet(values.validity, length, this.task.scratch).rows;
    }
    const [picks, found] = [this.allocate(4), this.allocate(1)];
    kernels.pickInFrames(firsts, ends, length, n, before, present, picks, found);
    return dictionaryVector(values, { rows: picks, count: length }, { validity: found });
  }

  *accumulate(accumulator: Accumulator, frames: Spans): Steps<FlatVector> {
    if (isMergeable(accumulator)) return slideOver(accumulator, frames, this);
    const input = foldInputOf(accumulator, this);
    const fold = new FrameFold(accumulator, () => input, this.task);
    const results = yield* fold.over(frames);
    fold.free();
    return results;
  }

  protected *seek(bound: Expression, edge: Edge): Steps<Address> {
    const { firsts, ends } = this.partitions;
    const [keys, bounds, out] = [this.sortKeys(), this.sortKeys([bound]), this.allocate(4)];
    yield;
    kernels.seekPositions(keys.address, bounds.address, keys.count, firsts, ends, this.length, edge === 'ends', out);
    return out;
  }
}
