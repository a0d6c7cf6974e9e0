/**
 * A vector describes a column of values in the heap. It is immutable plain data and owns no memory: it lasts as long
 * as the arena that its addresses came from.
 */
import type { DataType } from '../../planner/types.js';
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { childTypesOf, storageOf, widthOf } from './storage.js';

export type Vector = FlatVector | ConstantVector | DictionaryVector | NarrowVector;

/** A validity of zero: no row is NULL. */
export const ALL_VALID: Address = 0;

/**
 * One slot for each row. A NULL row's slot may hold any value, which must never cause an error, but a view or list
 * there is still safe to follow.
 */
export interface FlatVector {
  readonly encoding: 'flat';
  readonly type: DataType;
  readonly length: number;
  readonly data: Address;
  /** A mask with a byte for each row: 1 for a value, 0 for NULL. Or ALL_VALID. */
  readonly validity: Address;
  /** A list's elements, or a struct's fields. A NULL struct's fields may hold anything. */
  readonly children: readonly FlatVector[];
}

export interface ConstantVector {
  readonly encoding: 'constant';
  readonly type: DataType;
  readonly length: number;
  /** One row. */
  readonly value: FlatVector;
}

/**
 * Row i is `values[codes[i]]`. This is a Parquet dictionary, and also what filters and joins make of their inputs, so
 * that a column is copied only when something reads it. A row is NULL if `validity` or its entry says so.
 */
export interface DictionaryVector {
  readonly encoding: 'dictionary';
  readonly type: DataType;
  readonly length: number;
  /** 32-bit rows of `values`, in range for NULL rows too. */
  readonly codes: Address;
  readonly validity: Address;
  readonly values: FlatVector;
  /** Later batches are likely to bring the very same `values` object, so work done on its entries is worth keeping. */
  readonly recurring: boolean;
}

/** A decimal of more than 18 digits whose values in this batch all fit 64 bits. */
export interface NarrowVector {
  readonly encoding: 'narrow';
  readonly type: DataType;
  readonly length: number;
  /** The unscaled values, as BIGINT. */
  readonly values: FlatVector;
}

/** Rows in flight. A batch is valid until the next one is asked for; whoever keeps rows copies them. */
export interface Batch {
  readonly length: number;
  readonly columns: readonly Vector[];
}

export interface FlatBatch extends Batch {
  readonly columns: readonly FlatVector[];
}

/** Some rows of a batch, by their 32-bit positions. */
export interface Selection {
  readonly rows: Address;
  readonly count: number;
}

const NO_CHILDREN: readonly FlatVector[] = [];

export function flatVector(
  type: DataType,
  length: number,
  data: Address,
  validity: Address = ALL_VALID,
  children: readonly FlatVector[] = NO_CHILDREN,
): FlatVector {
  return { encoding: 'flat', type, length, data, validity, children };
}

export function constantVector(value: FlatVector, length: number): ConstantVector {
  return { encoding: 'constant', type: value.type, length, value };
}

export function dictionaryVector(
  values: FlatVector,
  { rows, count }: Selection,
  { validity = ALL_VALID, recurring = false }: { validity?: Address; recurring?: boolean } = {},
): DictionaryVector {
  return { encoding: 'dictionary', type: values.type, length: count, codes: rows, validity, values, recurring };
}

// Hot paths copy vectors with these two and not with a spread, which gives V8 one more shape for each place it is used.

export function withType({ length, data, validity, children }: FlatVector, type: DataType): FlatVector {
  return flatVector(type, length, data, validity, children);
}

export function withCodes(
  { values, recurring }: DictionaryVector,
  codes: Selection,
  validity: Address,
): DictionaryVector {
  return dictionaryVector(values, codes, { validity, recurring });
}

export function narrowVector(type: DataType, values: FlatVector): NarrowVector {
  return { encoding: 'narrow', type, length: values.length, values };
}

export function allNull(type: DataType, length: number, arena: Arena): FlatVector {
  const zeros = arena.allocateFilled(length * Math.max(1, widthOf(type)), 0);
  const childLength = storageOf(type) === 'list' ? 0 : length;
  const children = childTypesOf(type).map((child) => allNull(child, childLength, arena));
  return flatVector(type, length, zeros, zeros, children);
}

export function nullVector(type: DataType, length: number, arena: Arena): ConstantVector {
  return constantVector(allNull(type, 1, arena), length);
}
