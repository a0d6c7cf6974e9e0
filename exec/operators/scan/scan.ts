/** Reads a table, filter by filter, asking the reader for each column only when it is needed and only for the rows left. */
import { positionsOf, type Scan } from '../../../planner/physical/plan.js';
import { MOST_BATCH_ROWS } from '../../../planner/physical/sizes.js';
import type { ReadSplit, RowWindow, Split } from '../../formats/format.js';
import type { JobTask } from '../../scheduler/job-task.js';
import { composeRows, selectVectors, slicesOf } from '../../vector/select.js';
import type { Batch, Selection, Vector } from '../../vector/vector.js';
import { IDLE } from '../morsel.js';
import { ScanTests, type Pruning } from './tests.js';

/** Where filters keep few rows, windows are this many batches long, so that fewer and fuller batches follow. */
const WIDENING = 4;

export function splitScanner(
  scan: Scan,
  pruning: Pruning,
  readers: ReadonlyMap<string, ReadSplit>,
  task: JobTask,
): (splits: readonly Split[]) => Iterable<Batch> {
  const outputs = positionsOf(
    scan.columns,
    scan.reads.map(({ column }) => column),
  );
  const tests = new ScanTests(scan, pruning, task);

  function filtered(window: RowWindow): Batch {
    const rows = new RemainingRows(window, task);
    for (const test of tests.inOrder()) {
      const selection = test.select(rows.batchOf(test.positions));
      test.seen += rows.length;
      test.passed += selection.count;
      if (selection.count === 0) return IDLE;
      rows.keep(selection);
    }
    return rows.batchOf(outputs);
  }

  const wanted = { rows: task.settings.batchRows };
  const windowsOf = (split: Split): Iterable<RowWindow> => readers.get(split.reader)!(split, task, wanted);
  return (splits) => batchesOf(splits, { windowsOf, filtered, wanted }, task);
}

interface Reading {
  readonly windowsOf: (split: Split) => Iterable<RowWindow>;
  readonly filtered: (window: RowWindow) => Batch;
  readonly wanted: { rows: number };
}

function* batchesOf(
  splits: readonly Split[],
  { windowsOf, filtered, wanted }: Reading,
  task: JobTask,
): Iterable<Batch> {
  const { batchRows } = task.settings;
  // Batches are shorter where memory is short or the event loop waits, and then windows stay short too.
  const mayWiden = batchRows === MOST_BATCH_ROWS;
  for (const split of splits) {
    for (const window of task.recycling(windowsOf(split))) {
      const batch = window.length === 0 ? IDLE : filtered(window);
      wanted.rows = mayWiden && WIDENING * batch.length <= window.length ? WIDENING * batchRows : batchRows;
      if (batch.length <= batchRows) yield batch;
      else yield* task.recycling(slicesOf(batch, batchRows));
    }
  }
}

/** The rows of a window that have passed every test so far, with the columns decoded so far. */
class RemainingRows {
  length: number;
  private selection: Selection | undefined;
  private positions: number[] = [];
  private decoded: Vector[] = [];

  constructor(
    private readonly window: RowWindow,
    private readonly task: JobTask,
  ) {
    this.length = window.length;
  }

  batchOf(positions: readonly number[]): Batch {
    const known = this.positions.length;
    const columns = positions.map((position) => {
      const at = known > 0 ? this.positions.lastIndexOf(position, known - 1) : -1;
      if (at >= 0) return this.decoded[at];
      const vector = this.window.column(position, this.selection);
      this.positions.push(position);
      this.decoded.push(vector);
      return vector;
    });
    return { length: this.length, columns };
  }

  keep(selection: Selection): void {
    if (selection.count === this.length) return;
    const { scratch } = this.task;
    this.decoded = selectVectors(this.decoded, selection, scratch);
    this.selection = this.selection ? composeRows(this.selection.rows, selection, scratch) : selection;
    this.length = selection.count;
  }
}
