import { copyInto } from '../../memory/copy.js';
import { SlabWriter } from '../../memory/slabs.js';
import type { Piece } from '../format.js';

/** Slabs pay off only for many rows. */
export const BYTES_BEFORE_SLABS = 2 ** 24;

/** Finds room outside the heap for the pieces of one writer: a buffer for each of the first, and then slabs. */
export class Shelf {
  private readonly slabs = new SlabWriter();

  constructor(private bytesBeforeSlabs = BYTES_BEFORE_SLABS) {}

  /** Copies the parts end to end. */
  put(parts: readonly Uint8Array[]): Pick<Piece, 'bytes' | 'slab'> {
    const size = parts.reduce((total, part) => total + part.length, 0);
    this.bytesBeforeSlabs -= size;
    const space = (this.bytesBeforeSlabs < 0 && this.slabs.allocate(size)) || { bytes: Buffer.allocUnsafeSlow(size) };
    let offset = 0;
    for (const part of parts) {
      copyInto(space.bytes, offset, part);
      offset += part.length;
    }
    return space;
  }

  free(): void {
    this.slabs.free();
  }
}
