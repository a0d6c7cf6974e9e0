/** What the declarations of define.ts produce, and what binding and execution read. */
import type { BindContext } from '../../planner/functions.js';
import type { AggregateCall, CastMode, Expression } from '../../planner/logical/expression.js';
import type { Settings } from '../../planner/settings.js';
import type { DataType, Value } from '../../planner/types.js';
import type { KernelRun } from '../expression/kernel-run.js';
import type { Arena } from '../memory/arena.js';
import type { Task } from '../task.js';
import type { PackedLists } from '../vector/flatten.js';
import type { FlatVector, Vector } from '../vector/vector.js';
import type { Parameter, Steps } from './parameters.js';

export interface Naming {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** For calls with `name => value` arguments. */
  readonly parameterNames?: readonly string[];
  /** The name of an unaliased column, where it is not `name(a, b)`. `name` is the alias that was called. */
  columnName?(args: readonly string[], name: string): string;
  /** The error for arguments that no overload takes, where the usual one will not do. */
  mismatch?(args: readonly Expression[], settings: Settings): Error;
}

export interface Definition extends Naming {
  readonly kind: 'scalar' | 'aggregate' | 'window' | 'generator';
  readonly summary: string;
  readonly overloads: readonly Overload[];
}

/** More overloads for a function that another family defines. */
export interface Extension {
  readonly kind: 'extension';
  readonly name: string;
  readonly overloads: readonly Overload[];
}

export type Family = readonly (Definition | Extension)[];

/** One call of a function, as known before any row is read. */
export interface Arguments<Types extends readonly DataType[] = readonly DataType[]> {
  readonly name: string;
  readonly args: readonly Expression[];
  readonly types: Types;
  /** The value of each argument that is a literal, and undefined for the others. */
  readonly constants: readonly (Value | undefined)[];
  readonly settings: Settings;
}

export interface CallSite<Types extends readonly DataType[] = readonly DataType[]> extends Arguments<Types> {
  /** The type of the result. */
  readonly type: DataType;
  /** `try` inside a try_ variant, where `settings.ansi` is set and an error may be given as NULL at once. */
  readonly mode: CastMode;
}

export type AggregateSite<Types extends readonly DataType[] = readonly DataType[]> = CallSite<Types> &
  Pick<AggregateCall, 'ignoreNulls' | 'orderBy'>;

/** The arguments have `length` rows and any encoding. The result lives in `task.scratch`. */
export type VectorFunction = (args: readonly Vector[], length: number) => Vector;

/** Kernels for the common case. The rows that they decline, or all if it gives undefined, are computed on values. */
export type Accelerator = (args: readonly Vector[], run: KernelRun) => Vector | undefined;

/** Sees all the rows of a group, in order. `add` gives the next state, which may be the same object. */
export interface Fold<State = unknown, Args extends readonly unknown[] = readonly unknown[], Result = Value> {
  start(): State;
  add(state: State, ...args: Args): State;
  finish(state: State): Result;
  /** For a state that grows: how many rows' values it keeps. They are charged to the query's memory. */
  held?(state: State): number;
  /** A quicker way for whole groups, where the result follows from the first argument's values alone. */
  readonly gathering?: Gathering;
}

export interface Gathering {
  /** Whether to keep only the first of equal values. */
  readonly isDistinct?: boolean;
  /** Takes a list for each group, in row order and without NULLs, and may rearrange its elements. */
  finish(lists: FlatVector, scratch: Arena): FlatVector;
}

/** For a function of an array and a lambda that takes each element, and perhaps its index. */
export interface Elementwise {
  /** The function need not ask every element, so this way serves only a lambda that cannot fail. */
  readonly stopsEarly?: boolean;
  combine(lists: PackedLists, answers: Vector, type: DataType, scratch: Arena): FlatVector;
}

export type Implementation =
  | { readonly kind: 'values'; prepare(site: CallSite, task: Task): (...args: unknown[]) => Value }
  | { readonly kind: 'steps'; prepare(site: CallSite): (...args: unknown[]) => Steps<Value> }
  | { readonly kind: 'kernel'; prepare(site: CallSite, task: Task): VectorFunction }
  | { readonly kind: 'fold'; prepare(site: AggregateSite): Fold }
  | { readonly kind: 'rewrite'; rewrite(args: readonly Expression[], context: BindContext): Expression }
  | { readonly kind: 'native' };

/** Gives the type that each argument is cast to, or undefined if the overload does not apply. */
export type Coercion = (args: readonly Expression[], settings: Settings) => readonly DataType[] | undefined;

export interface Signature {
  readonly parameters: readonly Parameter[];
  readonly coerce?: Coercion;
  readonly result?: DataType | ((types: readonly DataType[], site: Arguments) => DataType);
  readonly total?: boolean | ((site: Arguments) => boolean);
  readonly volatile?: boolean;
  readonly failsOnlyInAnsi?: boolean;
  readonly elementwise?: Elementwise;
  accelerate?(site: CallSite): Accelerator | undefined;
}

export interface Overload extends Signature {
  readonly implementation: Implementation;
}

export function parameterAt({ parameters }: Signature, position: number): Parameter {
  return parameters[Math.min(position, parameters.length - 1)];
}

export function describeArguments(name: string, args: readonly Expression[], settings: Settings): Arguments {
  return {
    name,
    args,
    types: args.map((arg) => arg.type),
    settings,
    // A plan that never looked at a parameter's value can be used again with another.
    get constants() {
      return args.map((arg) => (arg.kind === 'literal' ? arg.value : undefined));
    },
  };
}

/** The call that gives NULL where the function `name` throws has this name followed by that one. */
export const TRY_PREFIX = 'try:';
