import type { Value } from '../../planner/types.js';
import type { Arena } from '../memory/arena.js';
import { composeRows, selectVector } from '../vector/select.js';
import type { Batch, Selection, Vector } from '../vector/vector.js';

export type Evaluate = (frame: Frame) => Vector;

/** A compiled expression. */
export interface Node {
  readonly evaluate: Evaluate;
  /** It cannot throw and is not volatile, so it may run on rows that do not need it. */
  readonly harmless: boolean;
  /** It is a column or a constant, so its value for every row costs nothing. */
  readonly free?: boolean;
  /** The value of a constant. */
  value?(): Value;
}

/** The rows that an expression is evaluated on: a batch, or some of it. A column is picked when first read. */
export class Frame {
  readonly length: number;
  /** The frame of the whole batch. */
  readonly root: Frame;
  private readonly picked: Vector[] = [];

  constructor(
    private readonly batch: Batch,
    readonly scratch: Arena,
    private readonly selection?: Selection,
    root?: Frame,
  ) {
    this.root = root ?? this;
    this.length = selection ? selection.count : batch.length;
  }

  column(position: number): Vector {
    return (this.picked[position] ??= this.pick(this.batch.columns[position]));
  }

  /** This frame's rows of a vector that spans the whole batch. */
  pick(whole: Vector): Vector {
    return this.selection ? selectVector(whole, this.selection, this.scratch) : whole;
  }

  /** `rows` ascend. */
  select(rows: Selection): Frame {
    if (rows.count === this.length) return this;
    const { batch, scratch, selection } = this;
    return new Frame(batch, scratch, selection ? composeRows(selection.rows, rows, scratch) : rows, this.root);
  }

  /** Runs `work` on the same rows, and takes back the memory that it used. */
  briefly<T>(work: (frame: Frame) => T): T {
    const mark = this.scratch.mark();
    // Results are remembered by frame, so `work` gets one that nothing else will see.
    const result = work(new Frame(this.batch, this.scratch, this.selection, this.root));
    this.scratch.release(mark);
    return result;
  }
}
