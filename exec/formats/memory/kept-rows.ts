/** Rows that are kept from query to query: in memory while there is room, and the rest in a file. */
import { appendFileSync, rmSync } from 'node:fs';
import type { Field } from '../../../planner/types.js';
import { writing } from '../../file-errors.js';
import type { Arena } from '../../memory/arena.js';
import type { TempFolder } from '../../temp/temp-folder.js';
import type { Batch } from '../../vector/vector.js';
import type { ReadableTable } from '../format.js';
import { bytesOf, type Chunk, chunkOf, type FiledImage, type Image } from './stored-rows.js';
import { memoryTable } from './table.js';

interface Storage {
  /** The memory that is left, shared with other kept rows. */
  readonly room: { bytes: number };
  readonly temp: TempFolder;
}

interface Source {
  readonly fields: readonly Field[];
  batches(): AsyncIterable<{ batch: Batch; scratch: Arena }>;
}

export class KeptRows {
  rowCount = 0;
  readonly chunks: Chunk<Image>[] = [];
  private memoryBytes = 0;
  private file?: { readonly path: string; size: number };
  private holders = 1;

  private constructor(
    readonly fields: readonly Field[],
    private readonly storage: Storage,
  ) {}

  /** The caller holds them. */
  static async collect(source: Source, storage: Storage): Promise<KeptRows> {
    const rows = new KeptRows(source.fields, storage);
    try {
      for await (const { batch, scratch } of source.batches()) rows.add(chunkOf(batch, scratch));
      return rows;
    } catch (error) {
      rows.release();
      throw error;
    }
  }

  get table(): ReadableTable {
    return memoryTable('cache', this);
  }

  hold(): void {
    this.holders++;
  }

  /** The rows go when their last holder lets go, so a query that is reading them can finish. */
  release(): void {
    if (--this.holders > 0) return;
    this.storage.room.bytes += this.memoryBytes;
    if (this.file) rmSync(this.file.path, { force: true });
  }

  private add(chunk: Chunk): void {
    const { room } = this.storage;
    const size = bytesOf(chunk);
    this.rowCount += chunk.length;
    if (size > room.bytes) return void this.chunks.push({ ...chunk, images: this.spill(chunk.images) });
    this.chunks.push(chunk);
    this.memoryBytes += size;
    room.bytes -= size;
  }

  private spill(images: readonly Uint8Array[]): FiledImage[] {
    const file = (this.file ??= { path: this.storage.temp.newFile(), size: 0 });
    writing(file.path, () => appendFileSync(file.path, Buffer.concat(images)));
    return images.map(({ length }) => ({ file: file.path, offset: (file.size += length) - length, length }));
  }
}
