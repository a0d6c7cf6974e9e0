/** What DataFrames need from the layer that can run queries. */
import type { Literal } from '../../logical/expression.js';
import type * as syntax from '../../sql/syntax.js';
import type { Table } from '../../table.js';
import type { Analyzed } from '../analyze.js';
import type { Scope } from '../scope.js';
import type { Tie } from './ties.js';

export interface DataFrameHost {
  /** Undefined unless the DataFrame is cached and has been computed. */
  findCached(frame: syntax.DataFrame): Cached | undefined;
  /** The values of a DataFrame of one column. */
  valuesOf(frame: syntax.DataFrame): Promise<readonly Literal[]>;
  /** Asks for a check to be made before the query runs. */
  require(check: Check): void;
}

/** All that later steps need to know of a DataFrame whose rows are stored. The lists follow `scope.all`. */
export interface Shape {
  readonly scope: Scope;
  readonly ties: readonly (Tie | undefined)[];
}

export interface Cached {
  readonly table: Table;
  readonly shape: Shape;
}

/** A query that must give no rows. */
export interface Check {
  readonly offenders: Analyzed;
  /** Takes the rows that it gave, as text. */
  failure(rows: readonly (readonly (string | null)[])[]): Error;
}
