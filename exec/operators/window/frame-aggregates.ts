/** The aggregates that kernels can slide over window frames. */
import type { Accumulator } from '../../../planner/physical/plan.js';
import { BIGINT, type DataType } from '../../../planner/types.js';
import { kernels, type Address } from '../../memory/heap.js';
import { gatherFlat } from '../../vector/flatten.js';
import { bothValid } from '../../vector/masks.js';
import { storageCodeOf, storageOf } from '../../vector/storage.js';
import { ALL_VALID, flatVector, type FlatVector } from '../../vector/vector.js';
import { sumOverflow } from '../aggregate/states.js';
import { comparable } from '../sort/keys.js';
import type { Rows, Spans } from './rows.js';

/** The frames count their positions from the first of `rows`. */
export function slideOver(accumulator: Accumulator, frames: Spans, rows: Rows): FlatVector {
  const { operation, type } = accumulator;
  const { firsts, ends, count } = frames;
  const { scratch } = rows.task;
  const args = accumulator.args.map((arg) => rows.valuesOf(arg));
  const filter = accumulator.filter && rows.valuesOf(accumulator.filter);
  const passing = filter ? bothValid(filter.validity, filter.data, rows.length, scratch) : ALL_VALID;
  const counted = args.reduce((mask, { validity }) => bothValid(mask, validity, rows.length, scratch), passing);
  const any = scratch.allocate(count);

  if (operation === 'min' || operation === 'max') {
    const { type: keyType, data } = comparable(args[0], scratch);
    const [storage, sign] = [storageCodeOf(keyType), operation === 'max' ? 1 : -1];
    const [queue, picks] = [rows.allocate(4), scratch.allocate(4 * count)];
    kernels.pickExtremesInFrames(storage, data, counted, sign, firsts, ends, count, queue, picks, any);
    return { ...gatherFlat(args[0], { rows: picks, count }, scratch), validity: any };
  }
  const [before, counts] = [counted && rows.allocate(4), scratch.allocate(8 * count)];
  if (counted !== ALL_VALID) kernels.countBefore(counted, rows.length, before);
  kernels.countInFrames(firsts, ends, count, before, counts, any);
  if (operation === 'count') return flatVector(BIGINT, count, counts);
  return flatVector(type, count, sumFrames({ ...args[0], validity: counted }, type, frames, rows), any);
}

function sumFrames(values: FlatVector, type: DataType, { firsts, ends, count }: Spans, rows: Rows): Address {
  const { length, data, validity } = values;
  const sums = rows.task.scratch.allocate(16 * count);
  if (type.kind === 'double') {
    kernels.sumDoublesInFrames(data, validity, firsts, ends, count, rows.allocate(8), sums);
    return sums;
  }
  const [storage, totals] = [storageCodeOf(values.type), rows.allocate(24)];
  let fits = !kernels.sumIntegersInFrames(storage, data, validity, length, firsts, ends, count, totals, sums);
  if (type.kind !== 'decimal')
    fits = Boolean(kernels.truncateSums(sums, count)) || (type.kind === 'bigint' && !rows.task.settings.ansi);
  if (fits && storageOf(type) === 'i32') fits = Boolean(kernels.narrowTo32(sums, count, sums));
  if (!fits) throw sumOverflow(type);
  return sums;
}
