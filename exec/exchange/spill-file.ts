import { closeSync, openSync, writeSync } from 'node:fs';
import { writing } from '../file-errors.js';
import type { Account } from '../memory/account.js';
import { Growable } from '../memory/growable.js';
import { bytesAt } from '../memory/heap.js';
import type { PendingImage } from '../vector/image.js';

/** A shuffle's chunks are small, and a system call for each would cost more than the copying. */
const BUFFER_BYTES = 2 ** 19;

/** A private file that images are added to. */
export class SpillFile {
  /** With what is still buffered. */
  length = 0;
  private buffered = 0;
  private readonly buffer: Growable;
  private readonly descriptor: number;

  constructor(
    readonly path: string,
    account: Account,
  ) {
    this.buffer = new Growable(account);
    this.descriptor = writing(path, () => openSync(path, 'wx', 0o600));
  }

  /** Gives the image's offset in the file. */
  append({ size, writeTo }: PendingImage): number {
    if (this.buffered + size > this.buffer.capacity) this.flush();
    writeTo(this.buffer.reserve(Math.max(BUFFER_BYTES, size), 0) + this.buffered);
    this.buffered += size;
    this.length += size;
    return this.length - size;
  }

  flush(): void {
    const pending = bytesAt(this.buffer.address, this.buffered);
    writing(this.path, () => {
      for (let done = 0; done < pending.length;) done += writeSync(this.descriptor, pending, done);
    });
    this.buffered = 0;
  }

  close(): void {
    this.buffer.free();
    closeSync(this.descriptor);
  }
}
