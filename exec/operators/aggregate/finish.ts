/** Turns accumulators into results: checks that sums fit their types, and divides for averages. */
import type { AggregateResult } from '../../../planner/physical/plan.js';
import { BIGINT, type DataType, type DecimalType, type Value } from '../../../planner/types.js';
import { divideHalfUp, magnitudeOf, powerOfTen } from '../../functions/values/decimal.js';
import { kernels } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import { storageOf } from '../../vector/storage.js';
import { readValues, vectorOf } from '../../vector/values.js';
import { flatVector, narrowVector, type FlatVector, type Vector } from '../../vector/vector.js';
import { sumOverflow } from './states.js';
import { foldOf } from './value-states.js';

const LARGEST_64_BIT = 2n ** 63n - 1n;

export function finishResult(
  finish: AggregateResult['finish'],
  [total, counts]: readonly FlatVector[],
  type: DataType,
  task: Task,
): Vector {
  if (finish === 'value') return total;
  if (typeof finish === 'object') {
    const fold = foldOf({ operation: 'call', args: finish.args, type, call: finish }, task.settings);
    return vectorOf(
      type,
      readValues(total).map((state) => fold.finish(state)),
      task.scratch,
    );
  }
  if (type.kind === 'decimal') return finishDecimal(total, counts, type, task);
  if (finish === 'sum') return { ...total, type };
  if (type.kind !== 'double') {
    const asValue = storageOf(type) === 'i32' ? Number : BigInt;
    return mapTotals(total, counts, type, (sum, count) => asValue(divideHalfUp(sum, count)), task);
  }
  const data = task.scratch.allocate(8 * total.length);
  kernels.averageDoubles(total.data, counts.data, total.length, data);
  return flatVector(type, total.length, data, total.validity);
}

function finishDecimal(sums: FlatVector, counts: FlatVector | undefined, type: DecimalType, task: Task): Vector {
  const { length, validity } = sums;
  const largest = powerOfTen(type.precision) - 1n;
  const factor = powerOfTen(type.scale - (sums.type as DecimalType).scale);
  const limit = counts ? LARGEST_64_BIT / 4n / factor : largest < LARGEST_64_BIT ? largest : LARGEST_64_BIT;
  const data = task.scratch.allocate(8 * length);
  if (kernels.narrowSums(sums.data, length, limit, data)) {
    if (counts) kernels.averageDecimals(data, counts.data, length, factor);
    const isWide = storageOf(type) === 'i128';
    return isWide
      ? narrowVector(type, flatVector(BIGINT, length, data, validity))
      : flatVector(type, length, data, validity);
  }
  function exactly(sum: bigint, count: bigint): Value {
    const result = divideHalfUp(sum * factor, count);
    if (magnitudeOf(result) <= largest) return result;
    if (task.settings.ansi) throw sumOverflow(type);
    return null;
  }
  return mapTotals(sums, counts, type, exactly, task);
}

function mapTotals(
  sums: FlatVector,
  counts: FlatVector | undefined,
  type: DataType,
  map: (sum: bigint, count: bigint) => Value,
  task: Task,
): Vector {
  const divisors = counts && (readValues(counts) as bigint[]);
  const values = readValues(sums).map((sum, i) =>
    sum === null ? null : map(BigInt(sum as bigint), divisors?.[i] ?? 1n),
  );
  return vectorOf(type, values, task.scratch);
}
