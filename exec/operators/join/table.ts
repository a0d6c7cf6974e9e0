/** A join's build rows as whole columns, with an index for each lookup. The order of calls is: allocate, insert, finish. */
import type { Join } from '../../../planner/physical/plan.js';
import type { Arena } from '../../memory/arena.js';
import type { Task } from '../../task.js';
import { slicesOf } from '../../vector/select.js';
import type { Batch, FlatBatch } from '../../vector/vector.js';
import { RangeFinder, type IntegerRange } from '../keys/keys.js';
import { allocateChainIndex, hasLongChains, insertRows, mayBeDirect, type ChainIndex } from './chain-index.js';
import { LookupColumns } from './lookup-columns.js';
import { buildRangeIndex, type RangeIndex } from './range-index.js';

/** The parts of a join that its table depends on. */
export type TableSpec = Pick<Join, 'build' | 'lookups' | 'nearest'>;

/** Plain data, so every thread can probe it. */
export interface JoinTable {
  readonly rows: FlatBatch;
  readonly indexes: readonly (ChainIndex | RangeIndex)[];
}

/** While rows are being inserted. A lookup that is sure to use a range index has no chains. */
export type OpenIndexes = readonly (ChainIndex | undefined)[];

export class TableIndexer {
  private readonly columns: readonly LookupColumns[];

  constructor(
    private readonly spec: TableSpec,
    private readonly task: Task,
  ) {
    this.columns = spec.lookups.map((lookup) => new LookupColumns(lookup, 'build', spec.build.columns, task));
  }

  /** For each lookup, the position of the key whose range `allocate` wants to know. */
  get rangedKeys(): (number | undefined)[] {
    return this.spec.lookups.map((lookup, i) => (mayBeDirect(lookup) ? this.columns[i].keyPositions[0] : undefined));
  }

  allocate(rows: number, ranges: readonly (IntegerRange | undefined)[], arena: Arena): OpenIndexes {
    return this.spec.lookups.map((lookup, i) => {
      const needsRanges = this.spec.nearest || (lookup.keys.length === 0 && lookup.bounds.length > 0);
      return needsRanges ? undefined : allocateChainIndex(lookup, rows, ranges[i], arena);
    });
  }

  insert(indexes: OpenIndexes, batch: Batch, firstRow: number): void {
    const { scratch, settings } = this.task;
    for (const slice of this.task.recycling(slicesOf(batch, settings.batchRows))) {
      indexes.forEach((index, i) => index && insertRows(index, this.columns[i].read(slice), firstRow, scratch));
      firstRow += slice.length;
    }
  }

  finish(indexes: OpenIndexes, rows: FlatBatch, arena: Arena): JoinTable {
    const { scratch } = this.task;
    const mark = scratch.mark();
    const finished = this.spec.lookups.map(({ bounds }, i) => {
      const chains = indexes[i];
      if (chains && (bounds.length === 0 || !hasLongChains(chains))) return chains;
      return buildRangeIndex(bounds, this.columns[i].read(rows), arena, scratch);
    });
    scratch.release(mark);
    return { rows, indexes: finished };
  }

  /** All three steps, on one thread. */
  tableOf(rows: FlatBatch, arena: Arena): JoinTable {
    const ranges = this.rangedKeys.map((position) => {
      if (position === undefined) return undefined;
      const finder = new RangeFinder(arena);
      finder.add(rows.columns[position]);
      return finder.range;
    });
    const indexes = this.allocate(rows.length, ranges, arena);
    this.insert(indexes, rows, 0);
    return this.finish(indexes, rows, arena);
  }
}
