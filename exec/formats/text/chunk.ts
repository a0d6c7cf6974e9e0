/** Bringing stretches of a text file into the heap. */
import { closeSync, openSync, readSync } from 'node:fs';
import { TsqlError, type Place } from '../../../planner/errors.js';
import { reading } from '../../file-errors.js';
import type { Account } from '../../memory/account.js';
import { Growable } from '../../memory/growable.js';
import { bytes, bytesAt, kernels, type Address } from '../../memory/heap.js';
import type { InputFile } from '../format.js';
import { MAX_ROW_BYTES, rowTooLong } from './limits.js';

export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;

const COUNTING_BYTES = 2 ** 20;
const FIRST_EXTENSION = 4096;

export const isLineEnd = (byte: number): boolean => byte === LF || byte === CR;

function readFully(file: InputFile, into: Uint8Array, offset: number): void {
  reading(file.name, () => {
    const descriptor = openSync(file.path, 'r');
    try {
      for (let done = 0; done < into.length;) {
        const read = readSync(descriptor, into, done, into.length - done, offset + done);
        if (read === 0)
          throw new TsqlError('FAILED_READ_FILE', { message: 'The file shrank while it was read.', file: file.name });
        done += read;
      }
    } finally {
      closeSync(descriptor);
    }
  });
}

/** Up to `length` bytes of the file, outside the heap. */
export function readBytes(file: InputFile, offset: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(Math.max(0, Math.min(length, file.size - offset)));
  readFully(file, buffer, offset);
  return buffer;
}

/** A stretch of a file, from `start` to `end` in the heap. A line end always follows it, to stop kernels. */
export class Chunk {
  /** Where it starts in the file. */
  offset = 0;
  length = 0;
  private readonly memory: Growable;

  constructor(
    readonly file: InputFile,
    private readonly account: Account,
  ) {
    this.memory = new Growable(account);
  }

  get start(): Address {
    return this.memory.address;
  }

  get end(): Address {
    return this.start + this.length;
  }

  /** As `end`, but past the added line end if the last line has none of its own. */
  get linesEnd(): Address {
    return this.length === 0 || isLineEnd(bytes[this.end - 1]) ? this.end : this.end + 1;
  }

  get endsFile(): boolean {
    return this.offset + this.length >= this.file.size;
  }

  load(offset: number, length: number): void {
    this.offset = offset;
    this.length = 0;
    this.extend(length);
  }

  /** Loads on from `length` bytes until `find` can say how many to keep, or the file ends. */
  loadUntil(offset: number, length: number, find: () => number | undefined): void {
    this.load(offset, length + FIRST_EXTENSION);
    for (let more = 16 * FIRST_EXTENSION; ; more *= 16) {
      const found = this.length > length ? find() : undefined;
      // A row that ends with the last byte in sight may end in half a CRLF.
      if (found !== undefined && found < this.length) return this.truncate(found);
      if (this.endsFile) return;
      const room = length + MAX_ROW_BYTES - this.length;
      if (room <= 0) throw rowTooLong(this.placeOf(this.start + length));
      this.extend(Math.min(more, room));
    }
  }

  /** The bytes up to the start of the first line at `target` or later, which is at least 1. */
  lineStartFrom(target: number): number {
    const end = this.start + target - 1 + kernels.lineLength(this.start + target - 1, this.length - target + 1);
    return end - this.start + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);
  }

  /** The address of the first byte that is not UTF-8. */
  findInvalidByte(): Address | undefined {
    const valid = kernels.validUtf8Length(this.start, this.length);
    return valid < this.length ? this.start + valid : undefined;
  }

  offsetOf(address: Address): number {
    return this.offset + address - this.start;
  }

  /** Lines are counted only when there is an error to report, so that threads need not know their line numbers. */
  placeOf(address: Address): Place {
    const target = Math.min(this.offsetOf(address), this.file.size);
    const counted = new Chunk(this.file, this.account);
    let [line, column] = [1, 1];
    try {
      for (let offset = 0; offset < target; offset += COUNTING_BYTES) {
        const length = Math.min(COUNTING_BYTES, target - offset);
        counted.load(offset, length + 1);
        const text = bytesAt(counted.start, length);
        const lineStart = Math.max(text.lastIndexOf(LF), text.lastIndexOf(CR)) + 1;
        line += kernels.countLineEnds(counted.start, length);
        column = (lineStart > 0 ? 1 : column) + countCharacters(text.subarray(lineStart));
      }
    } finally {
      counted.free();
    }
    return { file: this.file.name, line, column };
  }

  free(): void {
    this.memory.free();
  }

  private extend(wanted: number): void {
    const length = Math.max(0, Math.min(wanted, this.file.size - this.offset - this.length));
    this.memory.reserve(this.length + length + 2, this.length);
    readFully(this.file, bytesAt(this.end, length), this.offset + this.length);
    this.truncate(this.length + length);
  }

  private truncate(length: number): void {
    this.length = length;
    bytes[this.end] = bytes[this.end + 1] = LF;
  }
}

function countCharacters(text: Uint8Array): number {
  return text.reduce((count, byte) => count + ((byte & 0xc0) === 0x80 ? 0 : 1), 0);
}
