/**
 * Operators are generators. Each turns a stream of morsels into another, and each morsel is a stream of batches, so a
 * pipeline stops wherever its consumer does and resumes from there.
 */
import type { Column } from '../../planner/logical/expression.js';
import type { Slice } from '../../planner/physical/plan.js';
import type { DataType } from '../../planner/types.js';
import type { Batch } from '../vector/vector.js';

/** The unit of work that one thread takes: a row group, a range of bytes, a partition. */
export interface Morsel {
  /** Its place in the order of the stage's rows, or UNORDERED. */
  readonly ordinal: number;
  /** The partitions that it holds, if it comes from a shuffle. */
  readonly slice?: Slice;
  /** A morsel that comes straight from an exchange can be read again. */
  batches(): Iterable<Batch>;
}

export type Morsels = Iterable<Morsel>;

/** For rows that an operator gives once its input has ended. */
export const UNORDERED = Infinity;

/**
 * What an operator gives when it has worked and has no rows yet, so that its task can look for a cancel and let others
 * run. An empty batch need have no columns, and every operator passes it on.
 */
export const IDLE: Batch = { length: 0, columns: [] };

/** Transforms the batches of each morsel. */
export function* eachMorsel(input: Morsels, transform: (morsel: Morsel) => Iterable<Batch>): Morsels {
  for (const morsel of input) yield { ordinal: morsel.ordinal, slice: morsel.slice, batches: () => transform(morsel) };
}

export function mapBatches(input: Morsels, map: (batch: Batch) => Batch): Morsels {
  return eachMorsel(input, (morsel) => mapped(morsel, map));
}

// V8 makes a prototype for each closure of a generator function, which is slow. So common ones stand at the top level.
function* mapped(morsel: Morsel, map: (batch: Batch) => Batch): Iterable<Batch> {
  for (const batch of morsel.batches()) yield batch.length === 0 ? batch : map(batch);
}

export function flatMapBatches(input: Morsels, map: (batch: Batch) => Iterable<Batch>): Morsels {
  return eachMorsel(input, (morsel) => flatMapped(morsel, map));
}

function* flatMapped(morsel: Morsel, map: (batch: Batch) => Iterable<Batch>): Iterable<Batch> {
  for (const batch of morsel.batches()) {
    if (batch.length === 0) yield batch;
    else yield* map(batch);
  }
}

/** Runs work that gives no rows inside a stream of batches. */
export function* idling<T>(work: Generator<void, T>): Generator<Batch, T> {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
    yield IDLE;
  }
}

export function typesOf(columns: readonly Column[]): DataType[] {
  return columns.map((column) => column.type);
}
