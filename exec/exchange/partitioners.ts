import { positionsOf, type ColumnOrder } from '../../planner/physical/plan.js';
import type { Column } from '../../planner/logical/expression.js';
import { kernels } from '../memory/heap.js';
import { hashKeys, keyOf } from '../operators/keys/keys.js';
import { boundariesOf, locate, RowOrder } from '../operators/sort/keys.js';
import type { Task } from '../task.js';
import { BatchBuilder } from '../vector/builder.js';
import { selectBatch } from '../vector/select.js';
import { vectorOf } from '../vector/values.js';
import type { Batch, Selection } from '../vector/vector.js';
import { INT } from '../../planner/types.js';
import { ChunkReader, totalRows, type Chunk } from './chunks.js';
import { exportBatch, importBatch } from '../vector/image.js';
import type { Partitioner } from './partition-writer.js';

const SAMPLES_PER_PARTITION = 32;
const CHUNKS_PER_PARTITION = 4;

interface HashDistribution {
  readonly keys: readonly Column[];
  readonly partitions: number;
  /** Rows of one partition need another seed to be told apart again. */
  readonly seed?: number;
}

export function hashPartitioner(
  columns: readonly Column[],
  { keys, partitions, seed = 0 }: HashDistribution,
  { scratch }: Task,
): Partitioner {
  const positions = positionsOf(keys, columns);
  return {
    partitions,
    assign({ columns: vectors, length }) {
      const hashes = hashKeys(
        positions.map((position) => keyOf(vectors[position], scratch)),
        length,
        scratch,
      );
      kernels.partitionHashes(hashes, length, partitions, seed);
      return hashes;
    },
  };
}

export interface RangeSample {
  readonly columns: readonly Column[];
  readonly keys: readonly ColumnOrder[];
  readonly chunks: readonly Chunk[];
  readonly ranges: number;
}

/**
 * Even partitions lie between boundaries, and odd ones hold the rows that equal a boundary. A key too common to fit
 * memory thus gets a partition that needs no sorting.
 */
export function rangePartitioner(
  columns: readonly Column[],
  keys: readonly ColumnOrder[],
  boundaries: Uint8Array,
  task: Task,
): Partitioner {
  const order = new RowOrder(keys, columns);
  const rows = importBatch(
    boundaries,
    columns.map(({ type }) => type),
    task.arena,
  );
  const among = boundariesOf(order.keysOf(rows, task.arena), task.arena);
  return {
    partitions: 2 * rows.length + 1,
    assign: (batch) => locate(order.keysOf(batch, task.scratch), among, task.scratch),
  };
}

/** Rows that cut the chunks into about `ranges` equal parts, exported from the heap. */
export function* sampleBoundaries(
  { columns, keys, chunks, ranges }: RangeSample,
  task: Task,
): Generator<void, Uint8Array> {
  const types = columns.map(({ type }) => type);
  const [reader, sample] = [task.own(new ChunkReader(types, task)), task.own(new BatchBuilder(types, task.account))];
  const spread = (count: number, among: number): number[] =>
    Array.from({ length: count }, (_, i) => Math.floor(((i + 0.5) * among) / count));
  const pick = (batch: Batch, rows: readonly number[]): Batch =>
    selectBatch(batch, selectionOf(rows, task), task.scratch);

  const visited = spread(Math.min(chunks.length, ranges * CHUNKS_PER_PARTITION), chunks.length).map((i) => chunks[i]);
  const rate = Math.min(1, (ranges * SAMPLES_PER_PARTITION) / totalRows(visited));
  for (const batch of reader.wholes(visited)) {
    sample.append(pick(batch, spread(Math.ceil(batch.length * rate), batch.length)), task.scratch);
    yield;
  }
  const sorted = selectBatch(
    sample.batch(),
    new RowOrder(keys, columns).sort(sample.batch(), task.scratch),
    task.scratch,
  );
  const cuts = Array.from({ length: ranges - 1 }, (_, i) => Math.floor(((i + 1) * sorted.length) / ranges));
  const boundaries = exportBatch(pick(sorted, cuts), task.scratch);
  sample.free();
  return boundaries;
}

function selectionOf(rows: readonly number[], { scratch }: Task): Selection {
  return { rows: vectorOf(INT, rows, scratch).data, count: rows.length };
}
