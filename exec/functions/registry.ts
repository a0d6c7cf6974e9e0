/** The function library, as the planner and the operators use it. */
import { castModeOf } from '../../planner/coercion/cast.js';
import { atSpan } from '../../planner/errors.js';
import type { FunctionCatalog, FunctionSignature } from '../../planner/functions.js';
import type { AggregateCall } from '../../planner/logical/expression.js';
import type { Settings } from '../../planner/settings.js';
import type { Value } from '../../planner/types.js';
import { evaluateConstant } from '../expression/compile.js';
import { bindCall, fallbackOf } from './bind.js';
import { type Definition, describeArguments, type Gathering } from './definition.js';
import { leftOutFunction } from './left-out.js';
import { definitions, overloadOf } from './library.js';
import { RowArguments } from './row-arguments.js';

export const functionCatalog: FunctionCatalog = {
  find(name) {
    const definition = definitions().get(name);
    return definition ? signatureOf(definition, name) : leftOutFunction(name);
  },
  names: () => [...definitions().keys()].filter((name) => /^[a-z]/.test(name)),
  evaluate: evaluateConstant,
};

function signatureOf(definition: Definition, name: string): FunctionSignature {
  return {
    name: definition.name,
    kind: definition.kind,
    summary: definition.summary,
    parameterNames: definition.parameterNames,
    parameterDefault: (position) => fallbackOf(definition.overloads[0].parameters.at(position)),
    bind: (args, context) => bindCall(definition, { name, args, context }),
    columnName: (args) =>
      definition.columnName?.(args, name) ?? `${name}(${withFallbacks(definition, args).join(', ')})`,
  };
}

/** Spark's column names show the arguments that were left out. */
function withFallbacks({ overloads }: Definition, args: readonly string[]): readonly string[] {
  const missing = overloads.find(({ parameters }) => parameters.length >= args.length)?.parameters.slice(args.length);
  return args.concat(
    (missing ?? []).flatMap(({ fallback }) => (fallback === undefined ? [] : String(fallback ?? 'NULL'))),
  );
}

/** An aggregate that runs on values, one group at a time. */
export interface Accumulator {
  start(): unknown;
  /** Takes one row's arguments, NULLs included, in an array that may be used again. Gives the next state. */
  add(state: unknown, args: readonly Value[]): unknown;
  finish(state: unknown): Value;
  held?(state: unknown): number;
  readonly gathering?: Gathering;
}

/** Undefined for a function that operators run natively. DISTINCT, FILTER and ORDER BY are left to the caller. */
export function accumulatorOf(call: AggregateCall, settings: Settings): Accumulator | undefined {
  const overload = overloadOf(call);
  if (overload.implementation.kind !== 'fold') return undefined;
  const { ignoreNulls, orderBy, type } = call;
  const site = {
    ...describeArguments(call.name, call.args, settings),
    type,
    mode: castModeOf(settings),
    ignoreNulls,
    orderBy,
  };
  const fold = overload.implementation.prepare(site);
  const shape = new RowArguments(overload, call.args.length);
  return {
    start: () => fold.start(),
    add: (state, args) => (shape.isSkipped(args) ? state : fold.add(state, ...shape.arrange(args))),
    held: fold.held,
    gathering: fold.gathering,
    finish: (state) => atSpan(call.span, () => fold.finish(state)),
  };
}
