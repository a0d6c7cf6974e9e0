/**
 * Brings batches out of the heap as chunks. The thread that made the rows packs them into a piece, which moves to the
 * calling thread without a copy. Fresh memory costs more than the copying does, so dictionaries are kept.
 */
import { INT } from '../../../planner/types.js';
import type { Arena } from '../../memory/arena.js';
import { bytesAt } from '../../memory/heap.js';
import { SlabReader } from '../../memory/slabs.js';
import type { Task } from '../../task.js';
import { BatchBuilder } from '../../vector/builder.js';
import { outOfLineBytes } from '../../vector/flatten.js';
import { prepareImage } from '../../vector/image.js';
import { storageOf, widthOf } from '../../vector/storage.js';
import { flatVector, type Batch, type DictionaryVector, type FlatVector, type Vector } from '../../vector/vector.js';
import type { Encoder, Encoding, Piece } from '../format.js';
import type { Chunk } from './chunk.js';
import { BYTES_BEFORE_SLABS, Shelf } from './shelf.js';

/** The name of the encoding. It is no format that users can write. */
export const CHUNKS = '#chunks';
const IN_SLABS = 'inslabs';

/** A larger dictionary would be looked up outside the cache by every reader. */
const MOST_ENTRIES = 2 ** 16;
const CODE_BYTES = 4;
/** For fewer rows, a second image costs more than it saves. */
const FEWEST_CODES = 256;
/** Shorter batches are gathered, up to this many rows or bytes. */
const GATHERED = { rows: 4096, bytes: 2 ** 19 };

/** A piece holds its columns' images end to end, each after its dictionary if that is new. */
interface Note {
  /** Tells the packers of one query apart. */
  readonly packer: number;
  readonly columns: readonly ColumnNote[];
}

interface ColumnNote {
  readonly imageBytes: number;
  /** Zero for the dictionary that this packer last sent for this column. */
  readonly dictionaryBytes?: number;
  readonly flatBytes: number;
}

interface SeenDictionary {
  readonly values: FlatVector;
  /** Outside the slot, for the average entry. */
  readonly textBytes: number;
  rows: number;
  isSent: boolean;
}

function firstSight(values: FlatVector): SeenDictionary {
  const textBytes = storageOf(values.type) === 'view' ? outOfLineBytes(values) / Math.max(1, values.length) : 0;
  return { values, textBytes, rows: 0, isSent: false };
}

export class Packer {
  private readonly seen = new Map<number, SeenDictionary>();

  constructor(
    private readonly number = 0,
    private readonly shelf = new Shelf(),
  ) {}

  pack({ length, columns }: Batch, scratch: Arena): Piece {
    const mark = scratch.mark();
    const images: Uint8Array[] = [];
    function add(vector: Vector): number {
      const { size, writeTo } = prepareImage({ length: vector.length, columns: [vector] }, scratch);
      const address = scratch.allocate(size);
      writeTo(address);
      images.push(bytesAt(address, size));
      return size;
    }
    const note: Note = { packer: this.number, columns: columns.map((column, i) => this.packColumn(column, i, add)) };
    const { bytes, slab } = this.shelf.put(images);
    scratch.release(mark);
    return { bytes, slab, rows: length, note };
  }

  /** Later pieces will make sense without the earlier ones. */
  startAfresh(): void {
    this.seen.clear();
  }

  private packColumn(column: Vector, position: number, add: (vector: Vector) => number): ColumnNote {
    const kept = column.encoding === 'dictionary' && this.worthKeeping(column, position);
    if (!kept) {
      const imageBytes = add(column);
      return { imageBytes, flatBytes: imageBytes };
    }
    const { length, codes, validity, values } = column;
    const dictionaryBytes = kept.isSent ? 0 : add(values);
    kept.isSent = true;
    const imageBytes = add(flatVector(INT, length, codes, validity));
    return { imageBytes, dictionaryBytes, flatBytes: length * (widthOf(values.type) + kept.textBytes) };
  }

  /** A dictionary is kept once it has served as many rows as it has entries. */
  private worthKeeping({ values, length, recurring }: DictionaryVector, position: number): SeenDictionary | undefined {
    if (!recurring || values.length > MOST_ENTRIES || values.children.length > 0) return undefined;
    if (widthOf(values.type) <= CODE_BYTES || length < FEWEST_CODES) return undefined;
    const known = this.seen.get(position);
    const seen = known?.values === values ? known : firstSight(values);
    this.seen.set(position, seen);
    seen.rows += length;
    return seen.rows >= values.length ? seen : undefined;
  }
}

/** Takes the pieces of each packer in the order that they were made. */
export class Unpacker {
  private readonly dictionaries = new Map<string, Uint8Array>();
  private readonly slabs = new SlabReader();

  chunkOf(piece: Piece): Chunk {
    const { slab, rows, note } = piece;
    const { packer, columns } = note as Note;
    const bytes = slab ? this.slabs.hold(slab, piece.bytes) : piece.bytes;
    let end = bytes.byteOffset;
    const take = (size: number): Uint8Array => new Uint8Array(bytes.buffer, (end += size) - size, size);
    return {
      length: rows,
      columns: columns.map(({ imageBytes, dictionaryBytes, flatBytes }, position) => {
        if (dictionaryBytes === undefined) return { image: take(imageBytes), dictionary: undefined, flatBytes };
        const key = `${packer} ${position}`;
        if (dictionaryBytes > 0) this.dictionaries.set(key, take(dictionaryBytes));
        return { image: take(imageBytes), dictionary: this.dictionaries.get(key), flatBytes };
      }),
    };
  }
}

/** Slabs are for a consumer that keeps every piece. */
export function chunkEncoding(fields: Encoding['fields'], { inSlabs }: { inSlabs: boolean }): Encoding {
  return { format: CHUNKS, fields, options: new Map(inSlabs ? [[IN_SLABS, 'true']] : []), defaults: 'tsql' };
}

export class ChunkEncoder implements Encoder {
  private readonly packer: Packer;
  private gathered: BatchBuilder | undefined;
  private isFirst = true;

  constructor(
    private readonly encoding: Encoding,
    private readonly task: Task,
  ) {
    const shelf = new Shelf(encoding.options.has(IN_SLABS) ? BYTES_BEFORE_SLABS : Infinity);
    this.packer = new Packer(task.partition, task.own(shelf));
  }

  write(batch: Batch): Piece[] {
    const { task, encoding } = this;
    // A small result is mostly one batch, which need not be gathered.
    const standsAlone = this.isFirst || batch.length >= GATHERED.rows;
    this.isFirst = false;
    if (standsAlone) return [...this.packGathered(), this.packer.pack(batch, task.scratch)];
    const types = encoding.fields.map(({ type }) => type);
    const gathered = (this.gathered ??= task.own(new BatchBuilder(types, task.account)));
    gathered.append(batch, task.scratch);
    return gathered.byteLength + gathered.length >= GATHERED.bytes ? this.packGathered() : [];
  }

  /** The pieces of different morsels may arrive in another order than they were made in. */
  flush(): Piece[] {
    this.packer.startAfresh();
    return this.packGathered();
  }

  private packGathered(): Piece[] {
    if (!this.gathered?.length) return [];
    const piece = this.packer.pack(this.gathered.batch(), this.task.scratch);
    this.gathered.clear();
    return [piece];
  }
}
