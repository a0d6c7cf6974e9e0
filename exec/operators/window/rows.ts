import type { Expression } from '../../../planner/logical/expression.js';
import { idsOf, type Window } from '../../../planner/physical/plan.js';
import { compileExpression } from '../../expression/compile.js';
import type { Address } from '../../memory/heap.js';
import type { JobTask } from '../../scheduler/job-task.js';
import { flatten } from '../../vector/flatten.js';
import type { Batch, FlatVector, Vector } from '../../vector/vector.js';
import { describeKeys, type SortKeys } from '../sort/keys.js';

/** Work that pauses now and then, so that its task can look for a cancel and let others run. */
export type Steps<Result> = Generator<void, Result>;

/** For each of `count` rows, a range of positions: two arrays of 32-bit numbers. Neither ever descends. */
export interface Spans {
  readonly firsts: Address;
  readonly ends: Address;
  readonly count: number;
}

/** A window operator in one task, which compiles each of its expressions once. */
export class WindowContext {
  private readonly compiled = new Map<Expression, (batch: Batch) => Vector>();

  constructor(
    readonly window: Window,
    readonly task: JobTask,
  ) {}

  evaluate(expression: Expression, batch: Batch): Vector {
    const evaluate =
      this.compiled.get(expression) ?? compileExpression(expression, idsOf(this.window.input.columns), this.task);
    this.compiled.set(expression, evaluate);
    return evaluate(batch);
  }

  /** The memory that rows take while their functions are computed. */
  weightOf({ length, byteLength }: { length: number; byteLength: number }): number {
    return byteLength + length * (12 + 20 * this.window.functions.length);
  }
}

/** Consecutive rows in a window's order, from position `start` on. All that it makes is in scratch memory. */
export class Rows {
  readonly length: number;
  readonly task: JobTask;

  constructor(
    readonly batch: Batch,
    readonly start: number,
    readonly context: WindowContext,
  ) {
    this.length = batch.length;
    this.task = context.task;
  }

  /** Room for a value of `width` bytes for each row, and one more. */
  allocate(width: number): Address {
    return this.task.scratch.allocate(width * (this.length + 1));
  }

  valuesOf(expression: Expression): FlatVector {
    return flatten(this.context.evaluate(expression, this.batch), this.task.scratch);
  }

  /** The rows' own sort keys, or `values` in their place. */
  sortKeys(values?: readonly Expression[]): SortKeys {
    const { orderBy } = this.context.window;
    const vectors = (values ?? orderBy.map((key) => key.expression)).map((value) => this.valuesOf(value));
    return describeKeys(vectors, orderBy, this.length, this.task.scratch);
  }
}
