/** The tests that a scan applies, in an order learnt from the rows: those that remove the most for the least come first. */
import { and, type Expression } from '../../../planner/logical/expression.js';
import { columnsReadBy } from '../../../planner/logical/walk-expression.js';
import { isHarmless } from '../../../planner/optimizer/expression-facts.js';
import { positionsOf, type Scan } from '../../../planner/physical/plan.js';
import { compilePredicate } from '../../expression/compile.js';
import type { JobTask } from '../../scheduler/job-task.js';
import { widthOf } from '../../vector/storage.js';
import type { Batch, Selection } from '../../vector/vector.js';
import type { Cutoff } from '../sort/cutoff.js';
import { keyTest, type KeyFilter } from './key-filter.js';

const WINDOWS_BETWEEN_REVIEWS = 4;
/** A runtime filter that still keeps this share of this many rows costs more than it saves. */
const USELESS_SHARE = 0.8;
const TRIAL_ROWS = 30_000;

export interface Test {
  /** Among the columns that the scan reads. */
  readonly positions: readonly number[];
  select(batch: Batch): Selection;
  /** For a runtime filter, which may be dropped, the name of its column. */
  readonly optional?: string;
  seen: number;
  passed: number;
}

/** What the operators above know of the rows that they want. */
export interface Pruning {
  readonly keyFilters: readonly (KeyFilter | undefined)[];
  readonly cutoff?: Cutoff;
}

export class ScanTests {
  private movable: Test[];
  /** A filter that can fail may count on those before it, so these come last, in the order written. */
  private readonly fixed: readonly Test[];
  private ordered: readonly Test[];
  private windows = 0;

  constructor(
    private readonly scan: Scan,
    { keyFilters, cutoff }: Pruning,
    private readonly task: JobTask,
  ) {
    const read = scan.reads.map(({ column }) => column);
    function testOf(filter: Expression): Test {
      const ids = [...columnsReadBy([filter])];
      const positions = ids.map((id) => read.findIndex((column) => column.id === id));
      return { positions, select: compilePredicate(filter, ids, task), seen: 0, passed: 0 };
    }
    const fromJoins = scan.runtimeFilters.flatMap(({ column }, i): Test[] => {
      const filter = keyFilters[i];
      if (!filter) return [];
      const test = keyTest(filter, task);
      return [
        {
          positions: positionsOf([column], read),
          select: ({ columns }) => test(columns[0]),
          optional: column.name,
          seen: 0,
          passed: 0,
        },
      ];
    });
    this.movable = [...byColumns(scan.filters.filter(isHarmless)).map(testOf), ...fromJoins];
    if (cutoff) {
      const select: Test['select'] = ({ columns }) => cutoff.select(columns[0], task.scratch);
      this.movable.push({ positions: positionsOf([cutoff.place.column], read), select, seen: 0, passed: 0 });
    }
    this.fixed = scan.filters.filter((filter) => !isHarmless(filter)).map(testOf);
    this.ordered = [...this.movable, ...this.fixed];
  }

  /** Call it once for each window. */
  inOrder(): readonly Test[] {
    if (++this.windows % WINDOWS_BETWEEN_REVIEWS === 0 && this.movable.length > 0) this.review();
    return this.ordered;
  }

  private review(): void {
    const { scan, task } = this;
    const useless = this.movable.filter(
      ({ optional, seen, passed }) => optional && seen >= TRIAL_ROWS && passed >= USELESS_SHARE * seen,
    );
    for (const { optional } of useless)
      task.note(scan.id, `Turned off the runtime filter on ${optional}, which removed little.`);
    const costOf = ({ positions }: Test): number =>
      positions.reduce((total, at) => total + 8 + widthOf(scan.reads[at].column.type), 0);
    const costPerRemovedRow = (test: Test): number => costOf(test) / (1 - test.passed / (test.seen + 1));
    this.movable = this.movable
      .filter((test) => !useless.includes(test))
      .sort((a, b) => costPerRemovedRow(a) - costPerRemovedRow(b));
    this.ordered = [...this.movable, ...this.fixed];
  }
}

/** Filters of the same columns make one test, so that a range on a dictionary is one look-up. */
function byColumns(filters: readonly Expression[]): Expression[] {
  const groups = new Map<string, Expression[]>();
  for (const filter of filters) {
    const key = [...columnsReadBy([filter])].sort().join();
    groups.set(key, [...(groups.get(key) ?? []), filter]);
  }
  return [...groups.values()].map(and);
}
