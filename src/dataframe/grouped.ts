/** What `groupBy` gives, until it is told what to compute. */
import { isDeepStrictEqual } from 'node:util';
import type * as syntax from '../../planner/sql/syntax.js';
import { invalidArgument } from '../options.js';
import { callFunction } from './call.js';
import {
  asColumn,
  Column,
  type ColumnOrName,
  type ColumnOrValue,
  expressionOf,
  itemOf,
  lit,
  valueOf,
} from './column.js';
import type { DataFrame } from './dataframe.js';

/** @internal */
export interface Grouping {
  readonly keys: readonly syntax.SelectItem[];
  readonly sets?: 'rollup' | 'cube';
  readonly pivot?: Pick<syntax.PivotStep, 'column' | 'values'>;
}

export class GroupedData {
  readonly #frame: DataFrame;
  readonly #grouping: Grouping;

  /** @internal */
  constructor(frame: DataFrame, grouping: Grouping) {
    this.#frame = frame;
    this.#grouping = grouping;
  }

  /**
   * The keys, and then these aggregates.
   *
   * @example
   * sales.groupBy('shop').agg(sum('amount').as('total'), count('*'));
   * sales.groupBy('shop').agg({ amount: 'sum' });
   */
  agg(...columns: Aggregates): DataFrame {
    const { keys, pivot } = this.#grouping;
    const aggregates = columns.flat().flatMap(aggregatesOf).map(itemOf);
    if (aggregates.length === 0) throw invalidArgument('agg needs at least one aggregate.');
    if (pivot) return this.#frame.after({ kind: 'pivotBy', groups: keys, ...pivot, aggregates });
    return this.#frame.after({ kind: 'project', items: [...keys, ...aggregates], groupBy: groupByOf(this.#grouping) });
  }

  /** Makes a column of each value. Without `values`, they are looked up once, when the DataFrame is first used. */
  pivot(column: ColumnOrName, values?: readonly ColumnOrValue[]): GroupedData {
    if (this.#grouping.pivot || this.#grouping.sets) throw invalidArgument('pivot can only directly follow groupBy.');
    const listed = values?.map((value) => itemOf(lit(value)));
    const lookUp = (): syntax.DataFrame =>
      this.#frame.select(asColumn(column).as('value')).distinct().orderBy('value').node;
    const pivot = { column: expressionOf(column), values: listed ?? lookUp() };
    return new GroupedData(this.#frame, { ...this.#grouping, pivot });
  }

  /** The number of rows of each group, in a column named `count`. */
  count(): DataFrame {
    return this.agg(callFunction('count', 1).as('count'));
  }

  sum(column: string, ...more: string[]): DataFrame {
    return this.#ofEach('sum', [column, ...more]);
  }

  avg(column: string, ...more: string[]): DataFrame {
    return this.#ofEach('avg', [column, ...more]);
  }

  min(column: string, ...more: string[]): DataFrame {
    return this.#ofEach('min', [column, ...more]);
  }

  max(column: string, ...more: string[]): DataFrame {
    return this.#ofEach('max', [column, ...more]);
  }

  #ofEach(name: string, columns: readonly string[]): DataFrame {
    return this.agg(columns.map((column) => callFunction(name, asColumn(column))));
  }
}

/** Aggregates, or objects that give the name of a function for each name of a column. */
export type Aggregates = readonly (Column | readonly Column[] | Readonly<Record<string, string>>)[];

/** In `agg(sum('x')).orderBy(sum('x'))`, the key is the column that `agg` has computed. @internal */
export function overAggregates(key: syntax.SortItem, last: syntax.Step | undefined): syntax.SortItem {
  if (last?.kind !== 'project' || !last.groupBy || key.expression.kind !== 'call') return key;
  const position = last.items.findIndex(({ expression }) => isDeepStrictEqual(expression, key.expression));
  return position < 0 ? key : { ...key, expression: valueOf(position + 1) };
}

function aggregatesOf(given: Column | Readonly<Record<string, string>>): Column[] {
  if (given instanceof Column) return [given];
  if (typeof given !== 'object' || given === null) {
    throw invalidArgument('An aggregate must be a Column.', "For SQL, use expr(), as in expr('sum(amount)').");
  }
  return Object.entries(given).map(([column, name]) => callFunction(name, asColumn(column)));
}

function groupByOf({ keys, sets }: Grouping): syntax.GroupBy {
  const expressions = keys.map((key) => key.expression);
  return { items: sets ? [{ kind: sets, elements: expressions.map((key) => [key]) }] : expressions };
}
