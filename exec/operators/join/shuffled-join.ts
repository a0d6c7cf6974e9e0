/**
 * Joins each morsel with the build rows of the same partitions. If those do not fit memory, as when they all have one
 * key, they are taken a tableful at a time, and the morsel is read once for each.
 */
import { isLess } from '../../../planner/physical/join/ranges.js';
import type { Join, Slice } from '../../../planner/physical/plan.js';
import { ChunkReader, totalBytes, totalRows, type Chunk } from '../../exchange/chunks.js';
import { Arena } from '../../memory/arena.js';
import { Growable } from '../../memory/growable.js';
import { int32, kernels, type Address } from '../../memory/heap.js';
import type { JobTask } from '../../scheduler/job-task.js';
import { BatchBuilder } from '../../vector/builder.js';
import type { Batch } from '../../vector/vector.js';
import { eachMorsel, IDLE, typesOf, type Morsel, type Morsels } from '../morsel.js';
import { Sorter } from '../sort/sort.js';
import { Prober } from './prober.js';
import { TableIndexer, type JoinTable } from './table.js';

export interface ShuffleBinding {
  readonly kind: 'shuffle';
  readonly partitions: readonly (readonly Chunk[])[];
  /** A mask of the build rows that have a partner, partition after partition. */
  readonly marks: Address;
  /** For each partition, a word that counts the parts of it that have been probed. */
  readonly partsDone: Address;
}

export function shuffledJoin(join: Join, probe: Morsels, binding: ShuffleBinding, task: JobTask): Morsels {
  const joiner = new PartitionJoiner(join, binding, task);
  return eachMorsel(probe, (morsel) => joiner.joined(morsel, morsel.slice!));
}

class PartitionJoiner {
  private readonly prober: Prober;
  private readonly indexer: TableIndexer;
  private readonly reader: ChunkReader;
  private readonly rows: BatchBuilder;
  private readonly indexes: Arena;
  private readonly probeMarks: Growable;
  private readonly firstRows: number[] = [0];

  constructor(
    private readonly join: Join,
    private readonly binding: ShuffleBinding,
    private readonly task: JobTask,
  ) {
    const types = typesOf(join.build.columns);
    this.prober = new Prober(join, task);
    this.indexer = new TableIndexer(join, task);
    this.reader = task.own(new ChunkReader(types, task));
    this.rows = task.own(new BatchBuilder(types, task.account));
    this.indexes = task.own(new Arena(task.account));
    this.probeMarks = task.own(new Growable(task.account));
    for (const chunks of binding.partitions) this.firstRows.push(this.firstRows.at(-1)! + totalRows(chunks));
  }

  *joined(morsel: Morsel, { first, end, parts }: Slice): Iterable<Batch> {
    const { prober, reader, binding } = this;
    const chunks = binding.partitions.slice(first, end).flat();
    const marks = binding.marks + this.firstRows[first];
    this.rows.clear();
    // Only stored rows can be read again. The planner lets others stream in only where it expects the table to fit.
    if (totalBytes(chunks) > this.task.workingBytes && this.join.probe.kind === 'exchange') {
      yield* this.joinedInPasses(morsel, chunks, marks);
    } else {
      for (const batch of reader.wholes(chunks)) this.rows.append(batch, this.task.scratch);
      const table = this.table();
      for (const batch of morsel.batches()) yield* batch.length > 0 ? prober.joinBatch(batch, table, marks) : [IDLE];
    }
    const isLast = Atomics.add(int32, binding.partsDone / 4 + first, 1) === parts - 1;
    if (isLast && prober.output.buildRows !== 'none') yield* prober.buildRows(reader.batches(chunks), marks);
  }

  private table(): JoinTable {
    this.indexes.release();
    const table = this.indexer.tableOf(this.rows.batch(), this.indexes);
    this.task.noteMemory(this.join.id, this.rows.byteLength + this.indexes.heldBytes);
    return table;
  }

  private *joinedInPasses(morsel: Morsel, chunks: readonly Chunk[], buildMarks: Address): Iterable<Batch> {
    const { rows, task } = this;
    task.note(this.join.id, 'A partition did not fit memory, and was joined in several passes.');
    let rowsLeft = totalRows(chunks);
    let isFirst = true;
    for (const batch of this.nearestFirst(this.reader.batches(chunks))) {
      rows.append(batch, task.scratch);
      rowsLeft -= batch.length;
      yield IDLE;
      if (rows.length === 0 || (rowsLeft > 0 && rows.byteLength + 12 * rows.length < task.workingBytes)) continue;
      yield* this.pass(morsel, buildMarks, { isFirst, isLast: rowsLeft === 0 });
      buildMarks += rows.length;
      isFirst = false;
      rows.clear();
    }
  }

  /** An ASOF row keeps the first partner that it finds, so earlier passes must hold the nearer ones. */
  private nearestFirst(batches: Iterable<Batch>): Iterable<Batch> {
    if (!this.join.nearest) return batches;
    const [{ build, operator }] = this.join.lookups[0].bounds;
    const key = { expression: build, descending: isLess(operator), nullsFirst: false };
    return new Sorter([key], this.join.build.columns, this.task).sorted(batches);
  }

  private *pass(
    morsel: Morsel,
    buildMarks: Address,
    { isFirst, isLast }: { isFirst: boolean; isLast: boolean },
  ): Iterable<Batch> {
    const table = this.table();
    let used = 0;
    for (const batch of morsel.batches()) {
      const settled = this.probeMarks.reserve(used + 2 * batch.length) + used;
      if (isFirst) kernels.fillBytes(settled, 2 * batch.length, 0);
      const marks = { settled, matched: settled + batch.length };
      yield* this.prober.pairs(batch, table, marks, buildMarks);
      yield isLast ? this.prober.probeRows(batch, marks) : IDLE;
      used += 2 * batch.length;
    }
  }
}
