/** A leaf's values in the PLAIN encoding, their dictionary, and their bounds. */
import type { Arena } from '../../../memory/arena.js';
import { bytesAt, float32, float64, kernels, uint32, type Address } from '../../../memory/heap.js';
import { sliceFlat } from '../../../vector/select.js';
import { storageOf, widthOf } from '../../../vector/storage.js';
import { flatVector, type FlatVector } from '../../../vector/vector.js';
import { bitWidth } from '../spec.js';
import { MAX_32_BIT_PRECISION } from './schema.js';

export interface Dictionary {
  readonly entries: FlatVector;
  /** 32 bits for each value. */
  readonly codes: Address;
}

export interface StoredBounds {
  readonly min: Uint8Array;
  readonly max: Uint8Array;
}

/** A dictionary pays when each of its entries is used about this often. */
const USES_PER_ENTRY = 4;
const MAX_DICTIONARY_BYTES = 2 ** 22;
/** Longer bounds would swell the footer. */
const MAX_BOUND_BYTES = 1024;

const isNarrowDecimal = ({ type }: FlatVector): boolean =>
  type.kind === 'decimal' && type.precision <= MAX_32_BIT_PRECISION;

export function plainSize(values: FlatVector): number {
  const { type, data, length } = values;
  if (storageOf(type) === 'i8') return Math.ceil(length / 8);
  if (storageOf(type) === 'view') return 4 * length + kernels.sumViewLengths(data, length);
  return length * (isNarrowDecimal(values) ? 4 : widthOf(type));
}

export function writePlain(values: FlatVector, out: Address): void {
  const { type, data, length } = values;
  const storage = storageOf(type);
  if (storage === 'i8') kernels.maskToBits(data, length, out);
  else if (storage === 'view') kernels.writePlainViews(data, length, out);
  else if (storage === 'i128') kernels.writeBigEndian128(data, length, out);
  else if (isNarrowDecimal(values)) kernels.narrow64To32(data, length, out);
  else kernels.copyBytes(data, length * widthOf(type), out);
}

/** Undefined when the values repeat too little. */
export function dictionaryOf({ type, data, length }: FlatVector, arena: Arena): Dictionary | undefined {
  const limit = Math.floor(length / USES_PER_ENTRY);
  if (limit === 0 || storageOf(type) === 'i8') return undefined;
  const tableBits = bitWidth(limit) + 1;
  const table = arena.allocateFilled(4 * 2 ** tableBits, 0);
  const [slots, codes] = [arena.allocate(limit * widthOf(type)), arena.allocate(4 * length)];
  const width = storageOf(type) === 'view' ? 0 : widthOf(type);
  const size = kernels.buildParquetDictionary(data, width, length, limit, table, tableBits, slots, codes);
  if (size < 0) return undefined;
  const entries = flatVector(type, size, slots);
  return plainSize(entries) <= MAX_DICTIONARY_BYTES ? { entries, codes } : undefined;
}

/** There are none beside a NaN: readers disagree on its order, and would skip row groups wrongly. */
export function boundsOf(values: FlatVector, arena: Arena): StoredBounds | undefined {
  const { type, data, length } = values;
  if (length === 0) return undefined;
  const storage = storageOf(type);
  const rows = arena.allocate(8);
  if (storage === 'view') kernels.findExtremeViews(data, length, rows);
  else if (storage !== 'f32' && storage !== 'f64') kernels.findExtremeIntegers(data, widthOf(type), length, rows);
  else if (!kernels.findExtremeFloats(data, widthOf(type), length, rows)) return undefined;

  function boundAt(row: number, zero: number): Uint8Array {
    const value = sliceFlat(values, row, 1);
    const size = plainSize(value);
    const plain = arena.allocate(size);
    writePlain(value, plain);
    // The two zeros compare as equal, so a bound must take in both.
    if (storage === 'f32' && float32[plain / 4] === 0) float32[plain / 4] = zero;
    if (storage === 'f64' && float64[plain / 8] === 0) float64[plain / 8] = zero;
    return new Uint8Array(bytesAt(plain, size).subarray(storage === 'view' ? 4 : 0));
  }
  const [min, max] = [boundAt(uint32[rows / 4], -0), boundAt(uint32[rows / 4 + 1], 0)];
  return Math.max(min.length, max.length) <= MAX_BOUND_BYTES ? { min, max } : undefined;
}
