/** Reads a split of an Arrow file. Uncompressed buffers are read a window at a time, straight into vectors. */
import { closeSync, openSync, readSync } from 'node:fs';
import { limitExceeded, quoteName } from '../../../planner/errors.js';
import { reading } from '../../file-errors.js';
import { Arena } from '../../memory/arena.js';
import { bytes, bytesAt, type Address } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import { selectVector } from '../../vector/select.js';
import type { Selection, Vector } from '../../vector/vector.js';
import { ByteReader, type Extent } from '../codecs/byte-reader.js';
import { damaged, placedInFile } from '../codecs/damage.js';
import { decompressLz4Frame } from '../codecs/lz4.js';
import { decompressZstd } from '../codecs/zstd.js';
import type { InputFile, RowWindow, Split } from '../format.js';
import { ArrowImporter } from './decode/importer.js';
import type { StoredArray, StoredBuffer } from './decode/messages.js';
import { sqlFieldOf } from './decode/sql-type.js';
import type { ArrowField } from './model.js';

export interface ArrowSplit extends Split {
  readonly file: InputFile;
  readonly fields: readonly ArrowField[];
  readonly stretches: readonly Stretch[];
}

/** Consecutive rows of one record batch. */
export interface Stretch {
  readonly arrays: readonly StoredArray[];
  readonly start: number;
  readonly length: number;
  readonly rowBytes: number;
}

/** Windows have fewer rows than a batch when the rows are this heavy. */
const WINDOW_BYTES = 2 ** 23;
const MAX_BUFFER_BYTES = 2 ** 30;
/** In place of the plain length, for a buffer that did not compress. */
const LEFT_PLAIN = -1;

export function* readArrow({ file, fields, stretches }: ArrowSplit, task: Task): Iterable<RowWindow> {
  const types = fields.map((field) => sqlFieldOf(field).type);
  const descriptor = reading(file.name, () => openSync(file.path, 'r'));
  const arena = new Arena(task.account);
  try {
    for (const { arrays, start: first, length: rows, rowBytes } of stretches) {
      const buffers = new FileBuffers(descriptor, arena, task.scratch);
      const importer = new ArrowImporter<StoredBuffer>((...range) => buffers.load(...range), task.scratch, arena);
      const windowRows = Math.min(task.settings.batchRows, Math.ceil(WINDOW_BYTES / rowBytes));
      for (let start = first; start < first + rows; start += windowRows) {
        const length = Math.min(windowRows, first + rows - start);
        const column = (at: number, selection?: Selection): Vector => {
          try {
            const vector = importer.vector({ field: fields[at], type: types[at], array: arrays[at], start, length });
            return selection ? selectVector(vector, selection, task.scratch) : vector;
          } catch (error) {
            throw placedInFile(error, file.name, `column ${quoteName(fields[at].name)}`);
          }
        };
        yield { length, column };
      }
      arena.release();
    }
  } finally {
    arena.free();
    closeSync(descriptor);
  }
}

class FileBuffers {
  private readonly decompressed = new Map<StoredBuffer, Extent>();

  constructor(
    private readonly descriptor: number,
    private readonly lasting: Arena,
    private readonly scratch: Arena,
  ) {}

  load(buffer: StoredBuffer, start: number, length: number, arena: Arena): Address {
    const plain = buffer.codec && length > 0 ? this.decompress(buffer) : undefined;
    if (start + length > (plain ?? buffer).length && length > 0) throw damaged('a buffer is too short');
    return plain ? plain.address + start : this.read(buffer.start + start, length, arena).address;
  }

  private read(position: number, length: number, arena: Arena): Extent {
    const address = arena.allocate(length);
    if (readSync(this.descriptor, bytesAt(address, length), 0, length, position) < length)
      throw damaged('it ends too soon');
    return { address, length };
  }

  private decompress(buffer: StoredBuffer): Extent {
    const known = this.decompressed.get(buffer);
    if (known) return known;
    const mark = this.scratch.mark();
    const stored = new ByteReader(this.read(buffer.start, buffer.length, this.scratch));
    const stated = Number(bytes.readBigInt64LE(stored.take(8).address));
    const length = stated === LEFT_PLAIN ? stored.length : Math.max(0, stated);
    if (length > MAX_BUFFER_BYTES) {
      throw limitExceeded({ message: `A compressed buffer holds more than ${MAX_BUFFER_BYTES / 2 ** 20} MB.` });
    }
    const plain = { address: this.lasting.allocate(length), length };
    if (stated === LEFT_PLAIN) bytes.copyWithin(plain.address, stored.address, stored.address + length);
    else if (buffer.codec === 'lz4') decompressLz4Frame(stored, plain);
    else decompressZstd(stored, plain, this.scratch);
    this.scratch.release(mark);
    this.decompressed.set(buffer, plain);
    return plain;
  }
}
