import type { Account, Block } from './account.js';
import { kernels, PAGE_BYTES, type Address } from './heap.js';

/** Kernels may read and write this far past the end of any allocation, so their SIMD loops need no tails. */
export const SLACK_BYTES = 64;
const LARGEST_ROUTINE_BLOCK = 2 ** 19;

export function alignUp(size: number): number {
  return Math.ceil(size / 16) * 16;
}

export interface ArenaMark {
  readonly blocks: number;
  readonly next: Address;
  readonly end: Address;
}

const START: ArenaMark = { blocks: 0, next: 0, end: 0 };

/** Hands out pieces of blocks, aligned to 16 bytes, and takes them back newest first. It belongs to one thread. */
export class Arena {
  private readonly blocks: Block[] = [];
  /** Blocks past this many are kept for reuse. */
  private inUse = 0;
  private next = 0;
  private end = 0;

  constructor(readonly account: Account) {}

  get heldBytes(): number {
    return this.blocks.reduce((total, block) => total + block.size, 0);
  }

  /** The contents are whatever was there before. */
  allocate(size: number): Address {
    const needed = alignUp(size) + SLACK_BYTES;
    if (!(this.next + needed <= this.end)) this.startBlock(needed);
    const address = this.next;
    this.next += needed;
    return address;
  }

  allocateFilled(size: number, byte: number): Address {
    const address = this.allocate(size);
    kernels.fillBytes(address, size, byte);
    return address;
  }

  mark(): ArenaMark {
    return { blocks: this.inUse, next: this.next, end: this.end };
  }

  /** Takes back everything allocated since the mark, or everything. The blocks stay for reuse. */
  release(mark: ArenaMark = START): void {
    this.inUse = mark.blocks;
    this.next = mark.next;
    this.end = mark.end;
  }

  /** Returns the blocks to the account. The arena can be used again. */
  free(): void {
    for (const block of this.detach()) this.account.free(block);
  }

  /** Hands the blocks over to the caller, for data that outlives the arena. */
  detach(): Block[] {
    this.release();
    return this.blocks.splice(0);
  }

  private startBlock(needed: number): void {
    const { blocks, inUse } = this;
    if (inUse < blocks.length && blocks[inUse].size < needed) {
      for (const spare of blocks.splice(inUse)) this.account.free(spare);
    }
    const routine = Math.min(PAGE_BYTES * 2 ** inUse, LARGEST_ROUTINE_BLOCK);
    if (inUse === blocks.length) blocks.push(this.account.allocate(Math.max(needed, routine)));
    this.next = blocks[inUse].address;
    this.end = this.next + blocks[inUse].size;
    this.inUse++;
  }
}
