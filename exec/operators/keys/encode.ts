/** Nested values as bytes that order, and are equal, as the values do. Kernels then treat them as binary keys. */
import { BINARY, type DataType, type Value } from '../../../planner/types.js';
import { comparator } from '../../functions/values/compare.js';
import type { Arena } from '../../memory/arena.js';
import { childTypesOf, storageOf } from '../../vector/storage.js';
import { readValues, vectorOf } from '../../vector/values.js';
import type { FlatVector, Vector } from '../../vector/vector.js';

type Encoder = (value: Value, out: number[]) => void;

/** Ends a list or a text, before any NULL, which comes before any value. */
const [END, NULL, PRESENT] = [0, 1, 2];
const SIGN = 1n << 63n;
const word = new DataView(new ArrayBuffer(8));

export function encodeNested(vector: Vector, arena: Arena): FlatVector {
  const encode = encoderOf(vector.type);
  const encoded = readValues(vector).map((value) => {
    if (value === null) return null;
    const out: number[] = [];
    encode(value, out);
    return Uint8Array.from(out);
  });
  return vectorOf(BINARY, encoded, arena);
}

function encoderOf(type: DataType): Encoder {
  const encode = presentEncoderOf(type);
  return (value, out) => {
    out.push(value === null ? NULL : PRESENT);
    if (value !== null) encode(value, out);
  };
}

function presentEncoderOf(type: DataType): Encoder {
  const children = childTypesOf(type).map(encoderOf);
  switch (storageOf(type)) {
    case 'i8':
      return (value, out) => out.push(Number(value));
    case 'i32':
    case 'i64':
      return (value, out) => pushWord(BigInt(value as number | bigint) + SIGN, out);
    case 'i128':
      return (value, out) => {
        pushWord(((value as bigint) >> 64n) + SIGN, out);
        pushWord(value as bigint, out);
      };
    case 'f32':
    case 'f64':
      return (value, out) => pushWord(orderedBits(value as number), out);
    case 'view':
      return (value, out) => {
        for (const byte of typeof value === 'string' ? Buffer.from(value) : (value as Uint8Array)) {
          if (byte <= NULL) out.push(NULL);
          out.push(byte);
        }
        out.push(END);
      };
    case 'list': {
      const arrange = type.kind === 'map' ? inKeyOrder(type.key) : (elements: Value[]) => elements;
      return (elements, out) => {
        for (const element of arrange(elements as Value[])) children[0](element, out);
        out.push(END);
      };
    }
    case 'struct':
      return (fields, out) => children.forEach((encode, i) => encode((fields as Value[])[i], out));
  }
}

/** Maps with the same entries are one group, whatever their order. */
function inKeyOrder(key: DataType): (entries: Value[]) => Value[] {
  const compare = comparator(key);
  return (entries) => entries.toSorted((a, b) => compare((a as Value[])[0], (b as Value[])[0]));
}

function pushWord(value: bigint, out: number[]): void {
  word.setBigUint64(0, value);
  for (let i = 0; i < 8; i++) out.push(word.getUint8(i));
}

function orderedBits(value: number): bigint {
  if (Number.isNaN(value)) return -1n;
  word.setFloat64(0, value === 0 ? 0 : value);
  return value < 0 ? ~word.getBigUint64(0) : word.getBigUint64(0) | SIGN;
}
