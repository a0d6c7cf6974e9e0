/** Reads the splits of a table in memory. */
import { Arena } from '../../memory/arena.js';
import type { Task } from '../../task.js';
import { importBatch, readImage } from '../../vector/image.js';
import { selectVector, slicesOf } from '../../vector/select.js';
import type { RowWindow } from '../format.js';
import type { MemorySplit } from './table.js';

export function* readMemory({ types, chunks }: MemorySplit, task: Task): Iterable<RowWindow> {
  const arena = new Arena(task.account);
  try {
    for (const { length, images } of chunks) {
      arena.release();
      const whole = images.map((image, i) =>
        typeof image === 'number' ? readImage(image, [types[i]]) : importBatch(image, [types[i]], arena),
      );
      for (const slice of slicesOf({ length, columns: whole.map((it) => it.columns[0]) }, task.settings.batchRows)) {
        yield {
          length: slice.length,
          column: (position, selection) =>
            selection ? selectVector(slice.columns[position], selection, task.scratch) : slice.columns[position],
        };
      }
    }
  } finally {
    arena.free();
  }
}
