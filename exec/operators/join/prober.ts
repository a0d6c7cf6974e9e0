import { TsqlError } from '../../../planner/errors.js';
import { isTrue } from '../../../planner/logical/expression.js';
import { joinOutputOf, type JoinOutput } from '../../../planner/physical/join/output.js';
import type { Join } from '../../../planner/physical/plan.js';
import { BOOLEAN } from '../../../planner/types.js';
import { kernels, type Address } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import { invertedMask, rowsWhereClear, rowsWhereSet } from '../../vector/masks.js';
import { flatVector, type Batch } from '../../vector/vector.js';
import { IDLE } from '../morsel.js';
import { Matcher, type Matches } from './matcher.js';
import { PairColumns } from './pair-columns.js';
import type { JoinTable } from './table.js';

/** Masks of what is known so far of a batch's rows. They outlast one table when the build side takes several. */
export interface ProbeMarks {
  /** The row has a partner, or IN is unknown for it. */
  readonly settled: Address;
  /** The row has a partner for certain. */
  readonly matched: Address;
}

/** Turns matches into the rows of any type of join, whatever the strategy and the index. */
export class Prober {
  readonly output: JoinOutput;
  private readonly matchers: readonly Matcher[];
  private readonly columns: PairColumns;
  /** The only thing asked of the join is which build rows have an equal key. */
  private readonly onlyMarksKeys: boolean;

  constructor(
    private readonly join: Join,
    private readonly task: Task,
  ) {
    this.output = joinOutputOf(join);
    this.matchers = join.lookups.map((lookup) => new Matcher(join, lookup, task));
    this.columns = new PairColumns(join, join.columns, task);
    const { pairs, probeRows } = this.output;
    this.onlyMarksKeys =
      !pairs && probeRows === 'none' && join.lookups.length === 1 && isTrue(join.lookups[0].residual);
  }

  /** All that the batch gives, where one table holds the whole build side. */
  *joinBatch(batch: Batch, table: JoinTable, buildMarks: Address): Iterable<Batch> {
    const settled = this.task.scratch.allocateFilled(2 * batch.length, 0);
    const marks = { settled, matched: settled + batch.length };
    yield* this.pairs(batch, table, marks, buildMarks);
    yield this.probeRows(batch, marks);
  }

  /** The pairs of the batch with one table. `buildMarks` is a mask of the table's rows, if the join gives those. */
  *pairs(batch: Batch, table: JoinTable, marks: ProbeMarks, buildMarks: Address): Iterable<Batch> {
    const { output, join, task } = this;
    const oneIsEnough = join.nearest || (!output.pairs && output.buildRows === 'none');
    for (const [i, matcher] of this.matchers.entries()) {
      const { unknown } = matcher.lookup;
      let done = oneIsEnough ? (unknown || join.type !== 'mark' ? marks.settled : marks.matched) : undefined;
      if (this.onlyMarksKeys) done = task.scratch.allocateFilled(batch.length, 0);
      for (const found of matcher.matches({ batch, table: table.rows, index: table.indexes[i], done })) {
        if (this.onlyMarksKeys && found.areFirst)
          kernels.claimChains(found.probeRows, found.buildRows, found.count, buildMarks, done!);
        else if (output.buildRows !== 'none') kernels.markPartners(found.buildRows, found.count, buildMarks);
        const pairs = this.markProbeRows(found, marks.settled);
        if (join.type === 'mark' && !unknown) kernels.setRows(pairs.probeRows, pairs.count, marks.matched);
        yield output.pairs && pairs.count > 0 ? this.columns.ofPairs(pairs, batch, table.rows) : IDLE;
      }
    }
  }

  /** The batch's rows that come out on their own, once they have met every table. */
  probeRows(batch: Batch, { settled, matched }: ProbeMarks): Batch {
    const { scratch } = this.task;
    const wanted = this.output.probeRows;
    if (wanted !== 'marked') return this.rowsAlone('probe', wanted, batch, settled);
    const known = invertedMask(settled, batch.length, scratch);
    kernels.orMasks(known, matched, batch.length, known);
    return this.columns.ofSide('probe', batch, undefined, flatVector(BOOLEAN, batch.length, matched, known));
  }

  /** The build rows that come out on their own, once every probe row has been seen. */
  *buildRows(batches: Iterable<Batch>, marks: Address): Iterable<Batch> {
    for (const batch of batches) {
      yield this.rowsAlone('build', this.output.buildRows, batch, marks);
      marks += batch.length;
    }
  }

  private rowsAlone(side: 'probe' | 'build', wanted: JoinOutput['buildRows'], batch: Batch, marks: Address): Batch {
    if (wanted === 'none') return IDLE;
    const rows = (wanted === 'matched' ? rowsWhereSet : rowsWhereClear)(marks, batch.length, this.task.scratch);
    return rows.count === 0 ? IDLE : this.columns.ofSide(side, batch, rows);
  }

  private markProbeRows(pairs: Matches, marks: Address): Matches {
    const { nearest, type } = this.join;
    if (!nearest && type !== 'single') {
      if (this.output.probeRows !== 'none') kernels.setRows(pairs.probeRows, pairs.count, marks);
      return pairs;
    }
    const count = kernels.keepFirstPairs(pairs.probeRows, pairs.buildRows, pairs.count, marks);
    if (count === pairs.count) return pairs;
    if (nearest) return { ...pairs, count, isWholeBatch: false };
    throw new TsqlError('SCALAR_SUBQUERY_TOO_MANY_ROWS', {
      message: 'A subquery that is used as a value gives more than one row.',
      hint: 'Aggregate its rows, or add a LIMIT 1.',
    });
  }
}
