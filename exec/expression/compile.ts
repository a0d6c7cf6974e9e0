/** Turns expressions into functions of batches. `layout` names a batch's columns; results live in `task.scratch`. */
import { atSpan } from '../../planner/errors.js';
import { type ColumnId, conjuncts, type Expression } from '../../planner/logical/expression.js';
import type { Settings } from '../../planner/settings.js';
import type { Value } from '../../planner/types.js';
import { valueCaster } from '../functions/values/cast.js';
import { type Task, withLocalTask } from '../task.js';
import { rowReader } from '../vector/values.js';
import type { Batch, Selection, Vector } from '../vector/vector.js';
import { Compiler } from './compiler.js';
import { rowsWhereAll } from './control-flow.js';
import { Frame } from './frame.js';

export function compileExpression(
  expression: Expression,
  layout: readonly ColumnId[],
  task: Task,
): (batch: Batch) => Vector {
  const { evaluate } = new Compiler(layout, task).compile(expression);
  return (batch) => evaluate(new Frame(batch, task.scratch));
}

/** Gives the rows for which the condition is TRUE, in order. */
export function compilePredicate(
  condition: Expression,
  layout: readonly ColumnId[],
  task: Task,
): (batch: Batch) => Selection {
  const conditions = new Compiler(layout, task).compileConjuncts(conjuncts(condition));
  return (batch) => rowsWhereAll(conditions, new Frame(batch, task.scratch));
}

/** What several of the expressions have in common is computed once. */
export function compileProjection(
  expressions: readonly Expression[],
  layout: readonly ColumnId[],
  task: Task,
): (batch: Batch) => Batch {
  const compiler = new Compiler(layout, task);
  const nodes = expressions.map((expression) => compiler.compile(expression));
  return (batch) => {
    const frame = new Frame(batch, task.scratch);
    return { length: batch.length, columns: nodes.map(({ evaluate }) => evaluate(frame)) };
  };
}

/** Computes an expression that reads no column. */
export function evaluateConstant(expression: Expression, settings: Settings): Value {
  if (expression.kind === 'literal') return expression.value;
  // A long VALUES or IN list brings one of these for each item.
  if (expression.kind === 'cast' && expression.input.kind === 'literal') {
    const { input, type, mode, span } = expression;
    return atSpan(span, () => valueCaster(input.type, type, { mode, timeZone: settings.timeZone })(input.value));
  }
  return withLocalTask(settings, (task) =>
    rowReader(compileExpression(expression, [], task)({ length: 1, columns: [] }))(0),
  );
}
