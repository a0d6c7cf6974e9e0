/** Reads a table, filter by filter, asking the reader for each column only when it is needed and only for the rows left. */
import { formatExpression } from '../../../planner/logical/format.js';
import { columnsReadBy } from '../../../planner/logical/walk-expression.js';
import { positionsOf, type Scan } from '../../../planner/physical/plan.js';
import { compilePredicate } from '../../expression/compile.js';
import type { ReadSplit, RowWindow, Split } from '../../formats/format.js';
import type { JobTask } from '../../scheduler/job-task.js';
import { composeRows, selectVectors } from '../../vector/select.js';
import type { Batch, Selection, Vector } from '../../vector/vector.js';
import { IDLE } from '../morsel.js';
import { keyTest, type KeyFilter } from './key-filter.js';

/** A runtime filter that still keeps this share of the rows, after this many batches, costs more than it saves. */
const USELESS_SHARE = 0.8;
const TRIAL_BATCHES = 16;

interface Test {
  /** Among the columns that the scan reads. */
  readonly positions: readonly number[];
  select(batch: Batch): Selection;
  /** Told how many rows came and stayed. It gives false to be dropped. */
  judge?(rows: number, kept: number): boolean;
}

export function splitScanner(
  scan: Scan,
  keyFilters: readonly (KeyFilter | undefined)[],
  readers: ReadonlyMap<string, ReadSplit>,
  task: JobTask,
): (split: Split) => Iterable<Batch> {
  const read = scan.reads.map(({ column }) => column);
  const outputs = positionsOf(scan.columns, read);
  let tests: readonly Test[] = [
    ...scan.filters.map((filter): Test => {
      const ids = [...columnsReadBy([filter])];
      return {
        positions: ids.map((id) => read.findIndex((column) => column.id === id)),
        select: compilePredicate(filter, ids, task),
      };
    }),
    ...scan.runtimeFilters.flatMap(({ column }, i): Test[] => {
      const filter = keyFilters[i];
      if (!filter) return [];
      const test = keyTest(filter, task);
      const judge = judgeOf(
        () => task.note(scan.id, `Turned off the runtime filter on ${formatExpression(column)}, which removed little.`),
        task,
      );
      return [{ positions: positionsOf([column], read), select: ({ columns }) => test(columns[0]), judge }];
    }),
  ];

  function filtered(window: RowWindow): Batch {
    const rows = new RemainingRows(window, task);
    for (const test of tests) {
      const selection = test.select(rows.batchOf(test.positions));
      if (test.judge?.(rows.length, selection.count) === false) tests = tests.filter((other) => other !== test);
      if (selection.count === 0) return IDLE;
      rows.keep(selection);
    }
    return rows.batchOf(outputs);
  }

  return function* (split) {
    for (const window of task.recycling(readers.get(split.reader)!(split, task))) {
      yield window.length === 0 ? IDLE : filtered(window);
    }
  };
}

function judgeOf(onDropped: () => void, { settings }: JobTask): Test['judge'] {
  let [seen, passed] = [0, 0];
  return (rows, kept) => {
    seen += rows;
    passed += kept;
    if (seen < TRIAL_BATCHES * settings.batchRows || passed < USELESS_SHARE * seen) return true;
    onDropped();
    return false;
  };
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
