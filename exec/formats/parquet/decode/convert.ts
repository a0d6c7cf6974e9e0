/** Stored values, with no NULLs among them, as a vector of the leaf's SQL type. */
import { BINARY, type Value } from '../../../../planner/types.js';
import { printDecimal } from '../../../functions/values/decimal.js';
import type { Arena } from '../../../memory/arena.js';
import { bytes, kernels, type Address } from '../../../memory/heap.js';
import { widthOf } from '../../../vector/storage.js';
import { rowReader, vectorOf } from '../../../vector/values.js';
import { allNull, flatVector, type FlatVector } from '../../../vector/vector.js';
import { damaged } from '../../codecs/damage.js';
import {
  checkUtf8,
  filledVector,
  multiplyTimes,
  signedBigEndian,
  timeOfDayText,
  uuidText,
} from '../../columnar/stored-values.js';
import { Physical } from '../spec.js';
import type { LeafColumn } from './schema.js';

export function convertValues(leaf: LeafColumn, stored: Address, count: number, arena: Arena): FlatVector {
  const values = toSlots(leaf, stored, count, arena);
  if (!leaf.isJulian) return values;
  const { type, data } = values;
  return filledVector(type, count, arena, (slots) => kernels.rebaseFromJulian(data, widthOf(type), count, slots));
}

function toSlots(leaf: LeafColumn, stored: Address, count: number, arena: Arena): FlatVector {
  const { type, width, conversion, scale = 0 } = leaf;
  const slot = widthOf(type);
  const byKernel = (fill: (slots: Address) => void): FlatVector => filledVector(type, count, arena, fill);
  const oneByOne = (valueAt: (address: Address, row: number) => Value): FlatVector => {
    const values = Array.from({ length: count }, (_, row) => valueAt(stored + row * width, row));
    return vectorOf(type, values, arena);
  };

  switch (conversion) {
    case 'none':
      if (stored % width === 0) return flatVector(type, count, stored);
      return byKernel((slots) => kernels.copyBytes(stored, count * width, slots));
    case 'nulls':
      return allNull(type, count, arena);
    case 'signed':
    case 'unsigned':
      return byKernel((slots) =>
        kernels.widenStoredIntegers(stored, width, conversion === 'signed', count, slot, slots),
      );
    case 'millis':
      return byKernel((slots) => multiplyTimes({ data: stored, length: count }, 1000, slots));
    case 'nanos':
      return byKernel((slots) => kernels.nanosToMicros(stored, count, slots));
    case 'int96':
      return byKernel((slots) => kernels.int96ToMicros(stored, count, slots));
    case 'float16':
      return byKernel((slots) => kernels.halvesToFloats(stored, count, slots));
    case 'fixedBytes':
      return byKernel((slots) => {
        kernels.viewsOfFixedWidth(stored, width, count, slots);
        if (type.kind === 'string') checkUtf8(slots, count);
      });
    case 'bigEndian':
      return byKernel((slots) => {
        const fits = kernels.readBigEndian(stored, leaf.physical === Physical.fixed ? width : 0, count, slot, slots);
        if (!fits) throw damaged('a decimal has more digits than its type');
      });
    case 'interval':
      return oneByOne((at) => [bytes.readInt32LE(at), bytes.readInt32LE(at + 4), millisAt(at + 8) * 1000n]);
    case 'uuidText':
      return oneByOne(uuidText);
    case 'timeText':
      return oneByOne((at) => timeOfDayText(width === 4 ? millisAt(at) : bytes.readBigInt64LE(at), scale));
    case 'decimalText': {
      const viewed = rowReader(flatVector(BINARY, count, stored));
      return oneByOne((at, row) => {
        const value = leaf.physical === Physical.fixed ? bytes.subarray(at, at + width) : (viewed(row) as Uint8Array);
        return printDecimal(signedBigEndian(value), scale);
      });
    }
  }
}

const millisAt = (address: Address): bigint => BigInt(bytes.readUInt32LE(address));
