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

  /** The bytes at hand. */
  get length(): number {
    return this.end - this.address;
  }

  get isAtEnd(): boolean {
    return !this.fill(1);
  }

  /** Whether `length` more bytes are at hand. A reader that streams fetches them first, or as many as there are. */
  fill(length: number): boolean {
    return length <= this.length;
  }

  take(length: number): Extent {
    if (!(length >= 0 && this.fill(length))) throw damaged('its data ends too soon');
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
