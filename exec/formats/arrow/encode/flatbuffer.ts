/** Writes FlatBuffers from front to back: a table, then whatever it refers to. */

/** Something that a table refers to. It appends itself, and gives the position that references point at. */
export type Referent = (out: Output) => number;

/** Absent fields are `undefined`. */
export type FieldValue = number | boolean | Referent | undefined;

/** Every field gets eight bytes, so a little-endian number reads the same at whichever width the schema gives it. */
const SLOT_BYTES = 8;

export class Output {
  buffer = Buffer.alloc(1024);
  length = 0;

  /** Appends `size` zero bytes, at a position that is `phase` past a multiple of eight. */
  reserve(size: number, phase = 0): number {
    const start = this.length + ((phase - this.length) & 7);
    this.length = start + size;
    if (this.length > this.buffer.length) this.buffer = Buffer.concat([this.buffer], 2 * this.length);
    return start;
  }

  refer(from: number, referent: Referent): void {
    const target = referent(this);
    this.buffer.writeUInt32LE(target - from, from);
  }

  /** Appends a count and room for the items, and gives the position of the count. */
  vector(count: number, size: number): number {
    const start = this.reserve(4 + size, 4);
    this.buffer.writeUInt32LE(count, start);
    return start;
  }
}

export function table(fields: readonly FieldValue[]): Referent {
  return (out) => {
    const [layoutBytes, tableBytes] = [4 + 2 * fields.length, SLOT_BYTES * (1 + fields.length)];
    const layout = out.reserve(layoutBytes);
    const start = out.reserve(tableBytes);
    out.buffer.writeUInt16LE(layoutBytes, layout);
    out.buffer.writeUInt16LE(tableBytes, layout + 2);
    out.buffer.writeInt32LE(start - layout, start);
    fields.forEach((value, i) => {
      if (value === undefined) return;
      const offset = SLOT_BYTES * (1 + i);
      out.buffer.writeUInt16LE(offset, layout + 4 + 2 * i);
      if (typeof value === 'function') out.refer(start + offset, value);
      else out.buffer.writeBigInt64LE(BigInt(value), start + offset);
    });
    return start;
  };
}

export function text(value: string): Referent {
  return (out) => {
    const length = Buffer.byteLength(value);
    const start = out.vector(length, length + 1);
    out.buffer.write(value, start + 4);
    return start;
  };
}

export function tables(items: readonly Referent[]): Referent {
  return (out) => {
    const start = out.vector(items.length, 4 * items.length);
    items.forEach((item, i) => out.refer(start + 4 + 4 * i, item));
    return start;
  };
}

/** A vector of structs made of 64-bit numbers. */
export function records(items: readonly (readonly number[])[]): Referent {
  return (out) => {
    const longs = items.flat();
    const start = out.vector(items.length, 8 * longs.length);
    longs.forEach((long, i) => out.buffer.writeBigInt64LE(BigInt(long), start + 4 + 8 * i));
    return start;
  };
}

/** Its length is a multiple of eight. */
export function serialize(root: Referent): Buffer {
  const out = new Output();
  out.refer(out.reserve(4), root);
  const end = out.reserve(0);
  return out.buffer.subarray(0, end);
}
