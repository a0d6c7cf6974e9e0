/** Arrow's fixed-width values as a vector's slots. */
import type { DataType, Value } from '../../../../planner/types.js';
import { floorDiv } from '../../../datetime/clock.js';
import { printDecimal } from '../../../functions/values/decimal.js';
import type { Arena } from '../../../memory/arena.js';
import { bytes, kernels, type Address } from '../../../memory/heap.js';
import { widthOf } from '../../../vector/storage.js';
import { vectorOf } from '../../../vector/values.js';
import { ALL_VALID, flatVector, type FlatVector } from '../../../vector/vector.js';
import { filledVector, multiplyTimes, signedBigEndian, timeOfDayText } from '../../columnar/stored-values.js';
import { IntervalUnit, TimeUnit, TypeId, type ArrowType } from '../model.js';

export interface StoredValues {
  readonly data: Address;
  readonly length: number;
  readonly validity: Address;
}

const MILLIS_PER_DAY = 86_400_000n;

/** The vector has yet to be given its validity. */
export function convertFixedWidth(from: ArrowType, type: DataType, stored: StoredValues, arena: Arena): FlatVector {
  const { id, width = 0, isSigned = true, unit = 0, scale = 0 } = from;
  const { data, length, validity } = stored;
  const slot = widthOf(type);
  const byKernel = (fill: (slots: Address) => void): FlatVector => filledVector(type, length, arena, fill);
  const oneByOne = (valueAt: (address: Address) => Value): FlatVector => {
    const isValid = (row: number): boolean => validity === ALL_VALID || bytes[validity + row] !== 0;
    const values = Array.from({ length }, (_, row) => (isValid(row) ? valueAt(data + row * width) : null));
    return vectorOf(type, values, arena);
  };

  if (id === TypeId.fixedBinary) return byKernel((slots) => kernels.viewsOfFixedWidth(data, width, length, slots));
  if (id === TypeId.time) return oneByOne((at) => timeOfDayText(littleEndian(at, width), 3 * unit));
  if (type.kind === 'string') return oneByOne((at) => printDecimal(littleEndian(at, width), scale));
  if (type.kind === 'calendarInterval') return oneByOne((at) => calendarInterval(at, unit));
  if (id === TypeId.date && width === 8) {
    return oneByOne((at) => Number(floorDiv(bytes.readBigInt64LE(at), MILLIS_PER_DAY)));
  }
  if ((id === TypeId.timestamp || id === TypeId.duration) && unit !== TimeUnit.micro) {
    if (unit === TimeUnit.nano) return byKernel((slots) => kernels.nanosToMicros(data, length, slots));
    return byKernel((slots) => multiplyTimes(stored, unit === TimeUnit.second ? 1e6 : 1e3, slots));
  }
  if (width === slot) return flatVector(type, length, data);
  if (id === TypeId.float) return byKernel((slots) => kernels.halvesToFloats(data, length, slots));
  if (width > slot) return byKernel((slots) => kernels.truncateValues(data, width, validity, length, slot, slots));
  return byKernel((slots) => kernels.widenStoredIntegers(data, width, isSigned, length, slot, slots));
}

function littleEndian(address: Address, width: number): bigint {
  return signedBigEndian(Buffer.from(bytes.subarray(address, address + width)).reverse());
}

function calendarInterval(at: Address, unit: number): Value {
  const [first, second] = [bytes.readInt32LE(at), bytes.readInt32LE(at + 4)];
  if (unit === IntervalUnit.dayTime) return [0, first, BigInt(second) * 1000n];
  return [first, second, bytes.readBigInt64LE(at + 8) / 1000n];
}
