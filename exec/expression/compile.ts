/** Turns expressions into functions of batches. `layout` names a batch's columns; results live in `task.scratch`. */
import { atSpan, limitExceeded } from '../../planner/errors.js';
import { type ColumnId, conjuncts, type Expression } from '../../planner/logical/expression.js';
import type { Settings } from '../../planner/settings.js';
import type { Value } from '../../planner/types.js';
import { valueCaster } from '../functions/values/cast.js';
import { isTooSlow, patienceFor } from '../patience.js';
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

/** Nothing can stop a query while it is being planned, so a constant that it needs then must not take longer. */
const NEEDED_CONSTANT_MILLISECONDS = 700;
const OPTIONAL_CONSTANT_MILLISECONDS = 20;

/** Known by their place in the SQL text, since the optimizer asks again and again. */
const slowConstants = new WeakSet<object>();

/** Computes an expression that reads no column. */
export function evaluateConstant(expression: Expression, settings: Settings): Value {
  return evaluateWithin(NEEDED_CONSTANT_MILLISECONDS, expression, settings);
}

/** The same, for a caller that can leave the expression to the query if this throws. */
export function evaluateQuickConstant(expression: Expression, settings: Settings): Value {
  const place = ('span' in expression && expression.span) || expression;
  if (slowConstants.has(place)) throw limitExceeded({ message: 'A constant is too slow to fold.' });
  try {
    return evaluateWithin(OPTIONAL_CONSTANT_MILLISECONDS, expression, settings);
  } catch (error) {
    if (isTooSlow(error)) slowConstants.add(place);
    throw error;
  }
}

function evaluateWithin(milliseconds: number, expression: Expression, settings: Settings): Value {
  if (expression.kind === 'literal') return expression.value;
  // A long VALUES or IN list brings one of these for each item.
  if (expression.kind === 'cast' && expression.input.kind === 'literal') {
    const { input, type, mode, span } = expression;
    const { timeZone } = expression.semantics ?? settings;
    return atSpan(span, () => valueCaster(input.type, type, { mode, timeZone })(input.value));
  }
  return withLocalTask(settings, (task) => {
    task.beginStep(patienceFor(milliseconds));
    return rowReader(compileExpression(expression, [], task)({ length: 1, columns: [] }))(0);
  });
}
