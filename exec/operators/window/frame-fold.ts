/** Aggregates that run on JS values, over window frames. */
import type { Accumulator } from '../../../planner/physical/plan.js';
import type { Value } from '../../../planner/types.js';
import { uint32 } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import { readValues, vectorOf } from '../../vector/values.js';
import type { FlatVector } from '../../vector/vector.js';
import { ChargedFold, ValueCharge } from '../aggregate/charged-fold.js';
import { foldOf } from '../aggregate/value-states.js';
import type { Rows, Spans, Steps } from './rows.js';

const ADDS_BETWEEN_PAUSES = 4096;

/** The arguments of the rows at some positions, copied out of the heap. */
export interface FoldInput {
  readonly start: number;
  readonly end: number;
  readonly columns: readonly (readonly Value[])[];
  readonly passing: readonly Value[] | undefined;
}

export function foldInputOf({ args, filter }: Accumulator, rows: Rows): FoldInput {
  return {
    start: rows.start,
    end: rows.start + rows.length,
    columns: args.map((arg) => readValues(rows.valuesOf(arg))),
    passing: filter && readValues(rows.valuesOf(filter)),
  };
}

/** Goes on from the last frame while frames only grow, and starts afresh when one loses rows. */
export class FrameFold {
  private readonly fold: ChargedFold;
  private state: unknown;
  private result: Value = null;
  private first = -1;
  private reached = -1;
  private untilPause = ADDS_BETWEEN_PAUSES;

  constructor(
    private readonly accumulator: Accumulator,
    private readonly inputAt: (position: number) => FoldInput,
    private readonly task: Task,
  ) {
    this.fold = new ChargedFold(foldOf(accumulator, task.settings), task);
  }

  *over({ firsts, ends, count }: Spans): Steps<FlatVector> {
    const results: Value[] = [];
    const charge = new ValueCharge(this.task);
    for (let row = 0; row < count; row++) {
      const first = uint32[firsts / 4 + row];
      const end = Math.max(first, uint32[ends / 4 + row]);
      if (first !== this.first || end !== this.reached) {
        if (first !== this.first || end < this.reached) this.restartAt(first);
        while (!this.reach(end)) yield;
        this.finish();
      }
      if (typeof this.result === 'object' || typeof this.result === 'string') charge.add(this.result);
      results.push(this.result);
    }
    charge.free();
    return vectorOf(this.accumulator.type, results, this.task.scratch);
  }

  free(): void {
    this.fold.free();
  }

  private restartAt(first: number): void {
    this.fold.free();
    this.state = this.fold.start();
    this.first = this.reached = first;
  }

  /** False if it is time to pause first. */
  private reach(end: number): boolean {
    for (; this.reached < end && this.untilPause > 0; this.reached++, this.untilPause--) {
      const { start, columns, passing } = this.inputAt(this.reached);
      const row = this.reached - start;
      if (passing && !passing[row]) continue;
      const args = columns.map((values) => values[row]);
      this.state = this.fold.add(this.state, args);
    }
    if (this.untilPause > 0) return true;
    this.untilPause = ADDS_BETWEEN_PAUSES;
    return false;
  }

  private finish(): void {
    const result = this.fold.finish(this.state);
    // A list may be the state itself, which later rows add to.
    this.result = Array.isArray(result) ? [...(result as Value[])] : result;
    // Finishing may go through all that the state holds.
    this.untilPause -= this.fold.heldIn(this.state);
  }
}
