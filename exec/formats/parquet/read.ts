/** Reads a split of a Parquet file. A column's pages are touched only when the scan asks for its rows. */
import { quoteName } from '../../../planner/errors.js';
import { reading } from '../../file-errors.js';
import { Arena } from '../../memory/arena.js';
import type { Task } from '../../task.js';
import { allNull, type Selection, type Vector } from '../../vector/vector.js';
import { placedInFile } from '../codecs/damage.js';
import type { RowWindow, WindowSize } from '../format.js';
import { assemble } from './decode/assemble.js';
import type { RowGroupContext } from './decode/chunk-pages.js';
import { LeafReader } from './decode/leaf-reader.js';
import { PageFile } from './decode/page-file.js';
import { leavesOf } from './decode/schema.js';
import type { ParquetSplit, Stretch } from './decode/splits.js';

/** Windows have fewer rows than a batch when the rows are this heavy. */
const WINDOW_BYTES = 2 ** 23;

export function* readParquet(split: ParquetSplit, task: Task, wanted: WindowSize): Iterable<RowWindow> {
  const file = reading(split.file.name, () => new PageFile(split.file.path));
  const arena = new Arena(task.account);
  try {
    for (const stretch of split.stretches) {
      yield* readStretch(split, stretch, { file, task, arena }, wanted);
      arena.release();
    }
  } finally {
    arena.free();
    file.close();
  }
}

function* readStretch(
  split: ParquetSplit,
  stretch: Stretch,
  context: RowGroupContext,
  wanted: WindowSize,
): Iterable<RowWindow> {
  const { scratch } = context.task;
  let nextChunk = 0;
  const columns = split.columns.map((column) => ({
    column,
    readers: leavesOf(column).map((leaf) => new LeafReader(leaf, stretch.chunks[nextChunk++], context)),
    nextRow: 0,
  }));

  function readColumn(position: number, start: number, length: number, selection?: Selection): Vector {
    const state = columns[position];
    if (selection?.count === 0) return allNull(state.column.type, 0, scratch);
    let [{ leaf }] = state.readers;
    try {
      const runs = state.readers.map((reader) => {
        leaf = reader.leaf;
        reader.skip(start - state.nextRow);
        return reader.read(length);
      });
      state.nextRow = start + length;
      return assemble(state.column, runs, selection, scratch);
    } catch (error) {
      throw placedInFile(error, split.file.name, `column ${quoteName(leaf.path)}`);
    }
  }

  const mostRows = Math.ceil((WINDOW_BYTES * stretch.rows) / stretch.bytes);
  const end = stretch.firstRow + stretch.rows;
  try {
    for (let next = stretch.firstRow; next < end;) {
      const start = next;
      const length = Math.min(wanted.rows, mostRows, end - start);
      next += length;
      yield { length, column: (position, selection) => readColumn(position, start, length, selection) };
    }
  } finally {
    for (const { readers } of columns) for (const reader of readers) reader.free();
  }
}
