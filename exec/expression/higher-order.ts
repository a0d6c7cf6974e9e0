/**
 * Functions that take lambdas. Every row's work advances to its next lambda calls, and those of all rows are computed
 * as one batch. `zip_with` needs one such round, and `aggregate` as many as its longest array has elements.
 */
import type { Call, Column, ColumnId, Expression, Lambda } from '../../planner/logical/expression.js';
import { columnsReadBy, someExpression } from '../../planner/logical/walk-expression.js';
import { isHarmless } from '../../planner/optimizer/expression-facts.js';
import { INT, type Value } from '../../planner/types.js';
import type { Elementwise, VectorFunction } from '../functions/definition.js';
import type { Callback, LambdaCalls, Steps } from '../functions/parameters.js';
import { kernels } from '../memory/heap.js';
import type { Task } from '../task.js';
import { ownersOf, type PackedLists, packUnlessHuge } from '../vector/flatten.js';
import { booleansOf } from '../vector/masks.js';
import { selectVectors } from '../vector/select.js';
import { readValues, rowReader, vectorOf } from '../vector/values.js';
import { type Batch, flatVector, type FlatVector, type Vector } from '../vector/vector.js';

export type CompileBody = (body: Expression, layout: readonly ColumnId[], task: Task) => (batch: Batch) => Vector;

interface Host {
  readonly task: Task;
  readonly compileBody: CompileBody;
  readonly elementwise?: Elementwise;
}

interface CompiledLambda extends Lambda {
  /** The batch holds the parameters, and then the outer columns. */
  evaluate(batch: Batch): Vector;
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
  const { task } = host;
  const atOnce = elementwiseOf(call, lambdas[1], host);

  return (inputs, length) => {
    const whole = atOnce?.(inputs, length);
    if (whole) return whole;

    let plainCount = 0;
    const readers = callbacks.map((callback) => (callback ? () => callback : rowReader(inputs[plainCount++])));
    const outer = inputs.slice(plainCount);
    const results = new Array<Value>(length).fill(null);
    let paused: Paused[] = [];
    const advance = (row: number, steps: Steps<Value>, answers: readonly Value[]): void => {
      task.checkpoint();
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
      const answers = askRound(lambdas[position]!, round, outer, task);
      let next = 0;
      for (const { row, steps, calls } of round)
        advance(row, steps, answers.slice(next, (next += calls.tuples.length)));
    }
    return vectorOf(call.type, results, task.scratch);
  };
}

function compileLambda(lambda: Lambda, captured: readonly Column[], { task, compileBody }: Host): CompiledLambda {
  const layout = [...lambda.parameters, ...captured].map(({ id }) => id);
  return { ...lambda, evaluate: compileBody(lambda.body, layout, task) };
}

/** Undefined if the function or its lambda must go row by row. What it gives says the same of a batch. */
function elementwiseOf(
  { type }: Call,
  lambda: CompiledLambda | undefined,
  { elementwise, task }: Host,
): ((inputs: readonly Vector[], length: number) => Vector | undefined) | undefined {
  if (!elementwise || !lambda || (elementwise.stopsEarly && !isHarmless(lambda.body))) return undefined;
  const { scratch } = task;
  const compute = ([arrays, ...outer]: readonly Vector[]): FlatVector | undefined => {
    const lists = packUnlessHuge(arrays, scratch);
    return lists && elementwise.combine(lists, askElements(lambda, lists, outer, task), type, scratch);
  };
  return type.kind === 'boolean' ? (inputs, length) => booleansOf(length, scratch, () => compute(inputs)) : compute;
}

function askElements(lambda: CompiledLambda, lists: PackedLists, outer: readonly Vector[], task: Task): Vector {
  const { scratch } = task;
  const { length } = lists.elements;
  const parameters: Vector[] = [lists.elements];
  task.checkpoint();
  if (lambda.parameters.length > 1) {
    const indexes = scratch.allocate(4 * length);
    kernels.listPositions(lists.ranges, lists.length, indexes);
    parameters.push(flatVector(INT, length, indexes));
  }
  const captured = outer.length > 0 ? selectVectors(outer, ownersOf(lists, scratch), scratch) : [];
  return lambda.evaluate({ length, columns: [...parameters, ...captured] });
}

function askRound(lambda: CompiledLambda, round: readonly Paused[], outer: readonly Vector[], task: Task): Value[] {
  const { scratch } = task;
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
  const parameterAt = ({ type }: Column, i: number): Vector =>
    vectorOf(
      type,
      tuples.map((tuple) => tuple[i]),
      scratch,
    );
  const captured = selectVectors(outer, { rows: vectorOf(INT, rows, scratch).data, count: rows.length }, scratch);
  const columns = [...lambda.parameters.map(parameterAt), ...captured];
  const answers = readValues(lambda.evaluate({ length: rows.length, columns }));
  scratch.release(mark);
  return answers;
}
