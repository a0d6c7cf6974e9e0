import type { DataType } from '../../planner/types.js';
import { kernels, uint32, type Address } from '../memory/heap.js';
import type { JobTask } from '../scheduler/job-task.js';
import { BatchBuilder } from '../vector/builder.js';
import { selectBatch, slicesOf } from '../vector/select.js';
import type { Batch } from '../vector/vector.js';
import { ChunkWriter, type Chunk, type Holdings } from './chunks.js';

export interface Partitioner {
  readonly partitions: number;
  /** A 32-bit partition number for each row, in scratch memory. */
  assign(batch: Batch): Address;
}

export interface StoredRows extends Holdings {
  readonly partitions: readonly (readonly Chunk[])[];
  readonly spilledBytes: number;
}

/** Rows are gathered until each partition gets a chunk of about this size, as far as the cache and memory allow. */
const CHUNK_BYTES = 2 ** 15;
const [LEAST_STAGED_BYTES, MOST_STAGED_BYTES] = [2 ** 20, 2 ** 23];

/** Copies batches into chunks. Small batches are gathered first, and partitioned ones are dealt out many at a time. */
export class PartitionWriter {
  private readonly staged: BatchBuilder;
  private readonly stagedBytes: number;
  private readonly writer: ChunkWriter;
  private readonly partitions: Chunk[][];
  private morsel = 0;

  constructor(
    types: readonly DataType[],
    private readonly partitioner: Partitioner | undefined,
    private readonly task: JobTask,
  ) {
    this.staged = task.own(new BatchBuilder(types, task.account));
    this.writer = task.own(new ChunkWriter(task, () => task.newSpillFile()));
    this.partitions = Array.from({ length: partitioner?.partitions ?? 1 }, () => []);
    const wanted = Math.max(LEAST_STAGED_BYTES, this.partitions.length * CHUNK_BYTES);
    this.stagedBytes = Math.min(wanted, MOST_STAGED_BYTES, task.workingBytes);
  }

  write(batch: Batch, morsel: number): void {
    if (batch.length === 0) return;
    if (this.staged.length === 0) this.morsel = morsel;
    if (!this.partitioner && this.staged.length === 0 && 2 * batch.length >= this.task.settings.batchRows) {
      this.partitions[0].push(this.writer.write(batch, morsel));
      return;
    }
    this.staged.append(batch, this.task.scratch);
    // Dealing out takes 8 bytes for each row, which also bounds rows that have no columns.
    if (this.staged.byteLength + 8 * this.staged.length >= this.stagedBytes) this.flush();
  }

  flush(): void {
    if (this.staged.length === 0) return;
    const mark = this.task.scratch.mark();
    if (this.partitioner) this.deal(this.staged.batch(), this.partitioner);
    else this.partitions[0].push(this.writer.write(this.staged.batch(), this.morsel));
    this.task.scratch.release(mark);
    this.staged.clear();
  }

  finish(): StoredRows {
    this.flush();
    this.staged.free();
    return { partitions: this.partitions, spilledBytes: this.writer.spilledBytes, ...this.writer.finish() };
  }

  private deal(batch: Batch, partitioner: Partitioner): void {
    const { scratch, settings } = this.task;
    const [numbers, rows] = [scratch.allocate(4 * batch.length), scratch.allocate(4 * batch.length)];
    const ends = scratch.allocate(4 * partitioner.partitions);
    let next = numbers;
    for (const slice of this.task.recycling(slicesOf(batch, settings.batchRows))) {
      kernels.copyBytes(partitioner.assign(slice), 4 * slice.length, next);
      next += 4 * slice.length;
    }
    kernels.groupByPartition(numbers, batch.length, partitioner.partitions, ends, rows);
    let start = 0;
    this.partitions.forEach((chunks, partition) => {
      const count = uint32[ends / 4 + partition] - start;
      if (count > 0)
        chunks.push(this.writer.write(selectBatch(batch, { rows: rows + 4 * start, count }, scratch), this.morsel));
      start += count;
    });
  }
}
