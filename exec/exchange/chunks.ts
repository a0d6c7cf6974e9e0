/** Rows that wait between stages, or within an operator that has too many: in memory while there is room, else on disk. */
import { closeSync, openSync, readSync } from 'node:fs';
import { TsqlError } from '../../planner/errors.js';
import type { DataType } from '../../planner/types.js';
import { reading } from '../file-errors.js';
import type { Block } from '../memory/account.js';
import { Arena } from '../memory/arena.js';
import { bytesAt } from '../memory/heap.js';
import type { Task } from '../task.js';
import { prepareImage, readImage } from '../vector/image.js';
import { slicesOf } from '../vector/select.js';
import type { Batch, FlatBatch } from '../vector/vector.js';
import { SpillFile } from './spill-file.js';

/** The image of one batch. */
export interface Chunk {
  readonly rows: number;
  readonly size: number;
  /** Its address in the heap, or its offset in `file`. */
  readonly at: number;
  readonly file?: string;
  /** The morsel that its rows came from, by which chunks are put back in order. */
  readonly morsel: number;
}

/** What must be given back when chunks have been read for the last time. */
export interface Holdings {
  readonly blocks: readonly Block[];
  readonly files: readonly string[];
}

export const totalRows = (chunks: readonly Chunk[]): number => chunks.reduce((total, { rows }) => total + rows, 0);
export const totalBytes = (chunks: readonly Chunk[]): number => chunks.reduce((total, { size }) => total + size, 0);

/** Chunks go to disk once less than this share of the budget is free: the rest is for tables and buffers. */
const RESERVED_SHARE = 0.55;

/** Chunks can be read once `finish` has been called. */
export class ChunkWriter {
  private readonly arena: Arena;
  private spill: SpillFile | undefined;

  constructor(
    private readonly task: Task,
    private readonly newSpillFile: () => string,
  ) {
    this.arena = new Arena(task.account);
  }

  get spilledBytes(): number {
    return this.spill?.length ?? 0;
  }

  write(batch: Batch, morsel: number): Chunk {
    const { account, scratch } = this.task;
    const mark = scratch.mark();
    const image = prepareImage(batch, scratch);
    const [rows, { size }] = [batch.length, image];
    let chunk: Chunk;
    if (account.freeBytes - size >= RESERVED_SHARE * account.limitBytes) {
      chunk = { rows, size, morsel, at: this.arena.allocate(size) };
      image.writeTo(chunk.at);
    } else {
      this.spill ??= new SpillFile(this.newSpillFile(), account);
      chunk = { rows, size, morsel, at: this.spill.append(image), file: this.spill.path };
    }
    scratch.release(mark);
    return chunk;
  }

  /** Ends the writing, and hands what was written over to the caller. */
  finish(): Holdings {
    this.spill?.flush();
    const holdings = { blocks: this.arena.detach(), files: this.spill ? [this.spill.path] : [] };
    this.free();
    return holdings;
  }

  free(): void {
    this.spill?.close();
    this.spill = undefined;
    this.arena.free();
  }
}

export class ChunkReader {
  private readonly descriptors = new Map<string, number>();

  constructor(
    private readonly types: readonly DataType[],
    private readonly task: Task,
  ) {}

  /** A chunk on disk is loaded into scratch memory. */
  read({ at, size, file }: Chunk): FlatBatch {
    if (file === undefined) return readImage(at, this.types);
    const address = this.task.scratch.allocate(size);
    const read = reading(file, () => {
      if (!this.descriptors.has(file)) this.descriptors.set(file, openSync(file, 'r'));
      return readSync(this.descriptors.get(file)!, bytesAt(address, size), 0, size, at);
    });
    if (read < size) throw new TsqlError('FAILED_READ_FILE', { message: 'A temporary file was cut short.', file });
    return readImage(address, this.types);
  }

  /** Each chunk whole. */
  wholes(chunks: readonly Chunk[]): Iterable<FlatBatch> {
    return this.task.recycling(this.readEach(chunks));
  }

  *batches(chunks: readonly Chunk[]): Iterable<Batch> {
    for (const whole of this.wholes(chunks)) yield* this.task.recycling(slicesOf(whole, this.task.settings.batchRows));
  }

  free(): void {
    for (const descriptor of this.descriptors.values()) closeSync(descriptor);
    this.descriptors.clear();
  }

  private *readEach(chunks: readonly Chunk[]): Iterable<FlatBatch> {
    for (const chunk of chunks) yield this.read(chunk);
  }
}

/** Consecutive chunks, in runs of about `bytes` each. */
export function runsOf(chunks: readonly Chunk[], bytes: number): Chunk[][] {
  const runs: Chunk[][] = [];
  let room = 0;
  for (const chunk of chunks) {
    if (chunk.size > room) {
      runs.push([]);
      room = bytes;
    }
    runs[runs.length - 1].push(chunk);
    room -= chunk.size;
  }
  return runs;
}
