/** Chooses the overload for a call, casts the arguments to it, and gives the typed expression. */
import { canCastImplicitly } from '../../planner/coercion/cast-rules.js';
import { castTo, noCommonType } from '../../planner/coercion/cast.js';
import { typeName } from '../../planner/coercion/type-classes.js';
import { internalError, TsqlError } from '../../planner/errors.js';
import type { Argument, BindContext, UnboundLambda } from '../../planner/functions.js';
import { type Expression, type Literal, literal, type Traits } from '../../planner/logical/expression.js';
import type { Settings } from '../../planner/settings.js';
import { type DataType, sameType, VOID } from '../../planner/types.js';
import { type Arguments, type Definition, describeArguments, type Overload, parameterAt } from './definition.js';
import type { LambdaShape, Parameter } from './parameters.js';

/** A call as it was written. */
interface Request {
  readonly name: string;
  readonly args: readonly Argument[];
  readonly context: BindContext;
}

/** The types that an overload casts the arguments to, or else how far it got and why it does not apply. */
type Match =
  | { readonly types: readonly DataType[] }
  | { readonly types?: undefined; readonly reached: number; explain(): TsqlError };

export function bindCall(definition: Definition, request: Request): Expression {
  const { settings } = request.context;
  const { overload, types } = chooseOverload(definition, request);
  const args = castArguments(overload, types, request);
  if (overload.implementation.kind === 'rewrite') return overload.implementation.rewrite(args, request.context);

  const site = describeArguments(request.name, args, settings);
  const type = typeof overload.result === 'function' ? overload.result(site.types, site) : overload.result;
  if (!type) throw internalError(`The function ${definition.name} has no result type.`);
  const call = { name: definition.name, overload: definition.overloads.indexOf(overload), args, type };
  if (definition.kind === 'aggregate' || definition.kind === 'window') return { kind: 'aggregate', ...call };
  return { kind: 'call', ...call, traits: traitsOf(overload, site) };
}

function chooseOverload(definition: Definition, request: Request): { overload: Overload; types: readonly DataType[] } {
  const candidates = definition.overloads.filter((overload) => takesCount(overload, request.args.length));
  if (candidates.length === 0) throw wrongCount(definition, request);

  const given = request.args.map((arg) => (arg.kind === 'unboundLambda' ? literal(null, VOID) : arg));
  let first, closest;
  for (const overload of candidates) {
    const found = match(overload, given, request);
    if (found.types) {
      const { types } = found;
      if (given.every(({ type }, i) => type.kind === 'void' || sameType(type, types[i]))) return { overload, types };
      first ??= { overload, types };
    } else if (!closest || found.reached > closest.reached) closest = found;
  }
  if (first) return first;
  throw definition.mismatch?.(given, request.context.settings) ?? closest?.explain();
}

function match(overload: Overload, given: readonly Expression[], { name, args, context }: Request): Match {
  const unexpected = (position: number): Match => ({
    reached: position,
    explain: () => unexpectedType(name, position, parameterAt(overload, position).label, given[position]),
  });
  const misplaced = args.findIndex((arg, i) => arg.kind === 'unboundLambda' && !parameterAt(overload, i).lambda);
  if (misplaced >= 0) return { reached: misplaced, explain: () => misplacedLambda(name, misplaced) };

  if (overload.coerce) {
    const types = overload.coerce(given, context.settings);
    return types ? { types } : { reached: 0, explain: () => unexpectedTypes(name, given) };
  }
  const parts = given.flatMap(({ type }, i) => parameterAt(overload, i).sharing?.partOf(type) ?? []);
  const shared = sharedType(overload, parts, context.settings);
  if (!shared) return { reached: given.length, explain: () => noCommonType(`the arguments of ${name}`, parts) };

  const accepting = { ansi: context.settings.ansi, shared };
  const types = given.map(({ type }, i) => parameterAt(overload, i).accept(type, accepting));
  return types.every((type) => type !== undefined) ? { types } : unexpected(types.indexOf(undefined));
}

function sharedType(overload: Overload, parts: readonly DataType[], settings: Settings): DataType | undefined {
  const sharing = overload.parameters.find((parameter) => parameter.sharing)?.sharing;
  return sharing ? sharing.meet(parts, settings) : VOID;
}

function castArguments(overload: Overload, types: readonly DataType[], request: Request): Expression[] {
  const { name, args, context } = request;
  const bound: Expression[] = [];
  for (const [position, arg] of args.entries()) {
    const { lambda, constant } = parameterAt(overload, position);
    if (lambda || arg.kind === 'unboundLambda') {
      if (lambda) bound.push(bindLambda(asLambda(arg), lambda, bound, request));
      continue;
    }
    const cast = castTo(arg, types[position], context.settings);
    const value = constant ? context.fold(cast) : cast;
    if (!value) throw notConstant(name, position);
    bound.push(value);
  }
  for (const parameter of overload.parameters.slice(args.length)) {
    const fallback = fallbackOf(parameter);
    if (!fallback) break;
    bound.push(fallback);
  }
  return bound;
}

export function fallbackOf(parameter: Parameter | undefined): Literal | undefined {
  if (parameter?.fallback === undefined) return undefined;
  return literal(parameter.fallback, parameter.accept(VOID, { ansi: true, shared: VOID }) ?? VOID);
}

/** A plain expression can stand for a lambda that ignores its parameters. */
function asLambda(arg: Argument): UnboundLambda {
  if (arg.kind === 'unboundLambda') return arg;
  return {
    kind: 'unboundLambda',
    arity: 0,
    bind: () => ({ kind: 'lambda', parameters: [], body: arg, type: arg.type }),
  };
}

function bindLambda(arg: UnboundLambda, shape: LambdaShape, before: readonly Expression[], call: Request): Expression {
  const types = before.map(({ type }) => type);
  const parameters = shape.parameters(types);
  const least = shape.least ?? parameters.length;
  if ((arg.arity > 0 && arg.arity < least) || arg.arity > parameters.length) {
    throw new TsqlError('INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH', {
      message: `The lambda of ${call.name} takes ${formatRange(least, parameters.length)} parameters, not ${arg.arity}.`,
    });
  }
  const lambda = arg.bind(parameters.slice(0, arg.arity));
  const type = shape.returns?.(types) ?? lambda.type;
  const { settings } = call.context;
  if (!canCastImplicitly(lambda.type, type, settings)) {
    throw unexpectedType(call.name, before.length, `a lambda that gives ${typeName(type)}`, lambda);
  }
  return { ...lambda, body: castTo(lambda.body, type, settings), type };
}

function traitsOf(overload: Overload, site: Arguments): Traits {
  const total = typeof overload.total === 'function' ? overload.total(site) : overload.total;
  return {
    strict: site.args.length > 0 && site.args.every((_, i) => !parameterAt(overload, i).nullable),
    total: total === true || (overload.failsOnlyInAnsi === true && !site.settings.ansi),
    volatile: overload.volatile === true,
  };
}

function countRange({ parameters }: Overload): [least: number, most: number] {
  const least = parameters.filter(({ arity }) => !arity).length;
  return [least, parameters.at(-1)?.arity === 'rest' ? Infinity : parameters.length];
}

function takesCount(overload: Overload, count: number): boolean {
  const [least, most] = countRange(overload);
  return count >= least && count <= most;
}

function formatRange(least: number, most: number): string {
  if (most === Infinity) return `${least} or more`;
  return least === most ? `${least}` : `${least} to ${most}`;
}

function wrongCount({ overloads }: Definition, { name, args }: Request): TsqlError {
  const counts = [...new Set(overloads.map((overload) => formatRange(...countRange(overload))))].sort().join(' or ');
  return new TsqlError('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', {
    message: `${name} takes ${counts} ${counts === '1' ? 'argument' : 'arguments'}, not ${args.length}.`,
  });
}

function unexpectedType(name: string, position: number, expected: string, arg: Expression): TsqlError {
  return new TsqlError('DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE', {
    message: `Argument ${position + 1} of ${name} must be ${expected}, not ${typeName(arg.type)}.`,
  });
}

function misplacedLambda(name: string, position: number): TsqlError {
  return new TsqlError('INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION', {
    message: `Argument ${position + 1} of ${name} cannot be a lambda.`,
  });
}

function unexpectedTypes(name: string, args: readonly Expression[]): TsqlError {
  return new TsqlError('DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE', {
    message: `${name} does not take (${args.map(({ type }) => typeName(type)).join(', ')}).`,
  });
}

function notConstant(name: string, position: number): TsqlError {
  return new TsqlError('DATATYPE_MISMATCH.NON_FOLDABLE_INPUT', {
    message: `Argument ${position + 1} of ${name} must be a constant.`,
  });
}
