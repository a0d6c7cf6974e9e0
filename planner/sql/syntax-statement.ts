/** The syntax of statements. */
import type { DataType, TextLength } from '../types.js';
import type { Expression, Name, Node, Query } from './syntax.js';

export type Statement =
  | QueryStatement
  | CreateView
  | CreateViewUsing
  | CreateTable
  | CreateDatabase
  | Drop
  | Insert
  | InsertDirectory
  | Use
  | Show
  | ShowOfTable
  | ShowCurrentDatabase
  | DescribeDatabase
  | DescribeTable
  | DescribeQuery
  | DescribeFunction
  | Explain
  | SetSetting
  | ResetSetting
  | CacheTable
  | ClearCache
  | TableCommand;

/** Keys are as written; values that were numbers or booleans are their text. */
export type Options = ReadonlyMap<string, string>;

export interface QueryStatement extends Node {
  readonly kind: 'query';
  readonly query: Query;
}

export type ViewScope = 'permanent' | 'temporary' | 'global';

/** What a CREATE does when the name is taken: by default, OR REPLACE, and IF NOT EXISTS. */
export type WhenExists = 'fail' | 'replace' | 'ignore';

export interface CreateView extends Node {
  readonly kind: 'createView';
  readonly name: Name;
  readonly scope: ViewScope;
  readonly whenExists: WhenExists;
  readonly columns?: readonly { readonly name: string; readonly comment?: string }[];
  readonly comment?: string;
  readonly query: Query;
}

/** `CREATE TEMP VIEW v USING csv OPTIONS (…)`. */
export interface CreateViewUsing extends Node {
  readonly kind: 'createViewUsing';
  readonly name: Name;
  readonly scope: ViewScope;
  readonly whenExists: WhenExists;
  readonly columns?: readonly ColumnDefinition[];
  /** In lower case. */
  readonly format: string;
  readonly options: Options;
}

export interface ColumnDefinition extends Node {
  readonly name: string;
  /** CHAR and VARCHAR are strings. */
  readonly type: DataType;
  readonly textLength?: TextLength;
  readonly notNull?: boolean;
  readonly default?: Expression;
  readonly comment?: string;
}

export interface CreateTable extends Node {
  readonly kind: 'createTable';
  readonly name: Name;
  readonly whenExists: WhenExists;
  /** Includes the columns that PARTITIONED BY declares with a type. */
  readonly columns?: readonly ColumnDefinition[];
  /** USING or STORED AS, in lower case. */
  readonly format?: string;
  readonly options: Options;
  readonly partitionBy: readonly string[];
  readonly location?: string;
  readonly comment?: string;
  readonly properties: Options;
  readonly query?: Query;
}

export interface CreateDatabase extends Node {
  readonly kind: 'createDatabase';
  readonly name: Name;
  readonly whenExists: WhenExists;
}

export interface Drop extends Node {
  readonly kind: 'drop';
  readonly object: 'table' | 'view' | 'database';
  readonly name: Name;
  readonly ifExists: boolean;
  readonly cascade: boolean;
}

/** A WITH before the INSERT has moved into `query`. */
export interface Insert extends Node {
  readonly kind: 'insert';
  readonly name: Name;
  readonly overwrite: boolean;
  readonly columns?: readonly string[];
  readonly byName: boolean;
  /** `PARTITION (a = 1, b)`. A column without a value takes it from the query. */
  readonly partition: readonly { readonly column: string; readonly value?: Expression }[];
  readonly query: Query;
}

export interface InsertDirectory extends Node {
  readonly kind: 'insertDirectory';
  readonly path: string;
  /** In lower case. */
  readonly format: string;
  readonly options: Options;
  readonly query: Query;
}

export interface Use extends Node {
  readonly kind: 'use';
  readonly name: Name;
}

export interface Show extends Node {
  readonly kind: 'show';
  readonly objects: 'tables' | 'views' | 'functions' | 'databases' | 'catalogs';
  readonly database?: Name;
  /** In Spark's notation: `*` is any text, and `|` separates choices. */
  readonly pattern?: string;
  readonly origin?: 'user' | 'system';
}

export interface ShowOfTable extends Node {
  readonly kind: 'showColumns' | 'showPartitions';
  readonly name: Name;
}

export interface ShowCurrentDatabase extends Node {
  readonly kind: 'showCurrentDatabase';
}

export interface DescribeDatabase extends Node {
  readonly kind: 'describeDatabase';
  readonly name: Name;
}

export interface DescribeTable extends Node {
  readonly kind: 'describeTable';
  readonly name: Name;
  readonly extended: boolean;
  readonly column?: Name;
}

export interface DescribeQuery extends Node {
  readonly kind: 'describeQuery';
  readonly query: Query;
}

export interface DescribeFunction extends Node {
  readonly kind: 'describeFunction';
  readonly name: string;
  readonly extended: boolean;
}

export interface Explain extends Node {
  readonly kind: 'explain';
  readonly mode: 'simple' | 'extended' | 'formatted' | 'cost' | 'codegen' | 'analyze';
  readonly statement: Statement;
}

/** With no value it shows the setting, and with no key all of them. SET TIME ZONE sets Spark's key for it. */
export interface SetSetting extends Node {
  readonly kind: 'set';
  readonly key?: string;
  readonly value?: string;
}

export interface ResetSetting extends Node {
  readonly kind: 'reset';
  readonly key?: string;
}

export interface CacheTable extends Node {
  readonly kind: 'cacheTable';
  readonly name: Name;
  readonly lazy: boolean;
  readonly query?: Query;
}

export interface ClearCache extends Node {
  readonly kind: 'clearCache';
}

export interface TableCommand extends Node {
  readonly kind: 'truncateTable' | 'uncacheTable' | 'refreshTable' | 'analyzeTable';
  readonly name: Name;
  readonly ifExists?: boolean;
}
