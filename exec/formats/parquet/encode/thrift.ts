/** Writes Thrift's compact protocol. A struct is an object keyed by field number. */
import { Wire } from '../spec.js';

export interface Thrift {
  readonly wire: number;
  write(out: number[]): void;
}

function writeVarint(out: number[], value: number): void {
  let rest = value;
  for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) out.push(0x80 + (rest % 0x80));
  out.push(rest);
}

/** Nothing that we write is negative, so zigzag coding only doubles. */
const integer = (wire: number, value: number): Thrift => ({ wire, write: (out) => writeVarint(out, 2 * value) });

export const i32 = (value: number): Thrift => integer(Wire.i32, value);
export const i64 = (value: number): Thrift => integer(Wire.i64, value);
export const byte = (value: number): Thrift => ({ wire: Wire.byte, write: (out) => out.push(value) });
export const flag = (value: boolean): Thrift => ({ wire: value ? Wire.true : Wire.false, write() {} });

export function binary(value: string | Uint8Array): Thrift {
  const content = typeof value === 'string' ? Buffer.from(value) : value;
  return {
    wire: Wire.binary,
    write(out) {
      writeVarint(out, content.length);
      for (const each of content) out.push(each);
    },
  };
}

export function list(items: readonly Thrift[]): Thrift {
  return {
    wire: Wire.list,
    write(out) {
      out.push((Math.min(items.length, 15) << 4) | (items[0]?.wire ?? Wire.struct));
      if (items.length >= 15) writeVarint(out, items.length);
      for (const item of items) item.write(out);
    },
  };
}

/** Field numbers must be at most 15 apart. */
export function struct(fields: Readonly<Record<number, Thrift | undefined>> = {}): Thrift {
  return {
    wire: Wire.struct,
    write(out) {
      let previous = 0;
      for (const [id, field] of Object.entries(fields)) {
        if (!field) continue;
        out.push(((Number(id) - previous) << 4) | field.wire);
        field.write(out);
        previous = Number(id);
      }
      out.push(Wire.stop);
    },
  };
}

export function serialize(value: Thrift): Uint8Array {
  const out: number[] = [];
  value.write(out);
  return new Uint8Array(out);
}

/** A struct that `serialize` made earlier. Bytes are a far smaller thing to keep. */
export function serializedStruct(encoded: Uint8Array): Thrift {
  return { wire: Wire.struct, write: (out) => encoded.forEach((each) => out.push(each)) };
}
