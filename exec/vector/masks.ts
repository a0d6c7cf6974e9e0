import type { Arena } from '../memory/arena.js';
import { bytes, kernels, type Address } from '../memory/heap.js';
import { ALL_VALID, type FlatVector, type Selection, type Vector } from './vector.js';

/** The mask of the rows that are not NULL, or ALL_VALID, whatever the vector's encoding. */
export function validityOf(vector: Vector, arena: Arena): Address {
  switch (vector.encoding) {
    case 'flat':
      return vector.validity;
    case 'narrow':
      return vector.values.validity;
    case 'constant': {
      const { validity } = vector.value;
      return validity === ALL_VALID || bytes[validity] ? ALL_VALID : arena.allocateFilled(vector.length, 0);
    }
    case 'dictionary': {
      const entries = gatherValidity(vector.values.validity, { rows: vector.codes, count: vector.length }, arena);
      return bothValid(vector.validity, entries, vector.length, arena);
    }
  }
}

export function bothValid(a: Address, b: Address, length: number, arena: Arena): Address {
  if (a === ALL_VALID || a === b) return b;
  if (b === ALL_VALID) return a;
  const both = arena.allocate(length);
  kernels.andMasks(a, b, length, both);
  return both;
}

export function gatherValidity(validity: Address, { rows, count }: Selection, arena: Arena): Address {
  if (validity === ALL_VALID) return ALL_VALID;
  const gathered = arena.allocate(count);
  kernels.gather(1, validity, rows, count, gathered);
  return gathered;
}

/** Writes a validity out in full, even when it is ALL_VALID. */
export function writeValidity(validity: Address, length: number, to: Address): void {
  if (validity === ALL_VALID) kernels.fillBytes(to, length, 1);
  else kernels.copyBytes(validity, length, to);
}

export function invertedMask(mask: Address, length: number, arena: Arena): Address {
  const inverted = arena.allocate(length);
  kernels.invertMask(mask, length, inverted);
  return inverted;
}

export function rowsWhereSet(mask: Address, length: number, arena: Arena): Selection {
  const rows = arena.allocate(4 * length);
  return { rows, count: kernels.selectSet(mask, length, rows) };
}

export function rowsWhereClear(mask: Address, length: number, arena: Arena): Selection {
  return rowsWhereSet(invertedMask(mask, length, arena), length, arena);
}

/** Computes a BOOLEAN for each of `length` rows, and takes back the rest of the memory that this used. */
export function booleansOf(
  length: number,
  arena: Arena,
  compute: () => FlatVector | undefined,
): FlatVector | undefined {
  const [data, validity] = [arena.allocate(length), arena.allocate(length)];
  const mark = arena.mark();
  const result = compute();
  if (result) {
    kernels.copyBytes(result.data, length, data);
    writeValidity(result.validity, length, validity);
  }
  arena.release(mark);
  return result && { ...result, data, validity };
}
