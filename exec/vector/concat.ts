import type { DataType } from '../../planner/types.js';
import type { Arena } from '../memory/arena.js';
import { kernels } from '../memory/heap.js';
import { childrenOf, packLists, writeSlots } from './flatten.js';
import { validityOf, writeValidity } from './masks.js';
import { childTypesOf, storageOf, widthOf } from './storage.js';
import { ALL_VALID, flatVector, type FlatVector, type Vector } from './vector.js';

/** The vectors end to end, in `arena`. Long strings stay where they are. */
export function concatVectors(type: DataType, parts: readonly Vector[], arena: Arena): FlatVector {
  const width = widthOf(type);
  const length = parts.reduce((total, part) => total + part.length, 0);
  const data = arena.allocate(length * width);
  const validities = parts.map((part) => validityOf(part, arena));
  const validity = validities.some((mask) => mask !== ALL_VALID) ? arena.allocate(length) : ALL_VALID;
  const isList = storageOf(type) === 'list';
  let [row, element] = [0, 0];
  const children = parts.map((part, i) => {
    const lists = isList ? packLists(part, arena) : undefined;
    if (lists) {
      kernels.copyBytes(lists.ranges, part.length * width, data + row * width);
      kernels.shiftLists(data + row * width, part.length, element);
      element += lists.elements.length;
    } else {
      writeSlots(part, data + row * width);
    }
    if (validity !== ALL_VALID) writeValidity(validities[i], part.length, validity + row);
    row += part.length;
    return lists ? [lists.elements] : childrenOf(part);
  });
  const joined = childTypesOf(type).map((child, i) =>
    concatVectors(
      child,
      children.map((of) => of[i]),
      arena,
    ),
  );
  return flatVector(type, length, data, validity, joined);
}
