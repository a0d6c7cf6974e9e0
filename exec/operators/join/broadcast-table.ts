/** The threads build a broadcast table together: each copies chunks to their place in the columns, and indexes them. */
import { ChunkReader, totalRows, type Chunk } from '../../exchange/chunks.js';
import type { Arena } from '../../memory/arena.js';
import { kernels, type Address } from '../../memory/heap.js';
import type { JobTask } from '../../scheduler/job-task.js';
import { VectorBuilder } from '../../vector/builder.js';
import { outOfLineBytes, writeSlots } from '../../vector/flatten.js';
import { copyBatch } from '../../vector/image.js';
import { writeValidity } from '../../vector/masks.js';
import { storageOf, widthOf } from '../../vector/storage.js';
import { ALL_VALID, flatVector, type FlatBatch, type FlatVector } from '../../vector/vector.js';
import { needsEncoding, RangeFinder } from '../keys/keys.js';
import { typesOf } from '../morsel.js';
import { TableIndexer, type JoinTable, type OpenIndexes, type TableSpec } from './table.js';

export interface StoredTable {
  readonly spec: TableSpec;
  readonly chunks: readonly Chunk[];
}

export interface OpenTable {
  readonly spec: TableSpec;
  readonly rows: FlatBatch;
  readonly indexes: OpenIndexes;
}

export interface TableFilling {
  readonly table: OpenTable;
  readonly parts: readonly { readonly chunks: readonly Chunk[]; readonly firstRow: number }[];
  /** The next part to take. */
  readonly counter: Address;
}

/** Looks the chunks over, and makes room for their rows. Nested columns, whose size is not known, are copied at once. */
export function* allocateTable({ spec, chunks }: StoredTable, task: JobTask): Generator<void, OpenTable> {
  const types = typesOf(spec.build.columns);
  const indexer = new TableIndexer(spec, task);
  const ranged = indexer.rangedKeys.map((position) =>
    position === undefined ? undefined : { position, finder: new RangeFinder(task.arena) },
  );
  const nested = types.map((type) =>
    needsEncoding(type) ? task.own(new VectorBuilder(type, task.account)) : undefined,
  );
  const hasNulls = types.map(() => false);
  for (const { columns } of task.own(new ChunkReader(types, task)).wholes(chunks)) {
    for (const key of ranged) key?.finder.add(columns[key.position]);
    columns.forEach((column, i) => {
      nested[i]?.append(column, task.scratch);
      hasNulls[i] ||= column.validity !== ALL_VALID;
    });
    yield;
  }

  const { kept } = task;
  const length = totalRows(chunks);
  const columns = types.map((type, i) => {
    const whole = nested[i]?.vector();
    if (whole) return copyBatch({ length, columns: [whole] }, kept, task.scratch).columns[0];
    return flatVector(
      type,
      length,
      kept.allocate(length * widthOf(type)),
      hasNulls[i] ? kept.allocate(length) : ALL_VALID,
    );
  });
  const indexes = indexer.allocate(
    length,
    ranged.map((key) => key?.finder.range),
    kept,
  );
  return { spec, rows: { length, columns }, indexes };
}

export function* fillTable({ table, parts, counter }: TableFilling, task: JobTask): Generator<void, void> {
  const indexer = new TableIndexer(table.spec, task);
  const reader = task.own(new ChunkReader(typesOf(table.spec.build.columns), task));
  for (const part of task.claim(counter, parts.length)) {
    let { firstRow } = parts[part];
    for (const batch of reader.wholes(parts[part].chunks)) {
      batch.columns.forEach((column, i) => copyInto(table.rows.columns[i], firstRow, column, task.kept));
      indexer.insert(table.indexes, batch, firstRow);
      firstRow += batch.length;
      yield;
    }
  }
}

function copyInto(whole: FlatVector, firstRow: number, part: FlatVector, strings: Arena): void {
  if (needsEncoding(whole.type)) return;
  const slots = whole.data + firstRow * widthOf(whole.type);
  writeSlots(part, slots);
  if (whole.validity !== ALL_VALID) writeValidity(part.validity, part.length, whole.validity + firstRow);
  const stringBytes = storageOf(whole.type) === 'view' ? outOfLineBytes(part) : 0;
  if (stringBytes > 0) kernels.rehomeViews(slots, part.length, strings.allocate(stringBytes));
}

/** All three steps as one task, for a table too small to share the work of. */
export function* buildTable(
  stored: StoredTable & Pick<TableFilling, 'counter'>,
  task: JobTask,
): Generator<void, JoinTable> {
  const table = yield* allocateTable(stored, task);
  yield* fillTable({ table, parts: [{ chunks: stored.chunks, firstRow: 0 }], counter: stored.counter }, task);
  return yield* finishTable(table, task);
}

export function* finishTable({ spec, rows, indexes }: OpenTable, task: JobTask): Generator<void, JoinTable> {
  yield;
  return new TableIndexer(spec, task).finish(indexes, rows, task.kept);
}
