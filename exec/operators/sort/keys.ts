/** Ordering rows by sort keys. */
import type { Column } from '../../../planner/logical/expression.js';
import { positionsOf, type ColumnOrder } from '../../../planner/physical/plan.js';
import type { Arena } from '../../memory/arena.js';
import { bytes, kernels, uint32, type Address } from '../../memory/heap.js';
import { flatten } from '../../vector/flatten.js';
import { rowRange } from '../../vector/select.js';
import { storageCodeOf } from '../../vector/storage.js';
import type { Batch, FlatVector, Selection, Vector } from '../../vector/vector.js';
import { encodeNested } from '../keys/encode.js';
import { needsEncoding } from '../keys/keys.js';

/** As in compare.lib.ts. */
const KEY_BYTES = 20;
const RADIX_COUNTS_BYTES = 2 ** 17;

export interface Direction {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export const ASCENDING: Direction = { descending: false, nullsFirst: true };

/** Key vectors with their directions, described in the heap for kernels. */
export interface SortKeys {
  readonly address: Address;
  readonly count: number;
  readonly rows: number;
}

export function comparable(vector: Vector, arena: Arena): FlatVector {
  return needsEncoding(vector.type) ? encodeNested(vector, arena) : flatten(vector, arena);
}

export function describeKeys(
  vectors: readonly Vector[],
  directions: readonly Direction[],
  rows: number,
  arena: Arena,
): SortKeys {
  const address = arena.allocate(KEY_BYTES * vectors.length);
  vectors.forEach((vector, i) => {
    const { type, data, validity } = comparable(vector, arena);
    const { descending, nullsFirst } = directions[i];
    uint32.set(
      [storageCodeOf(type), data, validity, Number(descending), Number(nullsFirst)],
      (address + i * KEY_BYTES) / 4,
    );
  });
  return { address, count: vectors.length, rows };
}

/** A stable sort of row numbers that can be refined by more keys, and knows which rows are still tied. */
export class Ordering {
  readonly order: Selection;
  /** A mask of the positions where a run of equal rows starts. */
  readonly starts: Address;

  constructor(
    rows: number,
    private readonly arena: Arena,
  ) {
    this.order = rowRange(0, rows, arena);
    this.starts = arena.allocateFilled(rows, 0);
    bytes[this.starts] = 1;
  }

  refine({ address, count, rows }: SortKeys): this {
    const mark = this.arena.mark();
    const work = this.arena.allocate(RADIX_COUNTS_BYTES + 20 * rows);
    for (let i = 0; i < count; i++)
      kernels.refineOrder(address + i * KEY_BYTES, this.order.rows, this.starts, rows, work);
    this.arena.release(mark);
    return this;
  }
}

/** An ORDER BY over batches of one layout. */
export class RowOrder {
  private readonly positions: readonly number[];

  constructor(
    private readonly keys: readonly ColumnOrder[],
    columns: readonly Column[],
  ) {
    this.positions = positionsOf(
      keys.map((key) => key.expression),
      columns,
    );
  }

  keysOf({ columns, length }: Batch, arena: Arena): SortKeys {
    return describeKeys(
      this.positions.map((position) => columns[position]),
      this.keys,
      length,
      arena,
    );
  }

  sort(batch: Batch, arena: Arena): Selection {
    return new Ordering(batch.length, arena).refine(this.keysOf(batch, arena)).order;
  }
}

/** A 64-bit word for each row that never contradicts the order of the first key. */
export function orderWords({ address, rows }: SortKeys, arena: Arena): Address {
  const words = arena.allocate(8 * rows);
  kernels.orderWords(address, rows, words);
  return words;
}

/** Sorted rows among which others can be placed. */
export interface Boundaries extends SortKeys {
  readonly words: Address;
}

export function boundariesOf(keys: SortKeys, arena: Arena): Boundaries {
  return { ...keys, words: orderWords(keys, arena) };
}

/** For each row, twice the number of boundaries before it, plus one if it equals the next. */
export function locate(keys: SortKeys, among: Boundaries, arena: Arena): Address {
  const [words, places] = [orderWords(keys, arena), arena.allocate(4 * keys.rows)];
  kernels.locateRows(keys.address, words, keys.rows, among.address, among.words, among.rows, among.count, places);
  return places;
}
