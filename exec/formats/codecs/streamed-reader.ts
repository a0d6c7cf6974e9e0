import type { Account } from '../../memory/account.js';
import { Growable } from '../../memory/growable.js';
import { kernels } from '../../memory/heap.js';
import { ByteReader, type Extent } from './byte-reader.js';

/** A source makes at most this much at a time. It is also the largest block of Zstandard. */
export const BLOCK_BYTES = 2 ** 17;

/** Gives the room for the next block. The last `history` bytes that were made lie just before it. */
export type NextRoom = (history: number) => Extent;

/** Writes each block into the room that it asks for, and yields the block's length. */
export type BlockSource = (nextRoom: NextRoom) => Iterable<number>;

/** Reads bytes as they are made, through a window that slides. What `take` gives is valid until the reader next moves. */
export class StreamedReader extends ByteReader {
  private readonly window: Growable;
  private readonly blocks: Iterator<number>;

  constructor(source: BlockSource, account: Account) {
    super({ address: 0, length: 0 });
    this.window = new Growable(account);
    this.blocks = source((history) => this.makeRoom(history))[Symbol.iterator]();
  }

  free(): void {
    this.blocks.return?.();
    this.window.free();
  }

  override fill(length: number): boolean {
    while (this.length < length) {
      const block = this.blocks.next();
      if (block.done) return false;
      this.end += block.value;
    }
    return true;
  }

  override skip(length: number): void {
    let left = length;
    for (; left > BLOCK_BYTES; left -= BLOCK_BYTES) this.take(BLOCK_BYTES);
    this.take(left);
  }

  private makeRoom(history: number): Extent {
    const { window, length: unread } = this;
    if (this.end + BLOCK_BYTES > window.address + window.capacity) {
      const kept = Math.max(history, unread);
      kernels.copyBytes(this.end - kept, kept, window.address);
      // Room for as much again keeps the cost of sliding in proportion to the output.
      this.end = window.reserve(2 * kept + BLOCK_BYTES, kept) + kept;
      this.address = this.end - unread;
    }
    return { address: this.end, length: BLOCK_BYTES };
  }
}

/** `read` fills as much of its room as it can, and gives 0 at the end. */
export function blocksFrom(read: (room: Extent) => number): BlockSource {
  return function* (nextRoom) {
    for (let length = read(nextRoom(0)); length > 0; length = read(nextRoom(0))) yield length;
  };
}
