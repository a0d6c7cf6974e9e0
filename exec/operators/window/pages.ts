import { limitExceeded } from '../../../planner/errors.js';
import { ChunkReader, ChunkWriter, type Chunk, type Holdings } from '../../exchange/chunks.js';
import { BatchBuilder } from '../../vector/builder.js';
import { slicesOf } from '../../vector/select.js';
import type { Batch } from '../../vector/vector.js';
import { typesOf } from '../morsel.js';
import { Rows, type WindowContext } from './rows.js';

const MOST_PAGE_BYTES = 2 ** 21;
/** Row numbers and ranks are INT. */
const MOST_ROWS = 2 ** 31 - 1;

/** Which of the ranges between ascending `starts` holds a position. Of empty ranges, none does. */
export function rangeOf(starts: readonly number[], position: number): number {
  let [low, high] = [0, starts.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (starts[middle] <= position) low = middle;
    else high = middle;
  }
  return low;
}

/** The sorted rows of one partition, of any size, in pages that go to disk when memory is short. */
export class Pages {
  /** The position of each page's first row, and then the number of rows. */
  readonly starts = [0];
  private readonly chunks: Chunk[] = [];
  private readonly staged: BatchBuilder;
  private readonly writer: ChunkWriter;
  private readonly reader: ChunkReader;
  private holdings: Holdings | undefined;

  constructor(readonly context: WindowContext) {
    const { task, window } = context;
    const types = typesOf(window.input.columns);
    this.staged = new BatchBuilder(types, task.account);
    this.writer = task.own(new ChunkWriter(task, () => task.newSpillFile()));
    this.reader = task.own(new ChunkReader(types, task));
  }

  get count(): number {
    return this.chunks.length;
  }

  get rows(): number {
    return this.starts[this.count];
  }

  append(batch: Batch): void {
    const { task } = this.context;
    for (const slice of task.recycling(slicesOf(batch, task.settings.batchRows))) {
      this.staged.append(slice, task.scratch);
      if (this.context.weightOf(this.staged) >= Math.min(task.workingBytes / 4, MOST_PAGE_BYTES)) this.endPage();
    }
  }

  /** Ends the appending. Only then can pages be read. */
  finish(): void {
    this.endPage();
    this.staged.free();
    this.holdings = this.writer.finish();
  }

  private endPage(): void {
    if (this.staged.length === 0) return;
    this.starts.push(this.rows + this.staged.length);
    this.chunks.push(this.writer.write(this.staged.batch(), 0));
    this.staged.clear();
    if (this.rows > MOST_ROWS) throw limitExceeded({ message: `A window partition has more than ${MOST_ROWS} rows.` });
  }

  /** A page on disk is loaded into scratch memory. */
  read(page: number): Batch {
    return this.reader.read(this.chunks[page]);
  }

  /** Takes back the page's memory, and all that `work` allocates. */
  visit<T>(page: number, work: (rows: Rows) => T): T {
    const { scratch } = this.context.task;
    const mark = scratch.mark();
    const result = work(new Rows(this.read(page), this.starts[page], this.context));
    scratch.release(mark);
    return result;
  }

  free(): void {
    this.reader.free();
    if (this.holdings) this.context.task.discard(this.holdings);
  }
}
