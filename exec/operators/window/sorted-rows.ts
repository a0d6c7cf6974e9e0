import type { Expression } from '../../../planner/logical/expression.js';
import type { Frame, FrameBound } from '../../../planner/logical/plan.js';
import { idsOf, type Window } from '../../../planner/physical/plan.js';
import { compileExpression } from '../../expression/compile.js';
import { kernels, type Address } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import { flatten } from '../../vector/flatten.js';
import { rowRange, selectBatch } from '../../vector/select.js';
import type { Batch, FlatVector, Vector } from '../../vector/vector.js';
import { ASCENDING, describeKeys, Ordering, RowOrder } from '../sort/keys.js';

/** For each position, a range of positions: two arrays of 32-bit numbers. */
export interface Spans {
  readonly firsts: Address;
  readonly ends: Address;
}

/** Compiles each of a window's expressions once for a task. */
export class WindowExpressions {
  private readonly compiled = new Map<Expression, (batch: Batch) => Vector>();

  constructor(
    private readonly window: Window,
    private readonly task: Task,
  ) {}

  evaluate(expression: Expression, batch: Batch): Vector {
    const evaluate =
      this.compiled.get(expression) ?? compileExpression(expression, idsOf(this.window.input.columns), this.task);
    this.compiled.set(expression, evaluate);
    return evaluate(batch);
  }
}

/** Whole window partitions in sorted order. All that it makes is in scratch memory. */
export class SortedRows {
  readonly length: number;
  readonly batch: Batch;
  readonly partitions: Spans;
  private readonly peerStarts: Address;
  private peerSpans: Spans | undefined;

  constructor(
    private readonly window: Window,
    rows: Batch,
    private readonly expressions: WindowExpressions,
    readonly task: Task,
  ) {
    const { scratch } = task;
    const { columns } = window.input;
    const partitionKeys = window.partitionBy.map((expression) => ({ expression, ...ASCENDING }));
    this.length = rows.length;
    const ordering = new Ordering(rows.length, scratch).refine(
      new RowOrder(partitionKeys, columns).keysOf(rows, scratch),
    );
    this.partitions = this.spansOf(ordering.starts);
    ordering.refine(new RowOrder(window.orderBy, columns).keysOf(rows, scratch));
    this.peerStarts = ordering.starts;
    this.batch = selectBatch(rows, ordering.order, scratch);
  }

  /** The rows that tie with each row. */
  get peers(): Spans {
    return (this.peerSpans ??= this.spansOf(this.peerStarts));
  }

  get positions(): Address {
    return rowRange(0, this.length, this.task.scratch).rows;
  }

  /** Room for a value of `width` bytes for each row, and one more. */
  allocate(width: number): Address {
    return this.task.scratch.allocate(width * (this.length + 1));
  }

  valuesOf(expression: Expression): FlatVector {
    return flatten(this.expressions.evaluate(expression, this.batch), this.task.scratch);
  }

  framesOf({ unit, start, end }: Frame): Spans {
    return { firsts: this.edgeOf(unit, start, 'firsts'), ends: this.edgeOf(unit, end, 'ends') };
  }

  /** Each position moved by `offset`, and held within its partition. */
  offsetBy(offset: number): Address {
    const out = this.allocate(4);
    kernels.offsetPositions(this.partitions.firsts, this.partitions.ends, this.length, offset, out);
    return out;
  }

  private edgeOf(unit: Frame['unit'], bound: FrameBound, edge: keyof Spans): Address {
    const past = edge === 'ends' ? 1 : 0;
    switch (bound.kind) {
      case 'unbounded':
        return this.partitions[edge];
      case 'current':
        return unit === 'range' ? this.peers[edge] : this.offsetBy(past);
      case 'rows':
        return this.offsetBy(bound.offset + past);
      case 'value': {
        const [key] = this.window.orderBy;
        const keysOf = (expression: Expression): Address =>
          describeKeys([this.valuesOf(expression)], [key], this.length, this.task.scratch).address;
        const { firsts, ends } = this.partitions;
        const out = this.allocate(4);
        kernels.seekPositions(
          keysOf(key.expression),
          keysOf(bound.expression),
          firsts,
          ends,
          this.length,
          edge === 'ends',
          out,
        );
        return out;
      }
    }
  }

  private spansOf(starts: Address): Spans {
    const spans = { firsts: this.allocate(4), ends: this.allocate(4) };
    kernels.spansOfRuns(starts, this.length, spans.firsts, spans.ends);
    return spans;
  }
}
