/** Reads the splits of a table in memory. */
import { closeSync, openSync, readSync } from 'node:fs';
import { TsqlError } from '../../../planner/errors.js';
import { reading } from '../../file-errors.js';
import { Arena } from '../../memory/arena.js';
import { copyInto } from '../../memory/copy.js';
import { bytesAt, type Address } from '../../memory/heap.js';
import { collectSlabsLater } from '../../memory/slabs.js';
import type { Task } from '../../task.js';
import { selectVector, slicesOf } from '../../vector/select.js';
import type { FlatVector, Vector } from '../../vector/vector.js';
import type { RowWindow } from '../format.js';
import { readCodes, readVector, type FiledImage, type Image, type StoredColumn } from './chunk.js';
import type { MemorySplit } from './table.js';

export function* readMemory({ types, chunks }: MemorySplit, task: Task): Iterable<RowWindow> {
  const [ofChunk, ofSplit] = [new Arena(task.account), new Arena(task.account)];
  const dictionaries = new Map<Address | Image, FlatVector>();
  function vectorOf({ image, dictionary }: StoredColumn<Address | Image>, position: number): Vector {
    if (dictionary === undefined) return readVector(inHeap(image, ofChunk), types[position]);
    const values = dictionaries.get(dictionary) ?? readVector(inHeap(dictionary, ofSplit), types[position]);
    dictionaries.set(dictionary, values);
    return readCodes(inHeap(image, ofChunk), values);
  }
  try {
    for (const { length, columns } of chunks) {
      ofChunk.release();
      for (const slice of slicesOf({ length, columns: columns.map(vectorOf) }, task.settings.batchRows)) {
        yield {
          length: slice.length,
          column: (position, selection) =>
            selection ? selectVector(slice.columns[position], selection, task.scratch) : slice.columns[position],
        };
      }
    }
  } finally {
    ofChunk.free();
    ofSplit.free();
  }
}

function inHeap(image: Address | Image, arena: Arena): Address {
  if (typeof image === 'number') return image;
  const address = arena.allocate(image.length);
  const target = bytesAt(address, image.length);
  if ('file' in image) {
    reading(image.file, () => load(image, target));
  } else {
    copyInto(target, 0, image);
    collectSlabsLater();
  }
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
