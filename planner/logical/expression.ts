import type { Span } from '../errors.js';
import type { Semantics } from '../settings.js';
import { BOOLEAN, type DataType, type TextLength, type Value } from '../types.js';
import type { Plan } from './plan.js';

/** A typed expression whose names are resolved. Arguments already have the types that their function takes. */
export type Expression =
  Column | Literal | Call | Cast | Connective | Case | InList | Lambda | AggregateCall | Subquery;

export type ColumnId = number;

/**
 * A column is its id, given once by the node that computes it. The name is only for people. Two mentions of one
 * table get different ids, and a subquery is correlated exactly when it reads an id that it does not produce.
 */
export interface Column {
  readonly kind: 'column';
  readonly id: ColumnId;
  readonly name: string;
  readonly type: DataType;
  /** Declared for a table's column, and kept for as long as that is only renamed. */
  readonly textLength?: TextLength;
}

export interface Literal {
  readonly kind: 'literal';
  readonly value: Value;
  readonly type: DataType;
  /** Set on a parameter, to spare a look at its value: that would tie the plan to it. */
  readonly isNotNull?: boolean;
}

/** What the optimizer may assume of a function. Leaving a trait out is always safe, except `volatile`. */
export interface Traits {
  /** NULL in any argument gives NULL. */
  readonly strict?: boolean;
  /** No input makes it throw, so it may run on rows that the query would have dropped first. */
  readonly total?: boolean;
  /** The same arguments may give another result: never folded, repeated or moved. */
  readonly volatile?: boolean;
}

export interface Call {
  readonly kind: 'call';
  /** The function's main name, never an alias: `=`, `not`, `isnull`, `coalesce`. */
  readonly name: string;
  /** Which of the function's overloads was chosen. */
  readonly overload: number;
  readonly args: readonly Expression[];
  readonly type: DataType;
  readonly traits: Traits;
  /** For a UDF, where tasks ask for its values. It is called on rows alone, and never on values that are tried out. */
  readonly desk?: number;
  /** Inside a view that was made under other settings than the query has. */
  readonly semantics?: Semantics;
  readonly span?: Span;
}

/** On a value that does not fit, `ansi` throws, `try` gives NULL, and `legacy` does as Spark 3 did. */
export type CastMode = 'ansi' | 'try' | 'legacy';

export interface Cast {
  readonly kind: 'cast';
  readonly input: Expression;
  readonly mode: CastMode;
  /** As for a call. */
  readonly semantics?: Semantics;
  readonly type: DataType;
  readonly span?: Span;
}

/** Any number of operands, so that thousands of ORs make a wide tree and not a deep one. */
export interface Connective {
  readonly kind: 'and' | 'or';
  readonly operands: readonly Expression[];
  readonly type: DataType;
}

export interface Case {
  readonly kind: 'case';
  readonly branches: readonly { readonly when: Expression; readonly then: Expression }[];
  readonly otherwise: Expression;
  readonly type: DataType;
}

/** IN over constants of the input's type. Other lists are ORs. */
export interface InList {
  readonly kind: 'in';
  readonly input: Expression;
  readonly values: readonly Value[];
  readonly type: DataType;
}

/** An argument of a higher-order function. Its parameters are columns that only its body sees. */
export interface Lambda {
  readonly kind: 'lambda';
  readonly parameters: readonly Column[];
  readonly body: Expression;
  /** The type of the body. */
  readonly type: DataType;
}

/** An aggregate or window function. After analysis it stands only at the top of an Aggregate's or Window's item. */
export interface AggregateCall {
  readonly kind: 'aggregate';
  readonly name: string;
  readonly overload: number;
  readonly args: readonly Expression[];
  readonly type: DataType;
  readonly distinct?: boolean;
  readonly filter?: Expression;
  readonly ignoreNulls?: boolean;
  /** WITHIN GROUP (ORDER BY …). */
  readonly orderBy?: readonly SortKey[];
  readonly span?: Span;
}

/** Decorrelation turns every one of these into a join. */
export interface Subquery {
  readonly kind: 'subquery';
  readonly form: 'scalar' | 'exists' | 'in';
  readonly plan: Plan;
  /** The left side of IN, one for each column of `plan` and of that column's type. */
  readonly operands: readonly Expression[];
  /** IN gives NULL where the standard does. Spark gives false. */
  readonly isStandard?: boolean;
  readonly type: DataType;
  readonly span?: Span;
}

export interface SortKey {
  readonly expression: Expression;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

let lastColumnId = 0;

export function newColumn(name: string, type: DataType): Column {
  return { kind: 'column', id: ++lastColumnId, name, type };
}

/** A new column to hold the value of an expression. */
export function columnFor(source: Expression, name: string): Column {
  const column = newColumn(name, source.type);
  return source.kind === 'column' && source.textLength ? { ...column, textLength: source.textLength } : column;
}

export function literal(value: Value, type: DataType): Literal {
  return { kind: 'literal', value, type };
}

export const TRUE = literal(true, BOOLEAN);
export const FALSE = literal(false, BOOLEAN);

export function isTrue(expression: Expression): boolean {
  return expression.kind === 'literal' && expression.value === true;
}

/** The parts that must all hold. TRUE has none. */
export function conjuncts(expression: Expression): readonly Expression[] {
  if (expression.kind === 'and') return expression.operands.flatMap(conjuncts);
  return isTrue(expression) ? [] : [expression];
}

export function disjuncts(expression: Expression): readonly Expression[] {
  return expression.kind === 'or' ? expression.operands.flatMap(disjuncts) : [expression];
}

export function and(parts: readonly Expression[]): Expression {
  const operands = parts.flatMap(conjuncts);
  return operands.length > 1 ? { kind: 'and', operands, type: BOOLEAN } : (operands[0] ?? TRUE);
}

export function or(parts: readonly Expression[]): Expression {
  const operands = parts.flatMap(disjuncts);
  return operands.length > 1 ? { kind: 'or', operands, type: BOOLEAN } : (operands[0] ?? FALSE);
}
