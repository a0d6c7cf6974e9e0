/** Putting together a vector whose rows were computed in several goes. */
import { BIGINT } from '../../planner/types.js';
import type { Arena } from '../memory/arena.js';
import { kernels } from '../memory/heap.js';
import { concatVectors } from '../vector/concat.js';
import { flatten, writeSlots } from '../vector/flatten.js';
import { validityOf, writeValidity } from '../vector/masks.js';
import { rowRange } from '../vector/select.js';
import { childTypesOf, storageOf, widthOf } from '../vector/storage.js';
import {
  ALL_VALID,
  dictionaryVector,
  flatVector,
  type FlatVector,
  narrowVector,
  type Selection,
  type Vector,
} from '../vector/vector.js';
import { KernelRun } from './kernel-run.js';

/** The values for some rows. */
export interface Patch {
  readonly rows: Selection;
  readonly values: Vector;
}

/** `base` with the patches written over it, in order. */
export function mergeRows(base: Vector, patches: readonly Patch[], scratch: Arena): Vector {
  if (patches.length === 0) return base;
  if (childTypesOf(base.type).length > 0 || widthOf(base.type) === 0) return mergeNested(base, patches, scratch);
  return (storageOf(base.type) === 'i128' && mergeNarrow(base, patches, scratch)) || mergeSlots(base, patches, scratch);
}

function mergeSlots(base: Vector, patches: readonly Patch[], scratch: Arena): FlatVector {
  const { type, length } = base;
  const width = widthOf(type);
  const data = scratch.allocate(length * width);
  writeSlots(base, data);
  for (const { rows, values } of patches) {
    if (values.encoding === 'constant') kernels.scatterConstant(width, values.value.data, rows.rows, rows.count, data);
    else kernels.scatter(width, flatten(values, scratch).data, rows.rows, rows.count, data);
  }

  const baseValidity = validityOf(base, scratch);
  const validities = patches.map(({ values }) => validityOf(values, scratch));
  if (baseValidity === ALL_VALID && validities.every((mask) => mask === ALL_VALID))
    return flatVector(type, length, data);
  const validity = scratch.allocate(length);
  writeValidity(baseValidity, length, validity);
  patches.forEach(({ rows: { rows, count } }, i) => {
    if (validities[i] === ALL_VALID) kernels.setRows(rows, count, validity);
    else kernels.scatter(1, validities[i], rows, count, validity);
  });
  return flatVector(type, length, data, validity);
}

function mergeNarrow(base: Vector, patches: readonly Patch[], scratch: Arena): Vector | undefined {
  const narrow = (vector: Vector): Vector | undefined => new KernelRun(vector.length, scratch).in64Bits(vector);
  const narrowPatches = patches.map(({ rows, values }) => ({ rows, values: narrow(values) }));
  const narrowBase = narrow(base);
  if (!narrowBase || !narrowPatches.every((patch): patch is Patch => patch.values !== undefined)) return undefined;
  return narrowVector(base.type, { ...mergeSlots(narrowBase, narrowPatches, scratch), type: BIGINT });
}

/** Lays all the parts end to end, and picks each row from where it then lies. */
function mergeNested(base: Vector, patches: readonly Patch[], scratch: Arena): Vector {
  const picks = rowRange(0, base.length, scratch);
  let next = base.length;
  for (const { rows } of patches) {
    kernels.scatter(4, rowRange(next, rows.count, scratch).rows, rows.rows, rows.count, picks.rows);
    next += rows.count;
  }
  return dictionaryVector(concatVectors(base.type, [base, ...patches.map(({ values }) => values)], scratch), picks);
}
