/** Decompressing a whole `.zst` file in memory that does not grow with it. */
import { limitExceeded } from '../../../planner/errors.js';
import type { Account } from '../../memory/account.js';
import { Arena } from '../../memory/arena.js';
import { Growable } from '../../memory/growable.js';
import { bytesAt, kernels, type Address } from '../../memory/heap.js';
import { ByteReader, type Extent } from './byte-reader.js';
import { placedInFile } from './damage.js';
import { MAX_BLOCK_BYTES, zstdBlocks } from './zstd.js';

const INPUT_BYTES = 2 ** 20;
const MAX_WINDOW_BYTES = 2 ** 29;

export interface CompressedSource {
  /** For messages. */
  readonly name: string;
  /** Puts the next bytes at the start of `into`, and says how many they are: 0 at the end. */
  read(into: Uint8Array): number;
}

class RefillingReader extends ByteReader {
  constructor(
    private readonly source: CompressedSource,
    private readonly buffer: Address,
  ) {
    super({ address: buffer, length: 0 });
  }

  override get isAtEnd(): boolean {
    this.refill(1);
    return super.isAtEnd;
  }

  override take(length: number): Extent {
    this.refill(length);
    return super.take(length);
  }

  override skip(length: number): void {
    for (let left = length; left > 0; left -= INPUT_BYTES) this.take(Math.min(left, INPUT_BYTES));
  }

  private refill(wanted: number): void {
    if (this.length >= wanted) return;
    kernels.copyBytes(this.address, this.length, this.buffer);
    this.end = this.buffer + this.length;
    this.address = this.buffer;
    for (let got = 1; got > 0 && this.length < wanted; this.end += got) {
      got = this.source.read(bytesAt(this.end, INPUT_BYTES - this.length));
    }
  }
}

/** The plain bytes, in chunks. Each is a window on the heap, valid until the next is asked for. */
export function* decompressZstdStream(source: CompressedSource, account: Account): Iterable<Uint8Array> {
  const arena = new Arena(account);
  const window = new Growable(account);
  let used = 0;

  function nextRoom(history: number): Extent {
    if (history > MAX_WINDOW_BYTES) {
      throw limitExceeded({
        message: `The file was compressed with a window of more than ${MAX_WINDOW_BYTES / 2 ** 20} MB.`,
        hint: 'Decompress it first.',
      });
    }
    if (used + MAX_BLOCK_BYTES > window.capacity) {
      kernels.copyBytes(window.address + used - history, history, window.address);
      used = history;
      // Room for as much again keeps the cost of sliding in proportion to the output.
      window.reserve(2 * history + MAX_BLOCK_BYTES, history);
    }
    return { address: window.address + used, length: MAX_BLOCK_BYTES };
  }

  try {
    const input = new RefillingReader(source, arena.allocate(INPUT_BYTES));
    for (const { address, length } of zstdBlocks(input, nextRoom, arena)) {
      used += length;
      yield bytesAt(address, length);
    }
  } catch (error) {
    throw placedInFile(error, source.name);
  } finally {
    window.free();
    arena.free();
  }
}
