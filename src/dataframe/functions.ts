/** The column functions that are not plain calls of an SQL function. The others are in sql-functions.ts. */
import { callOf } from './call.js';
import { asColumn, type Column, columnOf, type ColumnOrName, itemOf } from './column.js';
import type { Columns } from './window.js';

export function asc(column: ColumnOrName): Column {
  return asColumn(column).asc();
}

export function desc(column: ColumnOrName): Column {
  return asColumn(column).desc();
}

export function not(column: ColumnOrName): Column {
  return asColumn(column).not();
}

/** The number of distinct combinations that hold no NULL. */
export function count_distinct(...columns: Columns): Column {
  return columnOf({ ...callOf('count', columns.flat()), distinct: true });
}

export const countDistinct = count_distinct;

export function sum_distinct(column: ColumnOrName): Column {
  return columnOf({ ...callOf('sum', [column]), distinct: true });
}

/** After `rollup` or `cube`: 1 in the rows that total over the column, and otherwise 0. */
export function grouping(column: ColumnOrName): Column {
  return columnOf(callOf('grouping', [column]));
}

/** The `grouping` of each of the columns, or of all the keys, as the bits of one number. */
export function grouping_id(...columns: Columns): Column {
  return columnOf(callOf('grouping_id', columns.flat()));
}

/** A struct, whose fields have the names or aliases of the columns. */
export function struct(...columns: Columns): Column {
  return columnOf({ kind: 'row', items: columns.flat().map(itemOf) });
}
