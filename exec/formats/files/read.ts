/** Reads a split of one file as rows of the table that the file belongs to. */
import { sameType, type DataType, type Value } from '../../../planner/types.js';
import type { Task } from '../../task.js';
import { constantOf, readValues, vectorOf } from '../../vector/values.js';
import type { Vector } from '../../vector/vector.js';
import type { ReadSplit, RowWindow, Split } from '../format.js';
import { checkUnchanged, type StampedFile } from './stamp.js';
import { widener } from './widen.js';

/** A FileSplit's reader is named after that of the split inside it. */
export const FILE_READER_PREFIX = 'file:';

export interface FileSplit extends Split {
  readonly file: StampedFile;
  readonly inner: Split;
  readonly columns: readonly ColumnSource[];
}

/** A position in the inner split's request, or else a value for the whole file: a partition's, its name, or NULL. */
export type ColumnSource = { readonly type: DataType } & ({ readonly position: number } | { readonly value: Value });

export function asFileReader(readInner: ReadSplit): ReadSplit<FileSplit> {
  return function* (split, task, wanted) {
    checkUnchanged(split.file);
    try {
      for (const window of readInner(split.inner, task, wanted)) yield tableWindow(window, split, task);
    } finally {
      // Also after an error: if the file has changed, that is its cause.
      checkUnchanged(split.file);
    }
  };
}

function tableWindow(window: RowWindow, { columns, file }: FileSplit, task: Task): RowWindow {
  function widen(vector: Vector, type: DataType): Vector {
    if (sameType(vector.type, type)) return vector;
    const convert = widener(vector.type, type, { file: file.name, timeZone: task.settings.timeZone });
    return vectorOf(type, readValues(vector).map(convert), task.scratch);
  }
  return {
    length: window.length,
    column(position, selection) {
      const source = columns[position];
      if ('position' in source) return widen(window.column(source.position, selection), source.type);
      return constantOf(source.type, source.value, selection?.count ?? window.length, task.scratch);
    },
  };
}
