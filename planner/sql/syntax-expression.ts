/** The syntax of expressions. Brackets leave no node, and `x NOT IN …`, `NOT LIKE` and the like are a `not` above. */
import type { DataType, DayTimeIntervalType, Value, YearMonthIntervalType } from '../types.js';
import type { DataFrameId, Name, Node, Query } from './syntax.js';

export type Expression =
  | Literal
  | TypedLiteral
  | Parameter
  | Reference
  | Star
  | FieldAccess
  | Subscript
  | Unary
  | Binary
  | Connective
  | Is
  | Between
  | InList
  | InQuery
  | Like
  | QuantifiedLike
  | Case
  | Cast
  | Call
  | NamedArgument
  | Row
  | Lambda
  | Subquery;

/** NULL, a boolean, number, string or binary, or an interval made of amounts and units: `INTERVAL 1 DAY 2 HOURS`. */
export interface Literal extends Node {
  readonly kind: 'literal';
  readonly type: DataType;
  readonly value: Value;
}

/**
 * A literal whose text is read in analysis: `DATE '…'`, `TIMESTAMP '…'`, `TIMESTAMP_NTZ '…'`, `TIMESTAMP_LTZ '…'`,
 * or, with an interval type, `INTERVAL '1-2' YEAR TO MONTH`.
 */
export interface TypedLiteral extends Node {
  readonly kind: 'typedLiteral';
  readonly type: 'date' | 'timestamp' | 'timestamp_ntz' | 'timestamp_ltz' | YearMonthIntervalType | DayTimeIntervalType;
  readonly text: string;
}

/** `:name`, or `?`, whose key is its position in the whole text, from 0. */
export interface Parameter extends Node {
  readonly kind: 'parameter';
  readonly key: string | number;
}

/** `a` or `t.a.b`. A bare `current_date` is also one: it is the function only where no column has that name. */
export interface Reference extends Node {
  readonly kind: 'reference';
  readonly name: Name;
  /** The `df` of `df.col('a')`. */
  readonly of?: DataFrameId;
  /** It never means an alias of the select list, as in PostgreSQL's expressions. */
  readonly skipsAliases?: boolean;
}

/** `*`, `t.*`, `* EXCEPT (a, s.b)`; also the argument of `count(*)`. */
export interface Star extends Node {
  readonly kind: 'star';
  readonly qualifier: Name;
  readonly except?: readonly Reference[];
  /** The `df` of `df.col('*')`. */
  readonly of?: DataFrameId;
}

/** `f(x).field`. After a name, a dot only makes a longer Reference. */
export interface FieldAccess extends Node {
  readonly kind: 'field';
  readonly input: Expression;
  readonly field: string;
}

export interface Subscript extends Node {
  readonly kind: 'subscript';
  readonly input: Expression;
  readonly index: Expression;
}

/** `!` is `not`. */
export interface Unary extends Node {
  readonly kind: 'unary';
  readonly operator: '-' | '+' | '~' | 'not';
  readonly input: Expression;
}

/** `==` is `=`, `<>` is `!=`, and IS NOT DISTINCT FROM is `<=>`. */
export type ComparisonOperator = '=' | '!=' | '<' | '<=' | '>' | '>=' | '<=>';
export type BinaryOperator =
  ComparisonOperator | '+' | '-' | '*' | '/' | '%' | 'div' | '||' | '&' | '|' | '^' | '<<' | '>>' | '>>>';

export interface Binary extends Node {
  readonly kind: 'binary';
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/** Two or more operands, so that thousands of ORs make a wide tree and not a deep one. */
export interface Connective extends Node {
  readonly kind: 'and' | 'or';
  readonly operands: readonly Expression[];
}

/** `x IS [NOT] NULL`. It keeps its own negation because Spark names the column `(x IS NOT NULL)`. */
export interface Is extends Node {
  readonly kind: 'is';
  readonly input: Expression;
  readonly test: 'null' | 'true' | 'false' | 'unknown';
  readonly negated: boolean;
}

export interface Between extends Node {
  readonly kind: 'between';
  readonly input: Expression;
  readonly low: Expression;
  readonly high: Expression;
}

export interface InList extends Node {
  readonly kind: 'inList';
  readonly input: Expression;
  readonly items: readonly Expression[];
}

/** In `(a, b) IN (SELECT …)` the input is a Row. */
export interface InQuery extends Node {
  readonly kind: 'inQuery';
  readonly input: Expression;
  readonly query: Query;
  /** Gives NULL where the standard does. Spark gives false. */
  readonly isStandard?: boolean;
}

/** REGEXP is `rlike`. */
export interface Like extends Node {
  readonly kind: 'like';
  readonly operator: 'like' | 'ilike' | 'rlike';
  readonly input: Expression;
  readonly pattern: Expression;
  readonly escape?: string;
}

/** `x LIKE ANY (…)`. SOME is `any`. A NOT applies to each pattern, so it stays in this node. */
export interface QuantifiedLike extends Node {
  readonly kind: 'quantifiedLike';
  readonly operator: 'like' | 'ilike';
  readonly quantifier: 'any' | 'all';
  readonly negated: boolean;
  readonly input: Expression;
  readonly patterns: readonly Expression[];
}

export interface Case extends Node {
  readonly kind: 'case';
  /** In `CASE x WHEN 1 …`, the value that each `when` is compared with. */
  readonly operand?: Expression;
  readonly branches: readonly { readonly when: Expression; readonly then: Expression }[];
  readonly otherwise?: Expression;
}

/** `x::int` is a `cast`. */
export interface Cast extends Node {
  readonly kind: 'cast' | 'tryCast';
  readonly input: Expression;
  readonly type: DataType;
}

/**
 * Functions with a syntax of their own become plain calls:
 *
 * | Text                             | Call                                                           |
 * | -------------------------------- | -------------------------------------------------------------- |
 * | `EXTRACT(year FROM d)`           | `extract('year', d)`                                           |
 * | `SUBSTRING(s FROM 1 FOR 2)`      | `substring(s, 1, 2)`                                           |
 * | `TRIM(LEADING 'x' FROM s)`       | `ltrim('x', s)`; also `rtrim` and `trim`                       |
 * | `POSITION(a IN b)`               | `position(a, b)`                                               |
 * | `OVERLAY(s PLACING r FROM 1)`    | `overlay(s, r, 1)`                                             |
 * | `dateadd(day, 1, t)`             | `timestampadd('DAY', 1, t)`; likewise `timestampdiff`          |
 * | `struct(a AS x, b)`              | a Row                                                          |
 */
export interface Call extends Node {
  readonly kind: 'call';
  /** In lower case. */
  readonly name: string;
  readonly args: readonly Expression[];
  readonly distinct?: boolean;
  readonly filter?: Expression;
  readonly nulls?: 'ignore' | 'respect';
  readonly withinGroup?: readonly SortItem[];
  readonly over?: Window;
}

/** `sep => ';'`, only as an argument of a call or a table function. */
export interface NamedArgument extends Node {
  readonly kind: 'namedArgument';
  readonly name: string;
  readonly value: Expression;
}

/** `(a, b AS c)` or `struct(a, b AS c)`. */
export interface Row extends Node {
  readonly kind: 'row';
  readonly items: readonly SelectItem[];
}

export interface Lambda extends Node {
  readonly kind: 'lambda';
  readonly parameters: readonly string[];
  readonly body: Expression;
}

export interface Subquery extends Node {
  readonly kind: 'scalarQuery' | 'exists';
  readonly query: Query;
}

export interface SelectItem extends Node {
  readonly expression: Expression;
  readonly alias?: string;
  /** `posexplode(a) AS (i, v)`. */
  readonly aliases?: readonly string[];
}

export interface SortItem extends Node {
  readonly expression: Expression;
  readonly descending: boolean;
  readonly nulls?: 'first' | 'last';
}

export type Window = WindowName | WindowSpecification;

export interface WindowName extends Node {
  readonly kind: 'windowName';
  readonly name: string;
}

export interface WindowSpecification extends Node {
  readonly kind: 'window';
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortItem[];
  readonly frame?: Frame;
}

/** A frame written with one bound ends at the current row. */
export interface Frame extends Node {
  readonly unit: 'rows' | 'range';
  readonly start: FrameBound;
  readonly end: FrameBound;
}

export type FrameBound =
  | { readonly kind: 'unboundedPreceding' | 'currentRow' | 'unboundedFollowing' }
  | { readonly kind: 'preceding' | 'following'; readonly offset: Expression };
