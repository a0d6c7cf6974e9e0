/**
 * Functions that take lambdas. Every row's work advances to its next lambda calls, and those of all rows are computed
 * as one batch. `transform` needs one such round, and `aggregate` as many as its longest array has elements.
 */
import type { Call, Column, ColumnId, Expression, Lambda } from '../../planner/logical/expression.js';
import { columnsReadBy, someExpression } from '../../planner/logical/walk-expression.js';
import { INT, type Value } from '../../planner/types.js';
import type { VectorFunction } from '../functions/definition.js';
import type { Callback, LambdaCalls, Steps } from '../functions/parameters.js';
import type { Task } from '../task.js';
import { selectVectors } from '../vector/select.js';
import { readValues, rowReader, vectorOf } from '../vector/values.js';
import type { Batch, Vector } from '../vector/vector.js';

export type CompileBody = (body: Expression, layout: readonly ColumnId[], task: Task) => (batch: Batch) => Vector;

interface Host {
  readonly task: Task;
  readonly compileBody: CompileBody;
}

/** A row whose work waits for a lambda's answers. */
interface Paused {
  readonly row: number;
  readonly steps: Steps<Value>;
  readonly calls: LambdaCalls;
}

/** The vectors that a call needs: its plain arguments, then the outer columns that its lambdas read. */
export function inputsOf({ args }: Call): readonly Expression[] {
  const lambdas = args.filter((arg) => arg.kind === 'lambda');
  return lambdas.length === 0 ? args : [...args.filter((arg) => arg.kind !== 'lambda'), ...capturedBy(lambdas)];
}

function capturedBy(lambdas: readonly Lambda[]): Column[] {
  const wanted = columnsReadBy(lambdas);
  const captured: Column[] = [];
  for (const lambda of lambdas) {
    someExpression(lambda, (part) => {
      if (part.kind === 'column' && wanted.delete(part.id)) captured.push(part);
      return wanted.size === 0;
    });
  }
  return captured;
}

function callbackAt(position: number): Callback {
  return {
    *call(...args) {
      return (yield { position, tuples: [args] })[0];
    },
    *map(tuples) {
      return tuples.length === 0 ? [] : yield { position, tuples };
    },
  };
}

/** `start` begins one row's work, or gives undefined if the row is NULL. */
export function liftSteps(
  call: Call,
  host: Host,
  start: (args: readonly unknown[]) => Steps<Value> | undefined,
): VectorFunction {
  const captured = capturedBy(call.args.filter((arg) => arg.kind === 'lambda'));
  const lambdas = call.args.map((arg) => (arg.kind === 'lambda' ? compileLambda(arg, captured, host) : undefined));
  const callbacks = lambdas.map((lambda, position) => lambda && callbackAt(position));

  return (inputs, length) => {
    let plainCount = 0;
    const readers = callbacks.map((callback) => (callback ? () => callback : rowReader(inputs[plainCount++])));
    const outer = inputs.slice(plainCount);
    const results = new Array<Value>(length).fill(null);
    let paused: Paused[] = [];
    const advance = (row: number, steps: Steps<Value>, answers: readonly Value[]): void => {
      host.task.checkpoint();
      const step = steps.next(answers);
      if (step.done) results[row] = step.value;
      else paused.push({ row, steps, calls: step.value });
    };

    for (let row = 0; row < length; row++) {
      const steps = start(readers.map((read) => read(row)));
      if (steps) advance(row, steps, []);
    }
    while (paused.length > 0) {
      const { position } = paused[0].calls;
      const round = paused.filter(({ calls }) => calls.position === position);
      paused = paused.filter(({ calls }) => calls.position !== position);
      const answers = lambdas[position]?.(round, outer) ?? [];
      let next = 0;
      for (const { row, steps, calls } of round)
        advance(row, steps, answers.slice(next, (next += calls.tuples.length)));
    }
    return vectorOf(call.type, results, host.task.scratch);
  };
}

function compileLambda(
  { parameters, body }: Lambda,
  captured: readonly Column[],
  { task, compileBody }: Host,
): (round: readonly Paused[], outer: readonly Vector[]) => Value[] {
  const evaluate = compileBody(
    body,
    [...parameters, ...captured].map(({ id }) => id),
    task,
  );
  const { scratch } = task;
  return (round, outer) => {
    const mark = scratch.mark();
    const tuples: (readonly Value[])[] = [];
    const rows: number[] = [];
    for (const { row, calls } of round) {
      task.checkpoint();
      for (const tuple of calls.tuples) {
        tuples.push(tuple);
        rows.push(row);
      }
    }
    const columns = [
      ...parameters.map(({ type }, i) =>
        vectorOf(
          type,
          tuples.map((tuple) => tuple[i]),
          scratch,
        ),
      ),
      ...selectVectors(outer, { rows: vectorOf(INT, rows, scratch).data, count: rows.length }, scratch),
    ];
    const answers = readValues(evaluate({ length: rows.length, columns }));
    scratch.release(mark);
    return answers;
  };
}
