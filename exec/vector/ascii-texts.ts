/** Moving a string between the heap and JavaScript costs far more than its bytes do, so ASCII ones move as one text. */
import type { Value } from '../../planner/types.js';
import type { Arena } from '../memory/arena.js';
import { bytes, kernels, uint32, type Address } from '../memory/heap.js';
import { flatten, outOfLineBytes } from './flatten.js';
import { ALL_VALID, type Vector } from './vector.js';

const FEWEST_ROWS = 32;
const MOST_BYTES = 2 ** 23;

/** Undefined if it would not pay. Each string may keep the whole text alive, so they must not be held for long. */
export function asciiReader(vector: Vector, scratch: Arena): ((row: number) => string | null) | undefined {
  const { length, type, encoding } = vector;
  if (type.kind !== 'string' || encoding === 'constant' || length < FEWEST_ROWS) return undefined;
  const size = outOfLineBytes(vector) + 12 * length;
  if (size > MOST_BYTES) return undefined;
  const { data, validity } = flatten(vector, scratch);
  const [start, offsets] = [scratch.allocate(size), scratch.allocate(4 * (length + 1)) / 4];
  if (!kernels.joinAscii(data, length, start, 4 * offsets)) return undefined;
  const text = bytes.toString('latin1', start, start + uint32[offsets + length]);
  return (row) =>
    validity === ALL_VALID || bytes[validity + row]
      ? text.slice(uint32[offsets + row], uint32[offsets + row + 1])
      : null;
}

function lengthOf(value: Value): number {
  return typeof value === 'string' ? value.length : value === null ? 0 : Infinity;
}

/** Writes a view for each string, and an empty one for NULL. False if it would not pay, with the views untouched. */
export function writeAscii(values: readonly Value[], views: Address, arena: Arena): boolean {
  if (values.length < FEWEST_ROWS) return false;
  const size = values.reduce<number>((total, value) => total + lengthOf(value), 0);
  // Short strings are written straight into their views.
  if (size < 8 * values.length || size > MOST_BYTES) return false;
  const text = values.join('');
  if (Buffer.byteLength(text) !== size) return false;
  const start = arena.allocate(size);
  bytes.write(text, start, size, 'latin1');
  values.forEach((value, row) => (uint32[views / 4 + 4 * row] = lengthOf(value)));
  kernels.viewsByLength(views, values.length, start);
  return true;
}
