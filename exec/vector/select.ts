/** Picking rows without copying values. */
import type { Arena } from '../memory/arena.js';
import { kernels, type Address } from '../memory/heap.js';
import { gatherFlat } from './flatten.js';
import { gatherValidity } from './masks.js';
import { storageOf, widthOf } from './storage.js';
import {
  ALL_VALID,
  constantVector,
  dictionaryVector,
  flatVector,
  narrowVector,
  withCodes,
  type Batch,
  type FlatVector,
  type Selection,
  type Vector,
} from './vector.js';

export function rowRange(first: number, count: number, arena: Arena): Selection {
  const rows = arena.allocate(4 * count);
  kernels.countUp(first, count, rows);
  return { rows, count };
}

/** The entries of `outer`, a list of 32-bit numbers, that `inner` picks. */
export function composeRows(outer: Address, inner: Selection, arena: Arena): Selection {
  const rows = arena.allocate(4 * inner.count);
  kernels.gather(4, outer, inner.rows, inner.count, rows);
  return { rows, count: inner.count };
}

/** Rows may repeat and come in any order. */
export function selectVector(vector: Vector, selection: Selection, arena: Arena): Vector {
  return selectVectors([vector], selection, arena)[0];
}

export function selectBatch(batch: Batch, selection: Selection, arena: Arena): Batch {
  return { length: selection.count, columns: selectVectors(batch.columns, selection, arena) };
}

export function selectVectors(vectors: readonly Vector[], selection: Selection, arena: Arena): Vector[] {
  // Neighbouring columns often came through the same filter or join, and so share their codes.
  let lastCodes: Address = 0;
  let composed = selection;
  return vectors.map((vector) => {
    switch (vector.encoding) {
      case 'flat':
        return dictionaryVector(vector, selection);
      case 'constant':
        return constantVector(vector.value, selection.count);
      case 'narrow':
        return narrowVector(vector.type, gatherFlat(vector.values, selection, arena));
      case 'dictionary': {
        if (vector.codes !== lastCodes) composed = composeRows(vector.codes, selection, arena);
        lastCodes = vector.codes;
        return withCodes(vector, composed, gatherValidity(vector.validity, selection, arena));
      }
    }
  });
}

const advance = (validity: Address, rows: number): Address => (validity === ALL_VALID ? ALL_VALID : validity + rows);

export function sliceFlat(vector: FlatVector, start: number, length: number): FlatVector {
  const { type, data, validity, children } = vector;
  const sliced = storageOf(type) === 'struct' ? children.map((child) => sliceFlat(child, start, length)) : children;
  return flatVector(type, length, data + start * widthOf(type), advance(validity, start), sliced);
}

export function sliceVector(vector: Vector, start: number, length: number): Vector {
  switch (vector.encoding) {
    case 'flat':
      return sliceFlat(vector, start, length);
    case 'constant':
      return constantVector(vector.value, length);
    case 'narrow':
      return narrowVector(vector.type, sliceFlat(vector.values, start, length));
    case 'dictionary':
      return withCodes(vector, { rows: vector.codes + 4 * start, count: length }, advance(vector.validity, start));
  }
}

export function sliceBatch(batch: Batch, start: number, length: number): Batch {
  if (start === 0 && length === batch.length) return batch;
  return { length, columns: batch.columns.map((column) => sliceVector(column, start, length)) };
}

/** The batch in pieces of at most `rows` rows. */
export function* slicesOf(batch: Batch, rows: number): Iterable<Batch> {
  for (let start = 0; start < batch.length; start += rows) {
    yield sliceBatch(batch, start, Math.min(rows, batch.length - start));
  }
}
