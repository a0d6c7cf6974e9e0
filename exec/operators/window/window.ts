/**
 * A morsel that fits memory is sorted and computed whole. A larger one goes through the sorter, and is computed in
 * pieces of whole partitions. The partition that overflows a piece, which may be of any size, is computed by pages.
 */
import type { Window } from '../../../planner/physical/plan.js';
import { kernels } from '../../memory/heap.js';
import type { JobTask } from '../../scheduler/job-task.js';
import { BatchBuilder } from '../../vector/builder.js';
import { sliceBatch, slicesOf } from '../../vector/select.js';
import type { Batch } from '../../vector/vector.js';
import { eachMorsel, IDLE, idling, typesOf, type Morsels } from '../morsel.js';
import { RowOrder } from '../sort/keys.js';
import { Sorter } from '../sort/sort.js';
import { WindowFunction } from './functions.js';
import { pageRowsOf } from './page-rows.js';
import { Pages } from './pages.js';
import type { PlacedRows } from './placed-rows.js';
import { WindowContext } from './rows.js';
import { partitionOrderOf, SortedRows } from './sorted-rows.js';

export function window(operator: Window, input: Morsels, task: JobTask): Morsels {
  const windowing = new Windowing(operator, task);
  return eachMorsel(input, (morsel) => windowing.over(morsel.batches()));
}

class Windowing {
  private readonly context: WindowContext;
  private readonly functions: readonly WindowFunction[];
  private readonly partitionOrder: RowOrder;
  private readonly held: BatchBuilder;
  /** A row of the partition that is being paged. */
  private readonly specimen: BatchBuilder;
  private sorter: Sorter | undefined;

  constructor(
    private readonly operator: Window,
    private readonly task: JobTask,
  ) {
    const { columns } = operator.input;
    this.context = new WindowContext(operator, task);
    this.functions = operator.functions.map((item) => new WindowFunction(item));
    this.partitionOrder = new RowOrder(partitionOrderOf(operator), columns);
    this.held = task.own(new BatchBuilder(typesOf(columns), task.account));
    this.specimen = task.own(new BatchBuilder(typesOf(columns), task.account));
  }

  *over(batches: Iterable<Batch>): Iterable<Batch> {
    const source = batches[Symbol.iterator]();
    try {
      for (let next = source.next(); !next.done; next = source.next()) {
        this.held.append(next.value, this.task.scratch);
        if (this.isFull) return yield* this.inPieces(this.sorted(this.heldAndRest(source)));
        yield IDLE;
      }
      yield* this.computeWhole(this.held.batch());
      this.held.clear();
    } finally {
      source.return?.();
    }
  }

  private get isFull(): boolean {
    return !this.task.canSortAtOnce(this.held.length, this.context.weightOf(this.held));
  }

  /** Empties `held` before it gives any rows, so that they can be held again. */
  private *heldAndRest(rest: Iterator<Batch>): Iterable<Batch> {
    const { held, task } = this;
    const copy = task.own(new BatchBuilder(typesOf(this.operator.input.columns), task.account));
    copy.append(held.batch(), task.scratch);
    held.free();
    yield* task.recycling(slicesOf(copy.batch(), task.settings.batchRows));
    copy.free();
    yield* { [Symbol.iterator]: () => rest };
  }

  private sorted(batches: Iterable<Batch>): Iterable<Batch> {
    const { operator, task } = this;
    const keys = [...partitionOrderOf(operator), ...operator.orderBy];
    task.note(operator.id, 'The rows were too many to compute at once, and were computed in pieces.');
    return keys.length === 0
      ? batches
      : (this.sorter ??= new Sorter(keys, operator.input.columns, task)).sorted(batches);
  }

  private *inPieces(sorted: Iterable<Batch>): Iterable<Batch> {
    const { held, task } = this;
    let pages: Pages | undefined;
    for (const batch of sorted) {
      const paged = pages && batch.length > 0 ? this.specimenSpanIn(batch).end : 0;
      pages?.append(sliceBatch(batch, 0, paged));
      yield IDLE;
      if (paged === batch.length) continue;
      if (pages) yield* this.computePaged(pages);
      held.append(sliceBatch(batch, paged, batch.length - paged), task.scratch);
      pages = this.isFull ? yield* this.makeRoom() : undefined;
    }
    yield* pages ? this.computePaged(pages) : this.computeWhole(held.batch());
    held.clear();
  }

  /** Computes the whole partitions that are held, and moves the last, which may go on, into pages. */
  private *makeRoom(): Generator<Batch, Pages> {
    const rows = this.held.batch();
    this.specimen.clear();
    this.specimen.append(sliceBatch(rows, rows.length - 1, 1), this.task.scratch);
    const { first } = this.specimenSpanIn(rows);
    yield* this.computeWhole(sliceBatch(rows, 0, first));
    const pages = new Pages(this.context);
    pages.append(sliceBatch(rows, first, rows.length - first));
    this.held.clear();
    return pages;
  }

  /** Where the specimen's partition lies among sorted rows. */
  private specimenSpanIn(rows: Batch): { first: number; end: number } {
    const { scratch } = this.task;
    const mark = scratch.mark();
    const keys = this.partitionOrder.keysOf(rows, scratch);
    const { address } = this.partitionOrder.keysOf(this.specimen.batch(), scratch);
    const [first, end] = [false, true].map((past) =>
      kernels.seekRow(keys.address, keys.rows, address, keys.count, past),
    );
    scratch.release(mark);
    return { first, end };
  }

  private *computeWhole(rows: Batch): Iterable<Batch> {
    if (rows.length === 0) return;
    const { scratch } = this.task;
    this.task.noteMemory(this.operator.id, this.held.byteLength);
    const mark = scratch.mark();
    yield* this.compute(new SortedRows(rows, this.context));
    scratch.release(mark);
  }

  private *computePaged(pages: Pages): Iterable<Batch> {
    pages.finish();
    for (const rows of this.task.recycling(pageRowsOf(pages))) yield* this.compute(rows);
    pages.free();
  }

  private *compute(rows: PlacedRows): Iterable<Batch> {
    const columns = [...rows.batch.columns];
    for (const windowFunction of this.functions) {
      yield IDLE;
      columns.push(yield* idling(windowFunction.compute(rows)));
    }
    yield* this.task.recycling(slicesOf({ length: rows.length, columns }, this.task.settings.batchRows));
  }
}
