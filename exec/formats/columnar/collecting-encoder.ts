import type { Field } from '../../../planner/types.js';
import type { Task } from '../../task.js';
import { BatchBuilder } from '../../vector/builder.js';
import type { Batch, FlatBatch } from '../../vector/vector.js';
import type { Encoder, Piece } from '../format.js';

/** Every thread holds a piece, its encoded form and a copy of that, beside the query's own memory. */
const PIECES_IN_BUDGET = 32;

/** An encoder for formats that lay out many batches' rows by column: it collects rows until they make a piece. */
export class CollectingEncoder implements Encoder {
  private readonly rows: BatchBuilder;
  private readonly mostBytes: number;

  constructor(
    fields: readonly Field[],
    private readonly pieceSize: { readonly rows: number; readonly bytes: number },
    private readonly task: Task,
    private readonly encode: (batch: FlatBatch, bytes: number) => Piece,
  ) {
    const types = fields.map(({ type }) => type);
    this.rows = task.own(new BatchBuilder(types, task.account));
    this.mostBytes = Math.min(pieceSize.bytes, task.account.limitBytes / PIECES_IN_BUDGET);
  }

  write(batch: Batch): Piece[] {
    this.rows.append(batch, this.task.scratch);
    return this.rows.length >= this.pieceSize.rows || this.rows.byteLength >= this.mostBytes ? this.flush() : [];
  }

  flush(): Piece[] {
    if (this.rows.length === 0) return [];
    const mark = this.task.scratch.mark();
    const piece = this.encode(this.rows.batch(), this.rows.byteLength);
    this.task.scratch.release(mark);
    this.rows.clear();
    return [piece];
  }
}
