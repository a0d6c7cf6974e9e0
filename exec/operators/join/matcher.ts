import { isTrue } from '../../../planner/logical/expression.js';
import { columnsReadBy } from '../../../planner/logical/walk-expression.js';
import { idsOf, positionsOf, type Join, type Lookup } from '../../../planner/physical/plan.js';
import { compilePredicate } from '../../expression/compile.js';
import { kernels, uint32, type Address } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import { bothValid, invertedMask, rowsWhereSet } from '../../vector/masks.js';
import { composeRows, rowRange } from '../../vector/select.js';
import { dictionaryVector, type Batch, type FlatBatch, type FlatVector, type Selection } from '../../vector/vector.js';
import { clearUnequal, isPlainKey, keyOf } from '../keys/keys.js';
import { searchChains, type ChainIndex } from './chain-index.js';
import { LookupColumns } from './lookup-columns.js';
import { PairColumns } from './pair-columns.js';
import { searchRanges, type RangeIndex } from './range-index.js';
import type { Pairs, Search } from './search.js';

export interface Matches extends Pairs {
  /** Each pair is the first candidate of its probe row. */
  readonly areFirst: boolean;
  /** The probe rows are those of the batch, each once and in order. */
  readonly isWholeBatch: boolean;
}

export interface Probe {
  readonly batch: Batch;
  readonly table: FlatBatch;
  readonly index: ChainIndex | RangeIndex;
  /** A mask of the probe rows that want no more partners, which the caller may add to as matches arrive. */
  readonly done?: Address;
}

/** Finds the pairs that pass one lookup, a bounded number at a time. */
export class Matcher {
  private readonly probeColumns: LookupColumns;
  private readonly buildKeys: readonly number[];
  private readonly residual?: { readonly columns: PairColumns; readonly test: (batch: Batch) => Selection };

  constructor(
    join: Join,
    readonly lookup: Lookup,
    private readonly task: Task,
  ) {
    this.probeColumns = new LookupColumns(lookup, 'probe', join.probe.columns, task);
    this.buildKeys = positionsOf(
      lookup.keys.map((key) => key.build),
      join.build.columns,
    );
    if (isTrue(lookup.residual)) return;
    const read = columnsReadBy([lookup.residual]);
    const columns = [...join.probe.columns, ...join.build.columns].filter(({ id }) => read.has(id));
    this.residual = {
      columns: new PairColumns(join, columns, task),
      test: compilePredicate(lookup.residual, idsOf(columns), task),
    };
  }

  *matches(probe: Probe): Iterable<Matches> {
    const { scratch } = this.task;
    const { batch, index, done } = probe;
    const input = this.probeColumns.read(batch);
    const search = index.kind === 'range' ? searchRanges(index, input, scratch) : searchChains(index, input, scratch);
    const eligible = done
      ? bothValid(input.eligible, invertedMask(done, batch.length, scratch), batch.length, scratch)
      : input.eligible;
    const rows = scratch.allocate(4 * batch.length);
    const count = kernels.startSearching(search.cursors, eligible, batch.length, rows);
    if (count === 0) return;
    for (const candidates of this.candidates(search, { rows, count }, probe)) {
      const equal = search.exactKeys ? candidates : this.withEqualKeys(candidates, input.keys, probe.table);
      const { residual } = this;
      if (!residual || equal.count === 0) yield equal;
      else yield this.keep(equal, residual.test(residual.columns.ofPairs(equal, batch, probe.table)));
    }
  }

  private *candidates(
    { cursors, follow }: Search,
    { rows, count }: Selection,
    { batch, done }: Probe,
  ): Iterable<Matches> {
    if (!follow) {
      kernels.rowsOfCursors(cursors, count);
      yield { probeRows: rows, buildRows: cursors, count, areFirst: true, isWholeBatch: count === batch.length };
      return;
    }
    const { scratch, settings } = this.task;
    const room = {
      probeRows: scratch.allocate(4 * settings.batchRows),
      buildRows: scratch.allocate(4 * settings.batchRows),
      count: settings.batchRows,
    };
    const progress = scratch.allocate(4);
    const mark = scratch.mark();
    // Where one partner may be enough, rows take a few candidates at a time, and drop out between rounds.
    for (let steps = done ? 1 : 2 ** 31, areFirst = Boolean(done); count > 0; areFirst = false) {
      for (uint32[progress / 4] = 0; uint32[progress / 4] < count; scratch.release(mark)) {
        yield {
          ...room,
          count: follow({ rows, cursors, count, progress }, steps, room),
          areFirst,
          isWholeBatch: false,
        };
      }
      count = done ? kernels.keepSearching(rows, cursors, count, done) : 0;
      steps = Math.min(2 * steps, room.count);
    }
  }

  private withEqualKeys(pairs: Matches, probeKeys: readonly FlatVector[], table: FlatBatch): Matches {
    const { scratch } = this.task;
    const { probeRows, buildRows, count } = pairs;
    const mask = scratch.allocateFilled(count, 1);
    const differences = probeKeys.filter((keys, i) => {
      const column = table.columns[this.buildKeys[i]];
      const build = isPlainKey(column.type)
        ? { keys: column, rows: buildRows }
        : {
            keys: keyOf(dictionaryVector(column, { rows: buildRows, count }), scratch),
            rows: rowRange(0, count, scratch).rows,
          };
      return clearUnequal({ keys, rows: probeRows }, build, count, mask, scratch);
    });
    return differences.length === 0 ? pairs : this.keep(pairs, rowsWhereSet(mask, count, scratch));
  }

  private keep(pairs: Matches, selection: Selection): Matches {
    if (selection.count === pairs.count) return pairs;
    const { scratch } = this.task;
    const [probeRows, buildRows] = [pairs.probeRows, pairs.buildRows].map(
      (rows) => composeRows(rows, selection, scratch).rows,
    );
    return { probeRows, buildRows, count: selection.count, areFirst: pairs.areFirst, isWholeBatch: false };
  }
}
