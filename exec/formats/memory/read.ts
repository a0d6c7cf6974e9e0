/** Reads the splits of a table in memory. */
import { closeSync, openSync, readSync } from 'node:fs';
import { TsqlError } from '../../../planner/errors.js';
import { reading } from '../../file-errors.js';
import { Arena } from '../../memory/arena.js';
import { bytesAt, type Address } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import { readImage } from '../../vector/image.js';
import { selectVector, slicesOf } from '../../vector/select.js';
import type { RowWindow } from '../format.js';
import type { FiledImage, Image } from './stored-rows.js';
import type { MemorySplit } from './table.js';

export function* readMemory({ types, chunks }: MemorySplit, task: Task): Iterable<RowWindow> {
  const arena = new Arena(task.account);
  try {
    for (const { length, images } of chunks) {
      arena.release();
      const whole = images.map((image, i) => readImage(inHeap(image, arena), [types[i]]));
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

function inHeap(image: Address | Image, arena: Arena): Address {
  if (typeof image === 'number') return image;
  const address = arena.allocate(image.length);
  const target = bytesAt(address, image.length);
  if ('file' in image) reading(image.file, () => load(image, target));
  else target.set(image);
  return address;
}

function load({ file, offset, length }: FiledImage, target: Uint8Array): void {
  const descriptor = openSync(file, 'r');
  try {
    if (readSync(descriptor, target, 0, length, offset) === length) return;
    throw new TsqlError('FAILED_READ_FILE', { message: 'A temporary file was cut short.', file });
  } finally {
    closeSync(descriptor);
  }
}
