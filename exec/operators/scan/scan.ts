/** Reads a table, filter by filter, asking the reader for each column only when it is needed and only for the rows left. */
import { positionsOf, type Scan } from '../../../planner/physical/plan.js';
import type { ReadSplit, RowWindow, Split } from '../../formats/format.js';
import type { JobTask } from '../../scheduler/job-task.js';
import { composeRows, selectVectors } from '../../vector/select.js';
import type { Batch, Selection, Vector } from '../../vector/vector.js';
import { IDLE } from '../morsel.js';
import type { KeyFilter } from './key-filter.js';
import { ScanTests } from './tests.js';

export function splitScanner(
  scan: Scan,
  keyFilters: readonly (KeyFilter | undefined)[],
  readers: ReadonlyMap<string, ReadSplit>,
  task: JobTask,
): (splits: readonly Split[]) => Iterable<Batch> {
  const outputs = positionsOf(
    scan.columns,
    scan.reads.map(({ column }) => column),
  );
  const tests = new ScanTests(scan, keyFilters, task);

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

  return (splits) => batchesOf(splits, (split) => task.recycling(readers.get(split.reader)!(split, task)), filtered);
}

function* batchesOf(
  splits: readonly Split[],
  windowsOf: (split: Split) => Iterable<RowWindow>,
  filtered: (window: RowWindow) => Batch,
): Iterable<Batch> {
  for (const split of splits) {
    for (const window of windowsOf(split)) yield window.length === 0 ? IDLE : filtered(window);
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
