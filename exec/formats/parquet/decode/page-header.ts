/** Decodes page headers. There is one for every page, so this reads just their numbers and builds nothing else. */
import { damaged } from '../../codecs/damage.js';
import { PageType, Wire } from '../spec.js';

export interface PageHeader {
  readonly type: number;
  readonly headerBytes: number;
  readonly storedBytes: number;
  readonly plainBytes: number;
  /** With the NULLs, and with an entry for every empty list. */
  readonly values: number;
  readonly encoding: number;
  /** Version 1 names the encodings of its levels. */
  readonly definitionEncoding: number;
  readonly repetitionEncoding: number;
  /** Version 2 gives their sizes, and leaves them uncompressed. */
  readonly definitionBytes: number;
  readonly repetitionBytes: number;
  readonly isCompressed: boolean;
}

/** A struct's numbers, flags and structs, by field number. */
type Fields = (number | Fields | undefined)[];

const HIGHEST_FIELD = 8;
const MAX_NESTING = 16;
/** The field of a header that has the details of each type of page. */
const DETAILS: Readonly<Record<number, number>> = {
  [PageType.data]: 5,
  [PageType.dictionary]: 7,
  [PageType.dataV2]: 8,
};

const badHeader = (): Error => damaged('a page header cannot be decoded');

/** Past the end of its input it reads zeros, which close every struct. */
class CompactReader {
  position = 0;

  constructor(
    private readonly input: Uint8Array,
    private readonly length: number,
  ) {}

  struct(nesting: number): Fields {
    const fields: Fields = [];
    for (let id = 0, byte = this.byte(); byte !== Wire.stop; byte = this.byte()) {
      const type = byte & 15;
      id = byte >> 4 ? id + (byte >> 4) : this.integer();
      const value = type === Wire.true || type === Wire.false ? Number(type === Wire.true) : this.value(type, nesting);
      if (id > 0 && id <= HIGHEST_FIELD) fields[id] = value;
    }
    return fields;
  }

  private value(type: number, nesting: number): Fields[number] {
    if (nesting > MAX_NESTING) throw badHeader();
    if (type === Wire.struct) return this.struct(nesting + 1);
    if (type >= Wire.i16 && type <= Wire.i64) return this.integer();
    if (type === Wire.list || type === Wire.set) this.skipList(nesting + 1);
    else if (type === Wire.binary) this.skip(this.varint());
    else if (type <= Wire.double) this.skip(type === Wire.double ? 8 : 1);
    else throw badHeader();
    return undefined;
  }

  private skipList(nesting: number): void {
    const header = this.byte();
    const count = header >> 4 === 15 ? this.varint() : header >> 4;
    for (let i = 0; i < count && this.position < this.length; i++) this.value(header & 15, nesting);
  }

  private skip(length: number): void {
    this.position += length;
  }

  private integer(): number {
    const zigzag = this.varint();
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  }

  private varint(): number {
    let value = 0;
    for (let weight = 1; weight < 2 ** 70; weight *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * weight;
      if (byte < 0x80) return value;
    }
    throw badHeader();
  }

  private byte(): number {
    return this.position++ < this.length ? this.input[this.position - 1] : 0;
  }
}

function count(fields: Fields, id: number): number {
  const value = fields[id] ?? 0;
  if (typeof value !== 'number' || value < 0) throw badHeader();
  return value;
}

/** Undefined when the header is longer than the `length` bytes given. */
export function decodePageHeader(input: Uint8Array, length: number): PageHeader | undefined {
  const reader = new CompactReader(input, length);
  const header = reader.struct(0);
  if (reader.position > length) return undefined;
  const type = count(header, 1);
  const details = type in DETAILS ? header[DETAILS[type]] : [];
  if (!Array.isArray(details)) throw badHeader();
  const isV2 = type === PageType.dataV2;
  return {
    type,
    headerBytes: reader.position,
    plainBytes: count(header, 2),
    storedBytes: count(header, 3),
    values: count(details, 1),
    encoding: count(details, isV2 ? 4 : 2),
    definitionEncoding: count(details, 3),
    repetitionEncoding: count(details, 4),
    definitionBytes: isV2 ? count(details, 5) : 0,
    repetitionBytes: isV2 ? count(details, 6) : 0,
    isCompressed: !isV2 || details[7] !== 0,
  };
}
