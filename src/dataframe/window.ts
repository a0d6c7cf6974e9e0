/** The windows that `Column.over` takes. */
import type * as syntax from '../../planner/sql/syntax.js';
import { invalidArgument } from '../options.js';
import { type ColumnOrName, expressionOf, sortItemOf, valueOf } from './column.js';

/** Columns, one by one or in arrays. */
export type Columns = readonly (ColumnOrName | readonly ColumnOrName[])[];

export class WindowSpec {
  /** @internal */
  constructor(/** @internal */ readonly specification: syntax.WindowSpecification) {}

  partitionBy(...columns: Columns): WindowSpec {
    return new WindowSpec({ ...this.specification, partitionBy: columns.flat().map(expressionOf) });
  }

  orderBy(...columns: Columns): WindowSpec {
    return new WindowSpec({ ...this.specification, orderBy: columns.flat().map(sortItemOf) });
  }

  /** Counts rows from the current one: `rowsBetween(-2, 0)` is it and the two before. */
  rowsBetween(start: number, end: number): WindowSpec {
    return this.#framed('rows', start, end);
  }

  /** Measures from the current row's value of the sort key. */
  rangeBetween(start: number, end: number): WindowSpec {
    return this.#framed('range', start, end);
  }

  #framed(unit: syntax.Frame['unit'], start: number, end: number): WindowSpec {
    return new WindowSpec({ ...this.specification, frame: { unit, start: boundAt(start), end: boundAt(end) } });
  }
}

/**
 * Begins a window.
 *
 * @example
 * sum('amount').over(Window.partitionBy('shop').orderBy('day').rowsBetween(Window.unboundedPreceding, 0));
 */
export const Window = {
  unboundedPreceding: -Infinity as number,
  currentRow: 0,
  unboundedFollowing: Infinity as number,
  partitionBy: (...columns: Columns): WindowSpec => allRows().partitionBy(columns.flat()),
  orderBy: (...columns: Columns): WindowSpec => allRows().orderBy(columns.flat()),
  rowsBetween: (start: number, end: number): WindowSpec => allRows().rowsBetween(start, end),
  rangeBetween: (start: number, end: number): WindowSpec => allRows().rangeBetween(start, end),
} as const;

function allRows(): WindowSpec {
  return new WindowSpec({ kind: 'window', partitionBy: [], orderBy: [] });
}

function boundAt(offset: number): syntax.FrameBound {
  if (typeof offset !== 'number' || Number.isNaN(offset))
    throw invalidArgument('A bound of a window must be a number.');
  if (offset === 0) return { kind: 'currentRow' };
  if (!Number.isFinite(offset)) return { kind: offset < 0 ? 'unboundedPreceding' : 'unboundedFollowing' };
  return { kind: offset < 0 ? 'preceding' : 'following', offset: valueOf(Math.abs(offset)) };
}
