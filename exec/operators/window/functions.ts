/** Each window function, for many rows at once. */
import type { AggregateCall, Expression } from '../../../planner/logical/expression.js';
import type { WindowItem } from '../../../planner/logical/plan.js';
import { accumulationOf, isMergeable, type Accumulation } from '../../../planner/physical/accumulators.js';
import { isNumeric } from '../../../planner/types.js';
import { evaluateConstant } from '../../expression/compile.js';
import { kernels, type Address } from '../../memory/heap.js';
import { concatVectors } from '../../vector/concat.js';
import { rowsWhereClear } from '../../vector/masks.js';
import { composeRows, rowRange } from '../../vector/select.js';
import { dictionaryVector, flatVector, type FlatVector, type Vector } from '../../vector/vector.js';
import { finishResult } from '../aggregate/finish.js';
import { PartitionTotals } from './partition-totals.js';
import type { PlacedRows } from './placed-rows.js';
import type { Steps } from './rows.js';
import { SortedRows } from './sorted-rows.js';

export class WindowFunction {
  /** Made once, since a partition's pages know an accumulator by its identity. */
  private accumulation: Accumulation | undefined;
  private totals: PartitionTotals | undefined;

  constructor(private readonly item: WindowItem) {}

  *compute(rows: PlacedRows): Steps<Vector> {
    const { expression: call, frame } = this.item;
    const { start, length } = rows;
    const { firsts, ends } = rows.partitions;
    const constant = (arg: Expression): number => Number(evaluateConstant(arg, rows.task.settings));
    const filled = (fill: (out: Address) => void): FlatVector => {
      const out = rows.allocate(8);
      fill(out);
      return flatVector(call.type, length, out);
    };
    const ranks = (positions: Address): Vector =>
      filled((out) => kernels.rankPositions(positions, firsts, length, out));
    const shares = (positions: Address, less: number): Vector =>
      filled((out) => kernels.relativeRanks(positions, firsts, ends, length, less, out));

    switch (call.filter ? undefined : call.name) {
      case 'row_number':
        return ranks(rows.positions);
      case 'rank':
        return ranks((yield* rows.peers()).firsts);
      case 'dense_rank':
        return flatVector(call.type, length, yield* rows.denseRanks());
      case 'percent_rank':
        return shares((yield* rows.peers()).firsts, 1);
      case 'cume_dist':
        return shares((yield* rows.peers()).ends, 0);
      case 'ntile': {
        const tiles = call.args.length > 0 ? constant(call.args[0]) : 1;
        return filled((out) => kernels.tileNumbers(start, firsts, ends, length, tiles, out));
      }
      case 'lag':
        return yield* shifted(call, -constant(call.args[1]), rows);
      case 'lead':
        return yield* shifted(call, constant(call.args[1]), rows);
      case 'first':
      case 'any_value':
        return yield* rows.nthOf(call, yield* rows.framesOf(frame), 1);
      case 'last':
        return yield* rows.nthOf(call, yield* rows.framesOf(frame), -1);
      case 'nth_value':
        return yield* rows.nthOf(call, yield* rows.framesOf(frame), constant(call.args[1]));
      default:
        return yield* this.aggregate(rows);
    }
  }

  private *aggregate(rows: PlacedRows): Steps<Vector> {
    const { expression: call, frame } = this.item;
    const { accumulators, results } = (this.accumulation ??= slidingAccumulationOf(call));
    if (rows instanceof SortedRows && !accumulators.every(isMergeable) && isPartitionTotal(this.item))
      return yield* (this.totals ??= new PartitionTotals(call, rows.context)).over(rows, rows.partitions);
    const frames = yield* rows.framesOf(frame);
    const states: FlatVector[] = [];
    for (const accumulator of accumulators) states.push(yield* rows.accumulate(accumulator, frames));
    return finishResult(results[0].finish, states, call.type, rows.task);
  }
}

function isPartitionTotal({ expression: { type }, frame }: WindowItem): boolean {
  return frame.start.kind === 'unbounded' && frame.end.kind === 'unbounded' && isNumeric(type);
}

function slidingAccumulationOf(call: AggregateCall): Accumulation {
  const accumulation = accumulationOf([call]);
  if (!call.distinct && accumulation.accumulators[0].operation !== 'comoments') return accumulation;
  // Kernels can slide neither of these.
  const { args, type, filter } = call;
  return {
    accumulators: [{ operation: 'call', args, type, filter, call }],
    results: [{ finish: 'value', accumulators: [0] }],
  };
}

function* shifted(call: AggregateCall, offset: number, rows: PlacedRows): Steps<Vector> {
  const [value, , fallback] = call.args;
  if (offset === 0) return rows.valuesOf(value);
  const { length, partitions } = rows;
  const others = offset < 0 ? { ...partitions, ends: rows.positions } : { ...partitions, firsts: rows.offsetBy(1) };
  const picked = yield* rows.nthOf(call, others, offset);
  if (fallback.kind === 'literal' && fallback.value === null) return picked;

  // The fallbacks stand after the values, and rows with no partner point to their own.
  const { scratch } = rows.task;
  const lacking = rowsWhereClear(picked.validity, length, scratch);
  const fallbacks = composeRows(rowRange(picked.values.length, length, scratch).rows, lacking, scratch);
  kernels.scatter(4, fallbacks.rows, lacking.rows, lacking.count, picked.codes);
  const values = concatVectors(call.type, [picked.values, rows.valuesOf(fallback)], scratch);
  return dictionaryVector(values, { rows: picked.codes, count: length });
}
