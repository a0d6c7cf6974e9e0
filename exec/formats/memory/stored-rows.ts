import type { Field } from '../../../planner/types.js';
import type { Arena } from '../../memory/arena.js';
import { exportBatch, importBatch } from '../../vector/image.js';
import type { Batch, FlatBatch } from '../../vector/vector.js';

/** Some rows, with an image for each column, so that a scan copies only the columns that it reads. */
export interface Chunk<Held extends Image = Uint8Array> {
  readonly length: number;
  readonly images: readonly Held[];
}

export type Image = Uint8Array | FiledImage;

export interface FiledImage {
  readonly file: string;
  readonly offset: number;
  readonly length: number;
}

/** Rows kept outside the heap, where the garbage collector looks after them: results, and tables in memory. */
export class StoredRows {
  rowCount = 0;
  byteLength = 0;
  readonly chunks: Chunk[] = [];

  constructor(readonly fields: readonly Field[]) {}

  /** The rows of all the parts, which share their chunks with it. */
  static concat(fields: readonly Field[], parts: readonly StoredRows[]): StoredRows {
    const whole = new StoredRows(fields);
    for (const part of parts) for (const chunk of part.chunks) whole.add(chunk);
    return whole;
  }

  append(batch: Batch, scratch: Arena): void {
    if (batch.length > 0) this.add(chunkOf(batch, scratch));
  }

  /** Each batch is valid until the next is asked for. */
  *batches(scratch: Arena): Iterable<FlatBatch> {
    const mark = scratch.mark();
    for (const { length, images } of this.chunks) {
      const columns = images.map((image, i) => importBatch(image, [this.fields[i].type], scratch).columns[0]);
      yield { length, columns };
      scratch.release(mark);
    }
  }

  private add(chunk: Chunk): void {
    this.chunks.push(chunk);
    this.rowCount += chunk.length;
    this.byteLength += bytesOf(chunk);
  }
}

export function chunkOf({ length, columns }: Batch, scratch: Arena): Chunk {
  return { length, images: columns.map((column) => exportBatch({ length, columns: [column] }, scratch)) };
}

export function bytesOf({ images }: Chunk<Image>): number {
  return images.reduce((total, image) => total + image.length, 0);
}
