import { bytes, type Address } from '../../memory/heap.js';
import { damaged } from './damage.js';

/** A stretch of the heap. */
export interface Extent {
  readonly address: Address;
  readonly length: number;
}

/** Reads an extent from front to back, and fails rather than pass its end. */
export class ByteReader {
  address: Address;
  protected end: Address;

  constructor({ address, length }: Extent) {
    this.address = address;
    this.end = address + length;
  }

  get length(): number {
    return this.end - this.address;
  }

  get isAtEnd(): boolean {
    return this.address === this.end;
  }

  take(length: number): Extent {
    if (!(length >= 0 && length <= this.length)) throw damaged('its data ends too soon');
    const { address } = this;
    this.address += length;
    return { address, length };
  }

  skip(length: number): void {
    this.take(length);
  }

  /** A little-endian integer of up to 8 bytes, exact below 2^53. */
  unsigned(length: number): number {
    const { address } = this.take(length);
    let value = 0;
    for (let i = length - 1; i >= 0; i--) value = value * 256 + bytes[address + i];
    return value;
  }

  varint(): number {
    let value = 0;
    for (let weight = 1; weight < 2 ** 70; weight *= 128) {
      const byte = bytes[this.take(1).address];
      value += (byte & 0x7f) * weight;
      if (byte < 0x80) return value;
    }
    throw damaged('a number has too many bytes');
  }
}
