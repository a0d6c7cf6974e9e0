/**
 * The operators of one stage. A stage is a tree whose leaves are scans and the stored output of earlier stages. It is
 * plain data, so that it can be sent to threads.
 */
import type { AggregateCall, Column, Expression, SortKey } from '../logical/expression.js';
import type { JoinType, WindowItem } from '../logical/plan.js';
import type { DataType, Value } from '../types.js';

export type Operator =
  | Scan
  | Values
  | Range
  | Exchange
  | Union
  | Project
  | Filter
  | Expand
  | Generate
  | Join
  | Aggregate
  | Sort
  | TopN
  | Limit
  | Window;

export type OperatorId = number;
export type StageId = number;

export interface Common {
  readonly id: OperatorId;
  /** What its batches hold, in order. */
  readonly columns: readonly Column[];
  readonly estimatedRows: number;
}

interface Unary extends Common {
  readonly input: Operator;
}

export interface Scan extends Common {
  readonly kind: 'scan';
  /** The table itself stays on the calling thread: see `Stage.tables`. */
  readonly name: string;
  /** The output columns and those that only filters read. */
  readonly reads: readonly { readonly column: Column; readonly field: number }[];
  readonly filters: readonly Expression[];
  readonly runtimeFilters: readonly RuntimeFilter[];
  /** All its splits make one morsel, even if there are none. */
  readonly isOneMorsel: boolean;
}

/** Only rows whose `column` is among the `key`s of a join's stored build side can reach the result. */
export interface RuntimeFilter {
  readonly column: Column;
  readonly stage: StageId;
  readonly key: Column;
}

export interface Values extends Common {
  readonly kind: 'values';
  readonly rows: readonly (readonly Value[])[];
}

export interface Range extends Common {
  readonly kind: 'range';
  readonly start: bigint;
  readonly step: bigint;
  readonly count: number;
}

/** Reads what an earlier stage stored. Its columns match that stage's by position. */
export interface Exchange extends Common {
  readonly kind: 'exchange';
  readonly stage: StageId;
  readonly distribution: Distribution;
  /** A morsel for each. Without slices, the rows are cut into morsels anywhere, in the order they were made. */
  readonly slices?: readonly Slice[];
}

/** The partitions from `first` up to `end`; or, where one is too large, its `part` of `parts`. */
export interface Slice {
  readonly first: number;
  readonly end: number;
  readonly part: number;
  readonly parts: number;
}

/** How a stage's rows are stored. `broadcast` and `single` both make one partition, for all tasks or for one. */
export type Distribution =
  | { readonly kind: 'broadcast' | 'single' }
  | { readonly kind: 'hash'; readonly keys: readonly Column[]; readonly partitions: number }
  /** The boundaries come from a sample of the stage `sampled`, which holds the same rows. */
  | {
      readonly kind: 'range';
      readonly keys: readonly ColumnOrder[];
      readonly partitions: number;
      readonly sampled: StageId;
    };

export interface ColumnOrder extends SortKey {
  readonly expression: Column;
}

export interface Union extends Common {
  readonly kind: 'union';
  readonly inputs: readonly Operator[];
}

export interface Project extends Unary {
  readonly kind: 'project';
  readonly expressions: readonly Expression[];
}

export interface Filter extends Unary {
  readonly kind: 'filter';
  readonly condition: Expression;
}

export interface Expand extends Unary {
  readonly kind: 'expand';
  readonly projections: readonly (readonly Expression[])[];
}

/** Its columns are the input's, then the fields of the elements. */
export interface Generate extends Unary {
  readonly kind: 'generate';
  readonly source: Expression;
  readonly outer: boolean;
}

export type Side = 'left' | 'right';

export interface Join extends Common {
  readonly kind: 'join';
  /** A broadcast join has one table of all build rows. A shuffled join has one for each slice of its probe side. */
  readonly strategy: 'broadcast' | 'shuffle';
  readonly type: JoinType;
  readonly buildSide: Side;
  readonly probe: Operator;
  readonly build: Exchange;
  /** The ways to find a probe row's partners. No pair passes two of them. */
  readonly lookups: readonly Lookup[];
  readonly mark?: Column;
  /** ASOF: only the partner nearest by the first bound counts. */
  readonly nearest: boolean;
  /** Why this strategy and this build side. */
  readonly reason: string;
}

export interface Lookup {
  readonly keys: readonly { readonly probe: Column; readonly build: Column; readonly nullSafe: boolean }[];
  /** At most two, each `build operator probe`. They narrow the search, and `residual` has the last word. */
  readonly bounds: readonly Bound[];
  readonly probeFilter: Expression;
  readonly buildFilter: Expression;
  readonly residual: Expression;
  /** A pair found here makes IN unknown rather than true. */
  readonly unknown: boolean;
}

export type Inequality = '<' | '<=' | '>' | '>=';

export interface Bound {
  readonly build: Column;
  readonly operator: Inequality;
  readonly probe: Column;
}

/** Its columns are the groups, then the results. */
export interface Aggregate extends Unary {
  readonly kind: 'aggregate';
  /** A partial aggregate may give a group many times. A final one finds all of a group's rows in one morsel. */
  readonly phase: 'partial' | 'final';
  readonly groups: readonly Column[];
  readonly accumulators: readonly Accumulator[];
  readonly results: readonly AggregateResult[];
}

/** One running value for each group. `total` is a sum that starts from zero, which is how counts are merged. */
export interface Accumulator {
  readonly operation: 'count' | 'total' | 'sum' | 'min' | 'max' | 'comoments' | 'first' | 'last' | 'call';
  readonly args: readonly Expression[];
  readonly type: DataType;
  readonly filter?: Expression;
  /** The call whose DISTINCT, IGNORE NULLS and ORDER BY apply, if it could not be taken apart. */
  readonly call?: AggregateCall;
}

export interface AggregateResult {
  /**
   * `value` is the accumulator as it is, `sum` must also fit its type, and `average` divides a sum by a count.
   * A call computes its result  from comoments.
   */
  readonly finish: 'value' | 'sum' | 'average' | AggregateCall;
  readonly accumulators: readonly number[];
}

/** Sorts each morsel. */
export interface Sort extends Unary {
  readonly kind: 'sort';
  readonly keys: readonly ColumnOrder[];
}

/** The first rows, by these keys, of all that one task sees. */
export interface TopN extends Unary {
  readonly kind: 'topN';
  readonly keys: readonly ColumnOrder[];
  readonly limit: number;
}

/** Counts within one task, so it is exact only on a single morsel. Elsewhere it stops the stage early. */
export interface Limit extends Unary {
  readonly kind: 'limit';
  readonly limit: number;
  readonly offset: number;
}

/** Each morsel holds whole window partitions. Its columns are the input's, then the functions'. */
export interface Window extends Unary {
  readonly kind: 'window';
  readonly partitionBy: readonly Column[];
  readonly orderBy: readonly ColumnOrder[];
  readonly functions: readonly WindowItem[];
}

export function inputsOf(operator: Operator): readonly Operator[] {
  if (operator.kind === 'join') return [operator.probe, operator.build];
  if (operator.kind === 'union') return operator.inputs;
  return 'input' in operator ? [operator.input] : [];
}

/** The operator and all below it in its stage, inputs first. */
export function operatorsOf(root: Operator): Operator[] {
  const operators: Operator[] = [];
  function visit(operator: Operator): void {
    inputsOf(operator).forEach(visit);
    operators.push(operator);
  }
  visit(root);
  return operators;
}

export function idsOf(columns: readonly Column[]): number[] {
  return columns.map((column) => column.id);
}

/** Where each of `wanted` stands among `columns`. */
export function positionsOf(wanted: readonly Column[], columns: readonly Column[]): number[] {
  const positions = new Map(columns.map((column, position) => [column.id, position]));
  return wanted.map((column) => positions.get(column.id) ?? -1);
}
