/** Each window function, for all rows at once. */
import type { AggregateCall, Expression } from '../../../planner/logical/expression.js';
import type { WindowItem } from '../../../planner/logical/plan.js';
import { evaluateConstant } from '../../expression/compile.js';
import { kernels, type Address } from '../../memory/heap.js';
import { concatVectors } from '../../vector/concat.js';
import { rowsWhereClear, rowsWhereSet } from '../../vector/masks.js';
import { composeRows, rowRange } from '../../vector/select.js';
import {
  ALL_VALID,
  dictionaryVector,
  flatVector,
  type DictionaryVector,
  type FlatVector,
  type Vector,
} from '../../vector/vector.js';
import { aggregateFrames } from './frame-aggregates.js';
import type { SortedRows, Spans } from './sorted-rows.js';

export function computeWindowFunction({ expression: call, frame }: WindowItem, rows: SortedRows): Vector {
  const { length } = rows;
  const { firsts, ends } = rows.partitions;
  const constant = (arg: Expression): number => Number(evaluateConstant(arg, rows.task.settings));
  const filled = (fill: (out: Address) => void): FlatVector => {
    const out = rows.allocate(8);
    fill(out);
    return flatVector(call.type, length, out);
  };
  switch (call.filter ? undefined : call.name) {
    case 'row_number':
      return filled((out) => kernels.rankPositions(rows.positions, firsts, length, out));
    case 'rank':
      return filled((out) => kernels.rankPositions(rows.peers.firsts, firsts, length, out));
    case 'dense_rank':
      return filled((out) => kernels.denseRanks(rows.peers.firsts, firsts, length, out));
    case 'percent_rank':
      return filled((out) => kernels.relativeRanks(rows.peers.firsts, firsts, ends, length, 1, out));
    case 'cume_dist':
      return filled((out) => kernels.relativeRanks(rows.peers.ends, firsts, ends, length, 0, out));
    case 'ntile':
      return filled((out) =>
        kernels.tileNumbers(firsts, ends, length, call.args.length > 0 ? constant(call.args[0]) : 1, out),
      );
    case 'lag':
      return shifted(call, -constant(call.args[1]), rows);
    case 'lead':
      return shifted(call, constant(call.args[1]), rows);
    case 'first':
    case 'any_value':
      return nthOf(call, rows.framesOf(frame), 1, rows);
    case 'last':
      return nthOf(call, rows.framesOf(frame), -1, rows);
    case 'nth_value':
      return nthOf(call, rows.framesOf(frame), constant(call.args[1]), rows);
    default:
      return aggregateFrames(call, rows.framesOf(frame), rows);
  }
}

/** The nth value of each frame, counted from its end if `n` is negative. Its own validity says if there is one. */
function nthOf(
  call: Pick<AggregateCall, 'args' | 'ignoreNulls'>,
  { firsts, ends }: Spans,
  n: number,
  rows: SortedRows,
): DictionaryVector {
  const { length } = rows;
  const values = rows.valuesOf(call.args[0]);
  let [before, present] = [0, 0];
  if (call.ignoreNulls && values.validity !== ALL_VALID) {
    before = rows.allocate(4);
    kernels.countBefore(values.validity, length, before);
    present = rowsWhereSet(values.validity, length, rows.task.scratch).rows;
  }
  const [picks, found] = [rows.allocate(4), rows.allocate(1)];
  kernels.pickInFrames(firsts, ends, length, n, before, present, picks, found);
  return dictionaryVector(values, { rows: picks, count: length }, { validity: found });
}

function shifted(call: AggregateCall, offset: number, rows: SortedRows): Vector {
  const [value, , fallback] = call.args;
  if (offset === 0) return rows.valuesOf(value);
  const { firsts, ends } = rows.partitions;
  const others = offset < 0 ? { firsts, ends: rows.positions } : { firsts: rows.offsetBy(1), ends };
  const picked = nthOf(call, others, offset, rows);
  if (fallback.kind === 'literal' && fallback.value === null) return picked;

  // The fallbacks stand after the values, and rows with no partner point to their own.
  const {
    length,
    task: { scratch },
  } = rows;
  const lacking = rowsWhereClear(picked.validity, length, scratch);
  const fallbacks = composeRows(rowRange(length, length, scratch).rows, lacking, scratch);
  kernels.scatter(4, fallbacks.rows, lacking.rows, lacking.count, picked.codes);
  const values = concatVectors(call.type, [picked.values, rows.valuesOf(fallback)], scratch);
  return dictionaryVector(values, { rows: picked.codes, count: length });
}
