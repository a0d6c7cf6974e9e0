import type { Account, Block } from './account.js';
import { SLACK_BYTES } from './arena.js';
import { kernels, type Address } from './heap.js';

/** A stretch of the heap that grows by moving. */
export class Growable {
  /** Changes whenever the buffer grows. Zero until the first `reserve`. */
  address: Address = 0;
  capacity = 0;
  private block: Block | undefined;

  constructor(private readonly account: Account) {}

  /** Makes room for `size` bytes in all, keeping the first `keep`. */
  reserve(size: number, keep = this.capacity): Address {
    if (this.block && size <= this.capacity) return this.address;
    const block = this.account.allocate(Math.max(size, 2 * this.capacity) + SLACK_BYTES);
    kernels.copyBytes(this.address, Math.min(keep, this.capacity), block.address);
    this.free();
    this.block = block;
    this.address = block.address;
    this.capacity = block.size - SLACK_BYTES;
    return this.address;
  }

  free(): void {
    if (this.block) this.account.free(this.block);
    this.block = undefined;
    this.address = this.capacity = 0;
  }
}
