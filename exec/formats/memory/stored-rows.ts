import type { Field } from '../../../planner/types.js';
import type { Arena } from '../../memory/arena.js';
import { promptCollection } from '../../memory/slabs.js';
import { copyIntoHeap } from '../../vector/image.js';
import type { Batch } from '../../vector/vector.js';
import type { Piece } from '../format.js';
import { flatBytesOf, readCodes, readVector, type Chunk } from './chunk.js';
import { Packer, Unpacker } from './pack.js';
import { BYTES_BEFORE_SLABS } from './shelf.js';

/** Rows kept outside the heap, where the garbage collector looks after them: results, and tables in memory. */
export class StoredRows {
  rowCount = 0;
  byteLength = 0;
  /** About what they take with a slot for each row. */
  flatBytes = 0;
  readonly chunks: Chunk[] = [];
  private readonly unpacker = new Unpacker();
  private packer: Packer | undefined;

  constructor(readonly fields: readonly Field[]) {}

  /** The rows of all the parts, which share their chunks with it. */
  static concat(fields: readonly Field[], parts: readonly StoredRows[]): StoredRows {
    const whole = new StoredRows(fields);
    for (const part of parts) {
      for (const chunk of part.chunks) whole.add(chunk);
      whole.byteLength += part.byteLength;
    }
    return whole;
  }

  append(batch: Batch, scratch: Arena): void {
    if (batch.length > 0) this.appendPiece((this.packer ??= new Packer()).pack(batch, scratch));
  }

  appendPiece(piece: Piece): void {
    this.add(this.unpacker.chunkOf(piece));
    this.byteLength += piece.bytes.length;
  }

  /** Each batch is valid until the next is asked for. */
  *batches(scratch: Arena): Iterable<Batch> {
    const mark = scratch.mark();
    for (const { length, columns } of this.chunks) {
      const vectors = columns.map(({ image, dictionary }, i) => {
        const values = readVector(copyIntoHeap(dictionary ?? image, scratch), this.fields[i].type);
        return dictionary ? readCodes(copyIntoHeap(image, scratch), values) : values;
      });
      yield { length, columns: vectors };
      scratch.release(mark);
    }
  }

  /** For a holder that lets go of the rows: if no other is left, their memory should come back soon. */
  expectCollection(): void {
    if (this.byteLength > BYTES_BEFORE_SLABS) promptCollection();
  }

  private add(chunk: Chunk): void {
    this.chunks.push(chunk);
    this.rowCount += chunk.length;
    this.flatBytes += flatBytesOf(chunk);
  }
}
