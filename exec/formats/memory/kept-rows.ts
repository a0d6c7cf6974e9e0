/** Rows that are kept from query to query: in memory while there is room, and the rest in a file. */
import { appendFileSync, rmSync } from 'node:fs';
import type { Field } from '../../../planner/types.js';
import { writing } from '../../file-errors.js';
import type { TempFolder } from '../../temp/temp-folder.js';
import type { Encoding, Piece, ReadableTable } from '../format.js';
import { mapImages, type Chunk, type FiledImage, type Image } from './chunk.js';
import { chunkEncoding, Unpacker } from './pack.js';
import { Shelf } from './shelf.js';
import { memoryTable } from './table.js';

interface Storage {
  /** The memory that is left, shared with other kept rows. */
  readonly room: { bytes: number };
  readonly temp: TempFolder;
}

interface Source {
  readonly fields: readonly Field[];
  pieces(encoding: Encoding): AsyncIterable<Piece>;
}

export class KeptRows {
  rowCount = 0;
  readonly chunks: Chunk<Image>[] = [];
  private memoryBytes = 0;
  private file?: { readonly path: string; size: number };
  private readonly filed = new WeakMap<Uint8Array, FiledImage>();
  private readonly unpacker = new Unpacker();
  private readonly shelf = new Shelf();
  private holders = 1;

  private constructor(
    readonly fields: readonly Field[],
    private readonly storage: Storage,
  ) {}

  /** The caller holds them. */
  static async collect(source: Source, storage: Storage): Promise<KeptRows> {
    const rows = new KeptRows(source.fields, storage);
    try {
      for await (const piece of source.pieces(chunkEncoding(source.fields, { inSlabs: false }))) rows.add(piece);
      return rows;
    } catch (error) {
      rows.release();
      throw error;
    } finally {
      rows.shelf.free();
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

  private add(piece: Piece): void {
    const { room } = this.storage;
    const size = piece.bytes.length;
    this.rowCount += piece.rows;
    if (size > room.bytes) return void this.chunks.push(this.spill(piece));
    this.chunks.push(this.unpacker.chunkOf({ ...piece, ...this.shelf.put([piece.bytes]) }));
    this.memoryBytes += size;
    room.bytes -= size;
  }

  /** A dictionary that came with an earlier piece stays where that is. */
  private spill(piece: Piece): Chunk<Image> {
    const { bytes } = piece;
    const file = (this.file ??= { path: this.storage.temp.newFile(), size: 0 });
    writing(file.path, () => appendFileSync(file.path, bytes));
    const start = file.size - bytes.byteOffset;
    file.size += bytes.length;
    return mapImages(this.unpacker.chunkOf(piece), (image): Image => {
      if (image.buffer === bytes.buffer)
        this.filed.set(image, { file: file.path, offset: start + image.byteOffset, length: image.length });
      return this.filed.get(image) ?? image;
    });
  }
}
