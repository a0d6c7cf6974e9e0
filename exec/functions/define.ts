/**
 * How a function is declared: a name, a summary, and overloads that each read `takes(…).gives(…).how(…)`.
 *
 * ```ts
 * scalar('repeat', 'Repeats a string.', [
 *   takes(t.string, t.int).gives(t.string).compute((text, times) => text.repeat(Math.max(times, 0))),
 * ]);
 * ```
 *
 * A call takes the first overload that needs no cast, else the first that accepts its arguments.
 */
import type { BindContext } from '../../planner/functions.js';
import type { Expression } from '../../planner/logical/expression.js';
import type { DataType, Value } from '../../planner/types.js';
import type { Task } from '../task.js';
import {
  type Accelerator,
  type AggregateSite,
  type Arguments,
  type CallSite,
  type Coercion,
  type Definition,
  type Elementwise,
  type Extension,
  type Fold,
  type Implementation,
  type Naming,
  type Overload,
  type Signature,
  TRY_PREFIX,
  type VectorFunction,
} from './definition.js';
import * as t from './parameters.js';

export type { Accelerator, CallSite, Definition, Family, Overload, VectorFunction } from './definition.js';
export { t };

type Declare = (naming: string | Naming, summary: string, overloads: readonly Overload[]) => Definition;

function declare(kind: Definition['kind']): Declare {
  return (naming, summary, overloads) => ({
    ...(typeof naming === 'string' ? { name: naming } : naming),
    kind,
    summary,
    overloads,
  });
}

export const scalar = declare('scalar');
/** Gives an array of structs: each element becomes a row, and each field a column. */
export const generator = declare('generator');
/** Its overloads end in `fold` or `native`, or in a `rewrite` to another aggregate call. */
export const aggregate = declare('aggregate');
export const windowFunction = declare('window');

/** Adds overloads to a function of another family. They are tried after its own. */
export function extend(name: string, overloads: readonly Overload[]): Extension {
  return { kind: 'extension', name, overloads };
}

/** Makes the outermost call or cast of `expression` give NULL where ANSI mode would throw. Its arguments still throw. */
function attempt(expression: Expression): Expression {
  if (expression.kind === 'cast') return { ...expression, mode: 'try' };
  if (expression.kind !== 'call' || expression.name.startsWith(TRY_PREFIX)) return expression;
  return { ...expression, name: TRY_PREFIX + expression.name, traits: { ...expression.traits, total: true } };
}

/** The scalar function `original`, giving NULL where it would throw. */
export function tryVariant(name: string, original: string): Definition {
  return scalar(name, `As \`${original}\`, but gives NULL in place of an error.`, [
    takes(t.rest(t.any)).rewrite((args, context) => attempt(context.call(original, ...args))),
  ]);
}

/** Keeps the last result, for work on an argument that seldom changes, such as compiling a pattern. */
export function rememberLast<K, R>(make: (key: K) => R): (key: K) => R {
  let last: { key: K; result: R } | undefined;
  return (key) => (last?.key === key ? last : (last = { key, result: make(key) })).result;
}

export function takes<const P extends readonly t.Parameter[]>(...parameters: P): OverloadBuilder<P, Value> {
  return new OverloadBuilder({ parameters });
}

type Values<P extends readonly t.Parameter[]> = { -readonly [I in keyof P]: t.Received<P[I]> };
type Types<P extends readonly t.Parameter[]> = readonly [
  ...{ [I in keyof P]: P[I] extends t.Parameter<unknown, infer D> ? D : never },
  ...DataType[],
];
type Compute<P extends readonly t.Parameter[], R> = (...args: Values<P>) => R;

class OverloadBuilder<P extends readonly t.Parameter[], Result> {
  constructor(private readonly signature: Signature) {}

  /** Chooses the arguments' types by a rule of its own. The parameters then only count and describe them. */
  coerce(coerce: Coercion): this {
    return this.with({ coerce });
  }

  /** The result type. A function may also check the arguments, and throw. */
  gives<V>(result: t.Fixed<V>): OverloadBuilder<P, V | null>;
  gives(result: DataType | ((types: Types<P>, site: Arguments) => DataType)): OverloadBuilder<P, Value>;
  gives(result: t.Fixed<unknown> | DataType | ((types: never, site: Arguments) => DataType)): unknown {
    return this.with({ result: ('accept' in result ? result.type : result) as Signature['result'] });
  }

  /** No input makes it throw, so it may run on rows that the query does not need. */
  total(when?: (site: Arguments) => boolean): this {
    return this.with({ total: when ?? true });
  }

  /** The same arguments may give another result. */
  volatile(): this {
    return this.with({ volatile: true });
  }

  /** With ANSI mode off, a row on which the implementation throws a TsqlError gives NULL. */
  failsOnlyInAnsi(): this {
    return this.with({ failsOnlyInAnsi: true });
  }

  /** Puts kernels in front of `compute` or `prepare`, at the call sites that have some. */
  accelerate(accelerate: (site: CallSite<Types<P>>) => Accelerator | undefined): this {
    return this.with({ accelerate });
  }

  /** Puts work on whole vectors in front of `higherOrder`. */
  elementwise(elementwise: Elementwise): this {
    return this.with({ elementwise });
  }

  /** Plain TypeScript on one row's values. */
  compute(compute: Compute<P, Result>): Overload {
    return this.prepare(() => compute);
  }

  /** As `compute`, with work that is done once for each call site and task. */
  prepare(prepare: (site: CallSite<Types<P>>, task: Task) => Compute<P, Result>): Overload {
    return this.implement({ kind: 'values', prepare });
  }

  /** As `prepare`, for a function that takes lambdas: it gives a generator function. See `t.Callback`. */
  higherOrder(prepare: (site: CallSite<Types<P>>) => Compute<P, t.Steps<Result>>): Overload {
    return this.implement({ kind: 'steps', prepare });
  }

  /** Works on whole vectors, NULLs included. */
  kernel(prepare: (site: CallSite<Types<P>>, task: Task) => VectorFunction): Overload {
    return this.implement({ kind: 'kernel', prepare });
  }

  /** An aggregate on values. */
  fold<State>(prepare: (site: AggregateSite<Types<P>>) => Fold<State, Values<P>, Result>): Overload {
    return this.implement({ kind: 'fold', prepare });
  }

  /** A function that an operator or the expression compiler runs itself, by its name. */
  native(): Overload {
    return this.implement({ kind: 'native' });
  }

  /** Stands for another expression, which brings its own type and traits. The arguments are already cast. */
  rewrite(rewrite: (args: readonly Expression[], context: BindContext) => Expression): Overload {
    return this.implement({ kind: 'rewrite', rewrite });
  }

  private with(changes: Partial<Signature>): this {
    return new OverloadBuilder({ ...this.signature, ...changes }) as this;
  }

  /** Binding guarantees the argument types that the implementation was written for, so they are dropped here. */
  private implement(implementation: { kind: Implementation['kind']; prepare?: unknown; rewrite?: unknown }): Overload {
    return { ...this.signature, implementation: implementation as Implementation };
  }
}
