/** SQL's order and equality on values. NULL is the least, NaN the greatest, and the two zeros are equal. */
import { type DataType, isFloating, type Value } from '../../../planner/types.js';
import { childTypesOf } from '../../vector/storage.js';

export type Comparator = (a: Value, b: Value) => number;

/** Something that a Map or Set tells apart exactly as SQL tells the values apart. */
export type Key = null | boolean | number | bigint | string;

export function comparator(type: DataType): Comparator {
  const compare = presentComparator(type) as Comparator;
  return (a, b) => (a === null || b === null ? Number(b === null) - Number(a === null) : compare(a, b));
}

function presentComparator(type: DataType): (a: never, b: never) => number {
  if (type.kind === 'string') return compareStrings;
  if (type.kind === 'binary') return (a: Uint8Array, b: Uint8Array) => Buffer.compare(a, b);
  if (isFloating(type))
    return (a: number, b: number) => compareNumbers(a, b) || Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  const parts = childTypesOf(type).map(comparator);
  if (parts.length === 0) return compareNumbers;
  return (a: readonly Value[], b: readonly Value[]) => {
    for (let i = 0; i < a.length && i < b.length; i++) {
      const order = parts[i % parts.length](a[i], b[i]);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  };
}

function compareNumbers<T extends number | bigint>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** By code point, which is the order of UTF-8 bytes. JavaScript's own order puts surrogates too early. */
function compareStrings(a: string, b: string): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return (a.codePointAt(i) ?? 0) - (b.codePointAt(i) ?? 0);
  }
  return a.length - b.length;
}

export function keyOf(type: DataType): (value: Value) => Key {
  if (type.kind !== 'binary' && type.kind !== 'struct' && childTypesOf(type).length === 0)
    return (value) => value as Key;
  return (value) => (value === null ? null : encode(value));
}

/** The value that stands for all those equal to it. */
export function withoutNegativeZero(value: Value): Value {
  return value === 0 ? 0 : value;
}

function encode(value: Value): string {
  if (typeof value === 'string') return `${value.length}"${value}`;
  if (value === null || typeof value !== 'object') return String(value);
  return value instanceof Uint8Array
    ? Buffer.from(value).toString('hex')
    : `[${value.map((part) => `${encode(part)},`).join('')}]`;
}
