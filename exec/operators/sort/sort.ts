import type { Column } from '../../../planner/logical/expression.js';
import type { ColumnOrder, Sort } from '../../../planner/physical/plan.js';
import { ChunkReader, totalBytes, totalRows } from '../../exchange/chunks.js';
import { PartitionWriter } from '../../exchange/partition-writer.js';
import { rangePartitioner, sampleBoundaries } from '../../exchange/partitioners.js';
import type { JobTask } from '../../scheduler/job-task.js';
import { BatchBuilder } from '../../vector/builder.js';
import { selectBatch, slicesOf } from '../../vector/select.js';
import type { Batch } from '../../vector/vector.js';
import { eachMorsel, IDLE, idling, typesOf, type Morsels } from '../morsel.js';
import { RowOrder } from './keys.js';

export function sort({ keys, columns, id }: Sort, input: Morsels, task: JobTask): Morsels {
  const sorter = new Sorter(keys, columns, task);
  return eachMorsel(input, function* (morsel) {
    yield* sorter.sorted(morsel.batches());
    task.noteMemory(id, sorter.peakBytes);
  });
}

/** Sorts any number of rows. Those that do not fit memory are cut into ranges of keys, and each range is sorted. */
export class Sorter {
  peakBytes = 0;
  private readonly rows: BatchBuilder;
  private readonly order: RowOrder;

  constructor(
    private readonly keys: readonly ColumnOrder[],
    private readonly columns: readonly Column[],
    private readonly task: JobTask,
  ) {
    this.rows = task.own(new BatchBuilder(typesOf(columns), task.account));
    this.order = new RowOrder(keys, columns);
  }

  *sorted(batches: Iterable<Batch>): Iterable<Batch> {
    const { rows, task } = this;
    let overflow: PartitionWriter | undefined;
    rows.clear();
    for (const batch of batches) {
      if (!overflow && !task.canSortAtOnce(rows.length, rows.byteLength)) {
        overflow = new PartitionWriter(typesOf(this.columns), undefined, task);
        for (const held of slicesOf(rows.batch(), task.settings.batchRows)) overflow.write(held, 0);
      }
      if (overflow) overflow.write(batch, 0);
      else rows.append(batch, task.scratch);
      yield IDLE;
    }
    this.peakBytes = Math.max(this.peakBytes, rows.byteLength);
    yield* overflow ? this.sortedInRanges(overflow) : this.sortedInMemory();
  }

  private *sortedInMemory(): Iterable<Batch> {
    const { scratch, settings } = this.task;
    const batch = this.rows.batch();
    const mark = scratch.mark();
    const sorted = selectBatch(batch, this.order.sort(batch, scratch), scratch);
    yield* this.task.recycling(slicesOf(sorted, settings.batchRows));
    scratch.release(mark);
  }

  private *sortedInRanges(overflow: PartitionWriter): Iterable<Batch> {
    const { keys, columns, task } = this;
    const unsorted = overflow.finish();
    const [chunks] = unsorted.partitions;
    const ranges = Math.min(256, Math.ceil(2 * task.loadOf(totalRows(chunks), totalBytes(chunks))));
    const boundaries = yield* idling(sampleBoundaries({ columns, keys, chunks, ranges }, task));
    const writer = new PartitionWriter(typesOf(columns), rangePartitioner(columns, keys, boundaries, task), task);
    const reader = task.own(new ChunkReader(typesOf(columns), task));
    for (const batch of reader.batches(chunks)) {
      writer.write(batch, 0);
      yield IDLE;
    }
    task.discard(unsorted);
    const stored = writer.finish();
    for (const [i, range] of stored.partitions.entries()) {
      yield* i % 2 === 1 ? reader.batches(range) : this.sorted(reader.batches(range));
    }
    reader.free();
    task.discard(stored);
  }
}
