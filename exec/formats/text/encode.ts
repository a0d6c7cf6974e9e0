/** Turning batches into lines of text: each column is printed into cells, and one kernel joins the cells into rows. */
import type { Arena } from '../../memory/arena.js';
import { bytes, kernels, uint32, type Address } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import { flatten } from '../../vector/flatten.js';
import { validityOf } from '../../vector/masks.js';
import { slicesOf } from '../../vector/select.js';
import { rowReader } from '../../vector/values.js';
import { type Batch, type Vector } from '../../vector/vector.js';
import type { Encoder, Piece } from '../format.js';
import { CELL_BYTES, cellLength, DECLINED_CELL, NULL_CELL, setCell, writeCell } from './cells.js';
import type { Printer, PrintKernel } from './print-value.js';

/** Gives the cells of a vector, in the task's scratch memory. */
export type ColumnPrinter = (vector: Vector) => Address;

export interface LineColumn {
  readonly prefix: string;
  readonly print: ColumnPrinter;
}

export interface Punctuation {
  readonly open: string;
  readonly separator: string;
  readonly close: string;
  /** Undefined leaves a NULL out, with its prefix and separator. */
  readonly nullText: string | undefined;
}

const LONGEST_PRINTED = 32;
const COLUMN_BYTES = 16;
/** Keeps the text of one step within the processor's cache. */
const CELLS_AT_A_TIME = 2 ** 15;

/** `print` takes the values that `kernel` declines. */
export function printedCells(
  vector: Vector,
  { kernel, print }: { kernel?: PrintKernel; print: Printer },
  arena: Arena,
): Address {
  const { length } = vector;
  const cells = arena.allocate(CELL_BYTES * length);
  const flat = kernel && flatten(vector, arena);
  if (flat) kernel(flat.data, length, arena.allocate(LONGEST_PRINTED * length), cells);
  else kernels.markCells(cells, length, DECLINED_CELL);
  const declined = arena.allocate(4 * length);
  const count = kernels.settleCells(cells, length, validityOf(flat ?? vector, arena), declined);
  const read = rowReader(vector);
  for (const row of uint32.subarray(declined / 4, declined / 4 + count)) {
    const value = read(row);
    if (value === null) setCell(cells, row, 0, NULL_CELL);
    else writeCell(cells, row, print(value), arena);
  }
  return cells;
}

export function lineEncoder(columns: readonly LineColumn[], punctuation: Punctuation, task: Task): Encoder {
  const { scratch, arena } = task;
  const { open, separator, close, nullText } = punctuation;
  const marks = arena.allocate(4 * CELL_BYTES);
  [open, separator, close, nullText ?? ''].forEach((text, i) => writeCell(marks, i, text, arena));
  const table = arena.allocate(COLUMN_BYTES * columns.length);
  columns.forEach(({ prefix }, i) => writeCell(table + COLUMN_BYTES * i, 0, prefix, arena));
  const perField = cellLength(marks, 1) + cellLength(marks, 3);
  const perRow = columns.reduce(
    (total, { prefix }) => total + Buffer.byteLength(prefix) + perField,
    Buffer.byteLength(open + close),
  );

  function encode(batch: Batch): Piece {
    const mark = scratch.mark();
    let room = perRow * batch.length;
    columns.forEach(({ print }, i) => {
      const cells = print(batch.columns[i]);
      uint32[(table + COLUMN_BYTES * i) / 4 + 2] = cells;
      room += kernels.cellBytes(cells, batch.length);
    });
    const text = scratch.allocate(room);
    const length = kernels.joinCells(table, columns.length, batch.length, marks, nullText === undefined, text);
    const piece = { bytes: new Uint8Array(bytes.buffer, text, length >>> 0).slice(), rows: batch.length };
    scratch.release(mark);
    return piece;
  }
  const rowsAtATime = Math.ceil(CELLS_AT_A_TIME / Math.max(1, columns.length));
  return { write: (batch) => Array.from(slicesOf(batch, rowsAtATime), encode), flush: () => [] };
}
