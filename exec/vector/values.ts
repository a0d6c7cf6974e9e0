/** Between vectors and JS values, for the paths that are not hot. */
import type { DataType, Value } from '../../planner/types.js';
import type { Arena } from '../memory/arena.js';
import { bytes, float32, float64, int32, int64, kernels, uint32, uint64, type Address } from '../memory/heap.js';
import { writeAscii } from './ascii-texts.js';
import { childTypesOf, storageOf, widthOf } from './storage.js';
import { ALL_VALID, constantVector, flatVector, type ConstantVector, type FlatVector, type Vector } from './vector.js';

const INLINE_BYTES = 12;

export type RowReader = (row: number) => Value;

export function readValues(vector: Vector): Value[] {
  const read = rowReader(vector);
  const values = new Array<Value>(vector.length);
  for (let row = 0; row < values.length; row++) values[row] = read(row);
  return values;
}

/** The values that it gives own their memory. */
export function rowReader(vector: Vector): RowReader {
  switch (vector.encoding) {
    case 'flat':
      return skippingNulls(vector.validity, slotReader(vector));
    case 'narrow':
      return rowReader(vector.values);
    case 'constant': {
      const value = rowReader(vector.value)(0);
      return () => value;
    }
    case 'dictionary': {
      const [entry, codes] = [rowReader(vector.values), vector.codes / 4];
      return skippingNulls(vector.validity, (row) => entry(uint32[codes + row]));
    }
  }
}

function skippingNulls(validity: Address, read: RowReader): RowReader {
  return validity === ALL_VALID ? read : (row) => (bytes[validity + row] ? read(row) : null);
}

function slotReader({ type, data, children }: FlatVector): RowReader {
  const [word, long] = [data >>> 2, data >>> 3];
  switch (storageOf(type)) {
    case 'i8':
      return type.kind === 'void' ? () => null : (row) => bytes[data + row] !== 0;
    case 'i32':
      return (row) => int32[word + row];
    case 'i64':
      return (row) => int64[long + row];
    case 'i128':
      return (row) => (int64[long + 2 * row + 1] << 64n) | uint64[long + 2 * row];
    case 'f32':
      return (row) => float32[word + row];
    case 'f64':
      return (row) => float64[long + row];
    case 'view':
      return type.kind === 'string' ? (row) => readString(data + 16 * row) : (row) => readBinary(data + 16 * row);
    case 'list': {
      const element = rowReader(children[0]);
      return (row) => {
        const start = uint32[word + 2 * row];
        const elements = new Array<Value>(uint32[word + 2 * row + 1]);
        for (let i = 0; i < elements.length; i++) elements[i] = element(start + i);
        return elements;
      };
    }
    case 'struct': {
      const fields = children.map(rowReader);
      return (row) => fields.map((field) => field(row));
    }
  }
}

function startOf(view: Address): Address {
  return uint32[view >>> 2] <= INLINE_BYTES ? view + 4 : uint32[(view >>> 2) + 2];
}

export function readString(view: Address): string {
  const start = startOf(view);
  return bytes.toString('utf8', start, start + uint32[view >>> 2]);
}

function readBinary(view: Address): Uint8Array {
  return new Uint8Array(bytes.buffer, startOf(view), uint32[view >>> 2]).slice();
}

export function constantOf(type: DataType, value: Value, length: number, arena: Arena): ConstantVector {
  return constantVector(vectorOf(type, [value], arena), length);
}

export function vectorOf(type: DataType, values: readonly Value[], arena: Arena): FlatVector {
  const { length } = values;
  const data = arena.allocateFilled(length * widthOf(type), 0);
  const isWritten = type.kind === 'string' && writeAscii(values, data, arena);
  const write = isWritten ? () => {} : slotWriter(type, data, arena);
  let validity = ALL_VALID;
  for (let row = 0; row < length; row++) {
    const value = values[row];
    if (value !== null) {
      write(row, value as never);
    } else {
      validity ||= arena.allocateFilled(length, 1);
      bytes[validity + row] = 0;
    }
  }
  return flatVector(type, length, data, validity, childVectors(type, values as (readonly Value[] | null)[], arena));
}

function slotWriter(type: DataType, data: Address, arena: Arena): (row: number, value: never) => void {
  const [word, long] = [data >>> 2, data >>> 3];
  switch (storageOf(type)) {
    case 'i8':
      return (row, value: boolean) => (bytes[data + row] = value ? 1 : 0);
    case 'i32':
      return (row, value: number) => (int32[word + row] = value);
    case 'i64':
      return (row, value: bigint) => (int64[long + row] = value);
    case 'i128':
      return (row, value: bigint) => {
        int64[long + 2 * row] = value;
        int64[long + 2 * row + 1] = value >> 64n;
      };
    case 'f32':
      return (row, value: number) => (float32[word + row] = value);
    case 'f64':
      return (row, value: number) => (float64[long + row] = value);
    case 'view':
      return (row, value: string | Uint8Array) => writeView(data + 16 * row, value, arena);
    case 'list': {
      let start = 0;
      return (row, elements: readonly Value[]) => {
        uint32[word + 2 * row] = start;
        uint32[word + 2 * row + 1] = elements.length;
        start += elements.length;
      };
    }
    case 'struct':
      return () => {};
  }
}

/** The view must be zeroed already. */
function writeView(view: Address, value: string | Uint8Array, arena: Arena): void {
  if (typeof value === 'string' && writeShortAscii(view, value)) return;
  const length = typeof value === 'string' ? Buffer.byteLength(value) : value.length;
  const start = arena.allocate(length);
  if (typeof value === 'string') bytes.write(value, start, length);
  else bytes.set(value, start);
  kernels.writeView(view, start, length);
}

function writeShortAscii(view: Address, text: string): boolean {
  if (text.length > INLINE_BYTES) return false;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code > 0x7f) return false;
    bytes[view + 4 + i] = code;
  }
  uint32[view >>> 2] = text.length;
  return true;
}

function childVectors(type: DataType, values: readonly (readonly Value[] | null)[], arena: Arena): FlatVector[] {
  return childTypesOf(type).map((childType, field) => {
    if (storageOf(type) === 'struct') {
      return vectorOf(
        childType,
        values.map((fields) => fields && fields[field]),
        arena,
      );
    }
    const elements: Value[] = [];
    for (const list of values) if (list) for (const element of list) elements.push(element);
    return vectorOf(childType, elements, arena);
  });
}
