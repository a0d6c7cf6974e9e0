/**
 * The syntax of DataFrames. No SQL text gives these nodes: they say what a method such as `withColumn` does to columns
 * that are not known until the tables are opened. Given those columns, each is one plain SELECT.
 */
import type { Expression, GroupBy, Hint, JoinType, Node, Query, Reference, SelectItem, SortItem } from './syntax.js';

/** A DataFrame's number is higher than those of the DataFrames that it is made from. */
export type DataFrameId = number;

/** Unlike a subquery, it keeps the qualifiers of its input. */
export interface DataFrame extends Node {
  readonly kind: 'dataFrame';
  readonly id: DataFrameId;
  readonly input: Query;
  /** None for the first of a chain. */
  readonly step?: Step;
}

export type Step =
  | { readonly kind: 'project'; readonly items: readonly SelectItem[]; readonly groupBy?: GroupBy }
  /** Each item takes the place of the columns that have its alias, or else goes last. */
  | { readonly kind: 'withColumns'; readonly items: readonly (SelectItem & { readonly alias: string })[] }
  /** This step and the next pass over a name that no column has. */
  | { readonly kind: 'rename'; readonly from: string; readonly to: string }
  | { readonly kind: 'drop'; readonly columns: readonly (string | Reference)[] }
  | { readonly kind: 'renameAll'; readonly names: readonly string[] }
  | { readonly kind: 'alias'; readonly name: string }
  | { readonly kind: 'filter'; readonly condition: Expression }
  | { readonly kind: 'sort'; readonly keys: readonly SortItem[] }
  | { readonly kind: 'limit'; readonly limit: number; readonly offset: number }
  | { readonly kind: 'distinct'; readonly names?: readonly string[] }
  | { readonly kind: 'hint'; readonly hint: Hint }
  | PivotStep
  | JoinStep
  | SetStep;

export interface PivotStep {
  readonly kind: 'pivotBy';
  readonly groups: readonly SelectItem[];
  readonly column: Expression;
  /** Or a query that lists them. */
  readonly values: readonly SelectItem[] | DataFrame;
  readonly aggregates: readonly SelectItem[];
}

export type Relationship = 'one-to-one' | 'many-to-one' | 'one-to-many';

export interface JoinStep {
  readonly kind: 'joinWith';
  readonly type: JoinType;
  readonly right: DataFrame;
  readonly on?: Expression;
  readonly using?: readonly string[];
  readonly leftPrefix?: string;
  readonly rightPrefix?: string;
  readonly validate?: Relationship;
}

export interface SetStep {
  readonly kind: 'combine';
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  readonly right: DataFrame;
  readonly match: 'position' | 'name' | 'nameOrNull';
}
