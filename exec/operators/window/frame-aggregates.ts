/** Aggregate functions over window frames. */
import type { AggregateCall } from '../../../planner/logical/expression.js';
import { accumulationOf, isMergeable } from '../../../planner/physical/accumulators.js';
import type { Accumulator } from '../../../planner/physical/plan.js';
import { BIGINT, type DataType, type Value } from '../../../planner/types.js';
import { bytes, kernels, uint32, type Address } from '../../memory/heap.js';
import { gatherFlat } from '../../vector/flatten.js';
import { bothValid } from '../../vector/masks.js';
import { storageCodeOf, storageOf } from '../../vector/storage.js';
import { readValues, vectorOf } from '../../vector/values.js';
import { ALL_VALID, flatVector, type FlatVector, type Vector } from '../../vector/vector.js';
import { finishResult } from '../aggregate/finish.js';
import { sumOverflow } from '../aggregate/states.js';
import { foldOf } from '../aggregate/value-states.js';
import { comparable } from '../sort/keys.js';
import type { SortedRows, Spans } from './sorted-rows.js';

export function aggregateFrames(call: AggregateCall, frames: Spans, rows: SortedRows): Vector {
  const { accumulators, results } = accumulationOf([call]);
  if (call.distinct || accumulators[0].operation === 'comoments') {
    // Kernels can slide neither of these.
    return accumulate({ operation: 'call', args: call.args, type: call.type, filter: call.filter, call }, frames, rows);
  }
  const states = accumulators.map((accumulator) => accumulate(accumulator, frames, rows));
  return finishResult(results[0].finish, states, call.type, rows.task);
}

function accumulate(accumulator: Accumulator, frames: Spans, rows: SortedRows): FlatVector {
  const { operation, type } = accumulator;
  const {
    length,
    task: { scratch },
  } = rows;
  const args = accumulator.args.map((arg) => rows.valuesOf(arg));
  const filter = accumulator.filter && rows.valuesOf(accumulator.filter);
  const passing = filter ? bothValid(filter.validity, filter.data, length, scratch) : ALL_VALID;
  if (!isMergeable(accumulator)) return foldFrames(accumulator, args, passing, frames, rows);

  const counted = args.reduce((mask, { validity }) => bothValid(mask, validity, length, scratch), passing);
  if (operation === 'min' || operation === 'max') {
    const { type: keyType, data } = comparable(args[0], scratch);
    const [queue, picks, found] = [rows.allocate(4), rows.allocate(4), rows.allocate(1)];
    const sign = operation === 'max' ? 1 : -1;
    kernels.pickExtremesInFrames(
      storageCodeOf(keyType),
      data,
      counted,
      sign,
      frames.firsts,
      frames.ends,
      length,
      queue,
      picks,
      found,
    );
    return { ...gatherFlat(args[0], { rows: picks, count: length }, scratch), validity: found };
  }
  const [before, counts, any] = [counted && rows.allocate(4), rows.allocate(8), rows.allocate(1)];
  if (counted !== ALL_VALID) kernels.countBefore(counted, length, before);
  kernels.countInFrames(frames.firsts, frames.ends, length, before, counts, any);
  if (operation === 'count') return flatVector(BIGINT, length, counts);
  return flatVector(type, length, sumFrames({ ...args[0], validity: counted }, type, frames, rows), any);
}

function sumFrames(values: FlatVector, type: DataType, { firsts, ends }: Spans, rows: SortedRows): Address {
  const { length, data, validity } = values;
  const sums = rows.allocate(16);
  if (type.kind === 'double') {
    kernels.sumDoublesInFrames(data, validity, firsts, ends, length, rows.allocate(8), sums);
    return sums;
  }
  let fits = !kernels.sumIntegersInFrames(
    storageCodeOf(values.type),
    data,
    validity,
    firsts,
    ends,
    length,
    rows.allocate(24),
    sums,
  );
  if (type.kind !== 'decimal')
    fits = Boolean(kernels.truncateSums(sums, length)) || (type.kind === 'bigint' && !rows.task.settings.ansi);
  if (fits && storageOf(type) === 'i32') fits = Boolean(kernels.narrowTo32(sums, length, sums));
  if (!fits) throw sumOverflow(type);
  return sums;
}

/** Goes on from the last frame while frames only grow, and starts afresh when one loses rows. */
function foldFrames(
  accumulator: Accumulator,
  args: readonly FlatVector[],
  passing: Address,
  frames: Spans,
  { length, task }: SortedRows,
): FlatVector {
  const fold = foldOf(accumulator, task.settings);
  const columns = args.map(readValues);
  const results: Value[] = [];
  let [state, start, reached]: [unknown, number, number] = [undefined, -1, -1];
  for (let row = 0; row < length; row++) {
    const first = uint32[frames.firsts / 4 + row];
    const end = Math.max(first, uint32[frames.ends / 4 + row]);
    if (first === start && end === reached) {
      results.push(results[row - 1]);
      continue;
    }
    task.throwIfCancelled();
    if (first !== start || end < reached) [state, start, reached] = [fold.start(), first, first];
    for (; reached < end; reached++) {
      if (passing === ALL_VALID || bytes[passing + reached])
        state = fold.add(
          state,
          columns.map((values) => values[reached]),
        );
    }
    const result = fold.finish(state);
    // A list may be the state itself, which later rows add to.
    results.push(Array.isArray(result) ? [...(result as Value[])] : result);
  }
  return vectorOf(accumulator.type, results, task.scratch);
}
