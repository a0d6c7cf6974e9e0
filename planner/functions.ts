import type { Expression, Lambda, Literal } from './logical/expression.js';
import type { Settings } from './settings.js';
import type { DataType, Value } from './types.js';

/** What the planner needs from the function library. */
export interface FunctionCatalog {
  /** Operators are functions too, under their symbols: `+`, `=`, `<=>`, `not`, `like`. Names are lower case. */
  find(name: string): FunctionSignature | undefined;
  names(): readonly string[];
  /** The same without UDFs, which may hide a name from users but not from the planner. */
  readonly builtIn?: FunctionCatalog;
  /** Computes an expression that reads no column, with the code that queries run. Throws what a query would. */
  evaluate(expression: Expression, settings: Settings): Value;
}

export interface FunctionSignature {
  readonly name: string;
  /**
   * What `bind` gives. An aggregate or window function gives an `AggregateCall`. A generator gives an array of
   * structs: each element becomes a row, and each field a column.
   */
  readonly kind: 'scalar' | 'aggregate' | 'window' | 'generator';
  /** One sentence, for DESCRIBE FUNCTION. */
  readonly summary?: string;
  /** For calls with `name => value` arguments. */
  readonly parameterNames?: readonly string[];
  /** What stands for an optional parameter that such a call skips. */
  parameterDefault?(position: number): Literal | undefined;
  /** Checks the arguments and casts them to what the function takes. Its errors have no place: the caller adds it. */
  bind(args: readonly Argument[], context: BindContext): Expression;
  /** The name of an unaliased column, given the names of the arguments, where it is not `name(a, b)`. */
  columnName?(args: readonly string[]): string;
}

/** Whether an aggregate must see its rows in the order of WITHIN GROUP. */
export function gathersInOrder(name: string): boolean {
  return name === 'listagg' || name === '#postgresql.array_agg';
}

export type Argument = Expression | UnboundLambda;

/** A lambda's body can be analyzed only once its function has said what the parameters are. */
export interface UnboundLambda {
  readonly kind: 'unboundLambda';
  readonly arity: number;
  bind(parameters: readonly DataType[]): Lambda;
}

export interface BindContext {
  readonly settings: Settings;
  /** When the query began, in microseconds: every `now()` in it agrees. */
  readonly startedAt: bigint;
  /** Binds another function, for one that is defined in terms of others. */
  call(name: string, ...args: Argument[]): Expression;
  /** The value of an argument, if it is the same for every row. */
  fold(expression: Expression): Literal | undefined;
}
