/** Makes a function of vectors from a call's overload, however that is implemented. */
import { castModeOf } from '../../planner/coercion/cast.js';
import { internalError } from '../../planner/errors.js';
import type { Call } from '../../planner/logical/expression.js';
import type { Value } from '../../planner/types.js';
import { type CallSite, describeArguments, TRY_PREFIX, type VectorFunction } from '../functions/definition.js';
import { overloadOf } from '../functions/library.js';
import { RowArguments } from '../functions/row-arguments.js';
import { orNull } from '../functions/values/cast-errors.js';
import type { Task } from '../task.js';
import { callUdf } from '../udf/call.js';
import { concatVectors } from '../vector/concat.js';
import { sliceVector } from '../vector/select.js';
import { nullVector } from '../vector/vector.js';
import { type CompileBody, liftSteps } from './higher-order.js';
import { accelerated, liftValues } from './lift.js';

export function callFunction(call: Call, task: Task, compileBody: CompileBody): VectorFunction {
  if (call.desk) return callUdf(call, call.desk, task);
  const overload = overloadOf(call);
  const { implementation } = overload;
  const site = siteOf(call, task);
  const shape = new RowArguments(overload, call.args.length);
  const forgiving = site.mode === 'try' || (site.mode === 'legacy' && overload.failsOnlyInAnsi);

  if (implementation.kind === 'values') {
    const compute = implementation.prepare(site, task);
    const strict = (args: readonly Value[]): Value => (shape.isSkipped(args) ? null : compute(...shape.arrange(args)));
    const general = liftValues(call.type, task, forgiving ? (args) => orNull(() => strict(args)) : strict);
    return accelerated(general, overload.accelerate?.(site), task);
  }
  let run: VectorFunction;
  if (implementation.kind === 'kernel') {
    run = implementation.prepare(site, task);
  } else if (implementation.kind === 'steps') {
    const start = implementation.prepare(site);
    run = liftSteps(call, { task, compileBody, elementwise: overload.elementwise }, (args) =>
      shape.isSkipped(args) ? undefined : start(...shape.arrange(args)),
    );
  } else {
    throw internalError(`The function ${call.name} cannot be computed row by row.`);
  }
  return forgiving ? withNullsForErrors(run, site, task) : run;
}

function siteOf({ name, args, type, semantics }: Call, task: Task): CallSite {
  const settings = { ...task.settings, ...semantics };
  if (!name.startsWith(TRY_PREFIX))
    return { ...describeArguments(name, args, settings), type, mode: castModeOf(settings) };
  return { ...describeArguments(name.slice(TRY_PREFIX.length), args, { ...settings, ansi: true }), type, mode: 'try' };
}

/** Finds the rows that throw by halving the batch. */
function withNullsForErrors(run: VectorFunction, { type }: CallSite, { scratch }: Task): VectorFunction {
  const attempt: VectorFunction = (args, length) => {
    const whole = orNull(() => run(args, length));
    if (whole) return whole;
    if (length <= 1) return nullVector(type, length, scratch);
    const part = (start: number, count: number) =>
      attempt(
        args.map((arg) => sliceVector(arg, start, count)),
        count,
      );
    const half = length >>> 1;
    return concatVectors(type, [part(0, half), part(half, length - half)], scratch);
  };
  return attempt;
}
