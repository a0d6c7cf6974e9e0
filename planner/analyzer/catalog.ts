/** What the analyzer needs from the layers above. */
import type { FunctionCatalog } from '../functions.js';
import type { Literal } from '../logical/expression.js';
import type { Settings } from '../settings.js';
import type { Query } from '../sql/syntax.js';
import type { Table } from '../table.js';
import type { TextLength } from '../types.js';
import type { DataFrameHost } from './dataframe/host.js';

export interface Environment {
  readonly catalog: Catalog;
  readonly functions: FunctionCatalog;
  readonly settings: Settings;
  readonly dataFrames?: DataFrameHost;
  /** By name for `:name`, and by position for `?`. */
  readonly parameters?: ReadonlyMap<string, Literal> | readonly Literal[];
  /** When the query began, in microseconds. */
  readonly startedAt: bigint;
  warn(message: string): void;
}

/** Names arrive as they were written, a part for each dot. */
export interface Catalog {
  findView(name: readonly string[], pinned?: object): View | undefined;
  /** Gives undefined for a name that stands for nothing, and throws when data cannot be read. */
  openTable(source: TableSource): Promise<Table | undefined>;
  /** The name with its catalog and database, any ending of which may qualify a column. */
  fullName?(name: readonly string[]): readonly string[];
  /** A table's columns, where its definition lists them. */
  declaredColumns?(name: readonly string[]): readonly DeclaredColumn[] | undefined;
  /** Of tables and views, to suggest in place of a misspelt one. */
  names(): readonly string[];
}

export interface DeclaredColumn {
  readonly name: string;
  readonly textLength?: TextLength;
}

export interface View {
  readonly query: Query;
  /** What the query's columns were named when the view was created. A `*` may stand for others by now. */
  readonly columnNames?: readonly string[];
  readonly columnAliases?: readonly string[];
  /** What the view keeps from the moment it was created. */
  readonly environment?: Pick<Environment, 'catalog' | 'settings' | 'parameters'>;
}

export type TableSource =
  /** `flights`, `default.flights`, or a format and a path, as in csv.`f`. Options are from `WITH (k = v)`. */
  | {
      readonly kind: 'name';
      readonly name: readonly string[];
      readonly options?: ReadonlyMap<string, string>;
      readonly pinned?: object;
    }
  /** `FROM 'data/*.csv'`. */
  | { readonly kind: 'path'; readonly path: string }
  /** `read_csv('f', sep => ';')` has the format `csv`. Option values are cast to strings. */
  | {
      readonly kind: 'reader';
      readonly format: string;
      readonly paths: readonly string[];
      readonly options: ReadonlyMap<string, string>;
    };
