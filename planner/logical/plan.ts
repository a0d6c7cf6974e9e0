import type { Table } from '../table.js';
import type { Value } from '../types.js';
import type { AggregateCall, Column, Expression, SortKey } from './expression.js';

/** What a query computes, with no word on how. Nodes are immutable, and refer to columns by id. */
export type Plan =
  | Scan
  | Values
  | Range
  | Project
  | Filter
  | Join
  | Aggregate
  | Expand
  | Window
  | Generate
  | Sort
  | Limit
  | Union
  | Shared
  | Recursion
  | RecursionInput
  | Hint;

/** Names a result. A column that is passed on unchanged is both `column` and `expression`. */
export interface Item<E extends Expression = Expression> {
  readonly column: Column;
  readonly expression: E;
}

/** Filters stay above a scan as Filter nodes; the physical planner moves them in. */
export interface Scan {
  readonly kind: 'scan';
  readonly table: Table;
  readonly columns: readonly Column[];
  /** For each column, its position in the table. */
  readonly fields: readonly number[];
}

/** Constant rows. A SELECT without FROM reads one row of no columns. */
export interface Values {
  readonly kind: 'values';
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Value[])[];
}

export interface Range {
  readonly kind: 'range';
  readonly column: Column;
  readonly start: bigint;
  readonly end: bigint;
  readonly step: bigint;
}

export interface Project {
  readonly kind: 'project';
  readonly input: Plan;
  readonly items: readonly Item[];
}

export interface Filter {
  readonly kind: 'filter';
  readonly input: Plan;
  readonly condition: Expression;
}

/**
 * A cross join is an inner join on TRUE. Two types come only from subqueries: `single` is a left join that fails
 * when a row matches twice, and `mark` gives each left row with a boolean that says whether it matched.
 */
export type JoinType =
  'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti' | 'rightSemi' | 'rightAnti' | 'single' | 'mark';

export interface Join {
  readonly kind: 'join';
  readonly type: JoinType;
  readonly left: Plan;
  readonly right: Plan;
  readonly condition: Expression;
  /** The boolean of a mark join. */
  readonly mark?: Column;
  /**
   * The comparisons of IN, in a mark or anti join. Among the pairs that pass `condition`, one where all are equal is
   * a match, and one where only NULLs prevent that is unknown: it makes the mark NULL, and an anti join drops the row.
   */
  readonly nullAware?: readonly KeyPair[];
  /** ASOF, in an inner or left join: of the rows that pass `condition` and this, only the nearest one matches. */
  readonly nearest?: KeyPair & { readonly operator: '<' | '<=' | '>' | '>=' };
  /** The right side reads columns of the left. Decorrelation removes this. */
  readonly lateral?: boolean;
}

/** Two expressions of one type, each over its own side of a join. */
export interface KeyPair {
  readonly left: Expression;
  readonly right: Expression;
}

/** Outputs the groups, then the aggregates. With no groups it gives one row; with no aggregates it is DISTINCT. */
export interface Aggregate {
  readonly kind: 'aggregate';
  readonly input: Plan;
  readonly groups: readonly Item[];
  readonly aggregates: readonly Item<AggregateCall>[];
}

/** Gives one row for each projection of each input row: the heart of GROUPING SETS and UNPIVOT. */
export interface Expand {
  readonly kind: 'expand';
  readonly input: Plan;
  readonly columns: readonly Column[];
  readonly projections: readonly (readonly Expression[])[];
}

/** Adds a column for each function to its input. */
export interface Window {
  readonly kind: 'window';
  readonly input: Plan;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortKey[];
  readonly functions: readonly WindowItem[];
}

export interface WindowItem extends Item<AggregateCall> {
  readonly frame: Frame;
}

export interface Frame {
  readonly unit: 'rows' | 'range';
  readonly start: FrameBound;
  readonly end: FrameBound;
}

export type FrameBound =
  | { readonly kind: 'unbounded' }
  | { readonly kind: 'current' }
  /** In a ROWS frame. Negative is PRECEDING. */
  | { readonly kind: 'rows'; readonly offset: number }
  /** In a RANGE frame: the sort key's value at the bound, such as `day - 7`, in the sort key's type. */
  | { readonly kind: 'value'; readonly expression: Expression };

/** Repeats each input row for every element of `source`, an array of structs whose fields become `columns`. */
export interface Generate {
  readonly kind: 'generate';
  readonly input: Plan;
  readonly source: Expression;
  readonly columns: readonly Column[];
  /** Keeps a row whose array is empty or NULL. */
  readonly outer: boolean;
}

/** Projections, filters and limits above a sort keep its order. */
export interface Sort {
  readonly kind: 'sort';
  readonly input: Plan;
  readonly keys: readonly SortKey[];
}

export interface Limit {
  readonly kind: 'limit';
  readonly input: Plan;
  /** Infinity where there is only an offset. */
  readonly limit: number;
  readonly offset: number;
}

/** UNION ALL. The inputs' columns match `columns` by position and type. */
export interface Union {
  readonly kind: 'union';
  readonly inputs: readonly Plan[];
  readonly columns: readonly Column[];
}

/**
 * One use of rows that are computed once. All nodes with one `key` have inputs that give the same columns in the same
 * order, each under its own ids, and any one of them is run. The node outputs its input's columns.
 */
export interface Shared {
  readonly kind: 'shared';
  readonly key: number;
  readonly input: Plan;
}

/** A recursive CTE: the anchor's rows, then the step's, run on the last round's rows until a round gives none. */
export interface Recursion {
  readonly kind: 'recursion';
  readonly key: number;
  readonly anchor: Plan;
  readonly step: Plan;
  readonly columns: readonly Column[];
  readonly maxRounds: number;
}

/** The last round's rows, inside the step of the Recursion with this key. Columns match by position. */
export interface RecursionInput {
  readonly kind: 'recursionInput';
  readonly key: number;
  readonly columns: readonly Column[];
}

/** Changes no row. A join hint speaks to the nearest join above it, about the side that it stands on. */
export interface Hint {
  readonly kind: 'hint';
  readonly input: Plan;
  readonly hint:
    | { readonly name: 'broadcast' | 'shuffle' | 'nestedLoop' }
    | { readonly name: 'repartition' | 'coalesce'; readonly partitions?: number; readonly keys: readonly Expression[] };
}

export function outputOf(plan: Plan): readonly Column[] {
  switch (plan.kind) {
    case 'range':
      return [plan.column];
    case 'project':
      return columnsOf(plan.items);
    case 'join':
      return joinOutput(plan, outputOf(plan.left), outputOf(plan.right));
    case 'aggregate':
      return columnsOf([...plan.groups, ...plan.aggregates]);
    case 'window':
      return [...outputOf(plan.input), ...columnsOf(plan.functions)];
    case 'generate':
      return [...outputOf(plan.input), ...plan.columns];
    case 'filter':
    case 'sort':
    case 'limit':
    case 'shared':
    case 'hint':
      return outputOf(plan.input);
    default:
      return plan.columns;
  }
}

function joinOutput({ type, mark }: Join, left: readonly Column[], right: readonly Column[]): readonly Column[] {
  if (type === 'semi' || type === 'anti') return left;
  if (type === 'rightSemi' || type === 'rightAnti') return right;
  return mark ? [...left, mark] : [...left, ...right];
}

export function columnsOf(items: readonly Item[]): Column[] {
  return items.map((item) => item.column);
}

export function passThrough(column: Column): Item {
  return { column, expression: column };
}
