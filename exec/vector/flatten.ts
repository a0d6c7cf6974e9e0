/** Giving each row a slot of its own. Long strings and list elements stay where they are. */
import type { Arena } from '../memory/arena.js';
import { kernels, type Address } from '../memory/heap.js';
import { gatherValidity, validityOf } from './masks.js';
import { storageOf, widthOf } from './storage.js';
import {
  constantVector,
  dictionaryVector,
  flatVector,
  type DictionaryVector,
  type FlatVector,
  type Selection,
  type Vector,
} from './vector.js';

/** Work on packed lists takes some tens of bytes for each element, so it stays a small share of the memory limit. */
const PACKED_ELEMENTS = { most: 2 ** 20, perByteOfLimit: 2 ** -10 };

export function flatten(vector: Vector, arena: Arena): FlatVector {
  if (vector.encoding === 'flat') return vector;
  const { type, length } = vector;
  const data = arena.allocate(length * widthOf(type));
  writeSlots(vector, data);
  const children = childrenOf(vector).map((child) => flatten(child, arena));
  return flatVector(type, length, data, validityOf(vector, arena), children);
}

export function gatherFlat(vector: FlatVector, selection: Selection, arena: Arena): FlatVector {
  if (vector.children.length > 0) return flatten(dictionaryVector(vector, selection), arena);
  const width = widthOf(vector.type);
  const data = arena.allocate(selection.count * width);
  kernels.gather(width, vector.data, selection.rows, selection.count, data);
  return flatVector(vector.type, selection.count, data, gatherValidity(vector.validity, selection, arena));
}

/** Writes what would be the `data` of the flattened vector, and not a byte more. */
export function writeSlots(vector: Vector, to: Address): void {
  const width = widthOf(vector.type);
  switch (vector.encoding) {
    case 'flat':
      return kernels.copyBytes(vector.data, vector.length * width, to);
    case 'constant':
      return kernels.repeatValue(width, vector.value.data, vector.length, to);
    case 'dictionary':
      return kernels.gather(width, vector.values.data, vector.codes, vector.length, to);
    case 'narrow':
      return kernels.widen64To128(vector.values.data, vector.length, to);
  }
}

/** A struct's fields, row for row with the struct; or the vector that a list's ranges refer to. */
export function childrenOf(vector: Vector): readonly Vector[] {
  if (vector.encoding === 'flat') return vector.children;
  const { children } = vector.encoding === 'constant' ? vector.value : vector.values;
  if (vector.encoding === 'narrow' || storageOf(vector.type) !== 'struct') return children;
  if (vector.encoding === 'constant') return children.map((child) => constantVector(child, vector.length));
  const selection = { rows: vector.codes, count: vector.length };
  return children.map((child) => dictionaryVector(child, selection, { recurring: vector.recurring }));
}

/** Lists whose elements lie end to end, in row order, with nothing else between them. NULL lists are empty. */
export interface PackedLists {
  readonly length: number;
  readonly ranges: Address;
  readonly validity: Address;
  readonly elements: DictionaryVector;
}

export function packLists(vector: Vector, arena: Arena): PackedLists {
  const { data, validity, length, children } = flatten(vector, arena);
  const count = kernels.countElements(data, validity, length);
  const rows = arena.allocate(4 * count);
  const ranges = arena.allocate(8 * length);
  kernels.packLists(data, validity, length, rows, ranges);
  return { length, ranges, validity, elements: dictionaryVector(children[0], { rows, count }) };
}

/** Undefined if there are no elements, or too many: rows may share one long list. */
export function packUnlessHuge(vector: Vector, arena: Arena): PackedLists | undefined {
  const lists = flatten(vector, arena);
  const count = kernels.countElements(lists.data, lists.validity, lists.length);
  const most = Math.min(PACKED_ELEMENTS.most, PACKED_ELEMENTS.perByteOfLimit * arena.account.limitBytes);
  return count > 0 && count <= most ? packLists(lists, arena) : undefined;
}

/** For each element, the row whose list it is in. */
export function ownersOf({ length, ranges, elements }: PackedLists, arena: Arena): Selection {
  const rows = arena.allocate(4 * elements.length);
  kernels.listParents(ranges, length, rows);
  return { rows, count: elements.length };
}

/** The bytes that a string or binary vector's rows keep outside their views. */
export function outOfLineBytes(vector: Vector): number {
  if (vector.encoding === 'constant') return vector.length * outOfLineBytes(vector.value);
  if (vector.encoding === 'flat') return kernels.outOfLineBytes(vector.data, 0, vector.length);
  return vector.encoding === 'dictionary' ? kernels.outOfLineBytes(vector.values.data, vector.codes, vector.length) : 0;
}
