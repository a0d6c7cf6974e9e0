/**
 * A quick pass over Thrift's compact protocol. It is all that page headers need, and it finds the structs of a footer
 * so that hyparquet decodes only those that a query uses.
 */
import { damaged } from '../../codecs/damage.js';
import { Wire } from '../spec.js';

/** A struct by field number. Flags are 0 or 1, and a list is the position of each of its items. */
export type Scanned = (number | Uint8Array | Scanned | undefined)[];

const HIGHEST_FIELD = 8;
const MAX_NESTING = 16;
const MAX_VARINT_BYTES = 10;

export const badThrift = (): Error => damaged('its metadata cannot be decoded');

/** Past the end of its input it reads zeros, which close every struct, so callers check `position` afterwards. */
export class ThriftScanner {
  constructor(
    private readonly input: Uint8Array,
    private readonly length: number,
    public position = 0,
  ) {}

  struct(nesting = 0): Scanned {
    if (nesting > MAX_NESTING) throw badThrift();
    const fields: Scanned = [];
    for (let id = 0, byte = this.byte(); byte !== Wire.stop; byte = this.byte()) {
      id = byte >> 4 ? id + (byte >> 4) : this.integer();
      const value = this.field(byte & 15, nesting);
      if (id > 0 && id <= HIGHEST_FIELD) fields[id] = value;
    }
    return fields;
  }

  private field(type: number, nesting: number): Scanned[number] {
    if (type === Wire.true || type === Wire.false) return Number(type === Wire.true);
    if (type >= Wire.i16 && type <= Wire.i64) return this.integer();
    if (type === Wire.struct) return this.struct(nesting + 1);
    if (type === Wire.binary) {
      const length = this.varint();
      return this.input.subarray(this.position, (this.position += length));
    }
    const positions: number[] = [];
    if (type === Wire.list) this.skipList(nesting, positions);
    else this.skip(type, nesting);
    return positions;
  }

  private skip(type: number, nesting: number): void {
    if (type >= Wire.i16 && type <= Wire.i64) this.varint();
    else if (type === Wire.binary) this.position = this.varint() + this.position;
    else if (type === Wire.struct) this.skipStruct(nesting + 1);
    else if (type === Wire.list || type === Wire.set) this.skipList(nesting + 1);
    else if (type <= Wire.double) this.position += type === Wire.double ? 8 : 1;
    else throw badThrift();
  }

  private skipStruct(nesting: number): void {
    if (nesting > MAX_NESTING) throw badThrift();
    for (let byte = this.byte(); byte !== Wire.stop; byte = this.byte()) {
      if (byte >> 4 === 0) this.varint();
      if ((byte & 15) > Wire.false) this.skip(byte & 15, nesting);
    }
  }

  private skipList(nesting: number, positions?: number[]): void {
    if (nesting > MAX_NESTING) throw badThrift();
    const header = this.byte();
    const count = header >> 4 === 15 ? this.varint() : header >> 4;
    for (let i = 0; i < count && this.position < this.length; i++) {
      positions?.push(this.position);
      this.skip(header & 15, nesting);
    }
  }

  private integer(): number {
    const zigzag = this.varint();
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  }

  private varint(): number {
    let value = 0;
    for (let i = 0, weight = 1; i < MAX_VARINT_BYTES; i++, weight *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * weight;
      if (byte < 0x80) return value;
    }
    throw badThrift();
  }

  private byte(): number {
    return this.position++ < this.length ? this.input[this.position - 1] : 0;
  }
}

/** A number that cannot be negative, or 0 where it is absent. */
export function countIn(fields: Scanned, id: number): number {
  const value = fields[id] ?? 0;
  if (typeof value !== 'number' || value < 0) throw badThrift();
  return value;
}

export function positionsIn(fields: Scanned, id: number): number[] {
  const list = fields[id];
  return Array.isArray(list) ? list.filter((position) => typeof position === 'number') : [];
}
