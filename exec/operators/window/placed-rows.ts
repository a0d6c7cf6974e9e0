import type { AggregateCall, Expression } from '../../../planner/logical/expression.js';
import type { Frame, FrameBound } from '../../../planner/logical/plan.js';
import type { Accumulator } from '../../../planner/physical/plan.js';
import { kernels, type Address } from '../../memory/heap.js';
import { rowRange } from '../../vector/select.js';
import type { DictionaryVector, FlatVector } from '../../vector/vector.js';
import { Rows, type Spans, type Steps } from './rows.js';

export type Edge = 'firsts' | 'ends';

/**
 * Rows that know their place in their partitions, and can reach the other rows of them. Window functions are written
 * against this, and do not mind whether those rows are at hand (`SortedRows`) or on disk (`PageRows`).
 */
export abstract class PlacedRows extends Rows {
  abstract readonly partitions: Spans;

  /** The rows that tie with each row. */
  abstract peers(): Steps<Spans>;

  abstract denseRanks(): Steps<Address>;

  /** The nth value of each frame, counted from its end if `n` is negative. Its own validity says if there is one. */
  abstract nthOf(call: AggregateCall, frames: Spans, n: number): Steps<DictionaryVector>;

  abstract accumulate(accumulator: Accumulator, frames: Spans): Steps<FlatVector>;

  /** For each row, where the rows begin or end whose sort key equals its `bound`. */
  protected abstract seek(bound: Expression, edge: Edge): Steps<Address>;

  get positions(): Address {
    return rowRange(this.start, this.length, this.task.scratch).rows;
  }

  *framesOf({ unit, start, end }: Frame): Steps<Spans> {
    const firsts = yield* this.edgeOf(unit, start, 'firsts');
    return { firsts, ends: yield* this.edgeOf(unit, end, 'ends'), count: this.length };
  }

  /** Each position moved by `offset`, and held within its partition. */
  offsetBy(offset: number): Address {
    const out = this.allocate(4);
    kernels.offsetPositions(this.partitions.firsts, this.partitions.ends, this.length, this.start + offset, out);
    return out;
  }

  private *edgeOf(unit: Frame['unit'], bound: FrameBound, edge: Edge): Steps<Address> {
    const past = edge === 'ends' ? 1 : 0;
    switch (bound.kind) {
      case 'unbounded':
        return this.partitions[edge];
      case 'current':
        return unit === 'range' ? (yield* this.peers())[edge] : this.offsetBy(past);
      case 'rows':
        return this.offsetBy(bound.offset + past);
      case 'value':
        return yield* this.seek(bound.expression, edge);
    }
  }
}
