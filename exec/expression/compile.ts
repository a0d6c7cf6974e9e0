/** Turns an expression into a function of batches. */
import { notImplemented } from '../../planner/errors.js';
import type { ColumnId, Expression } from '../../planner/logical/expression.js';
import type { Settings } from '../../planner/settings.js';
import type { Value } from '../../planner/types.js';
import type { Task } from '../task.js';
import type { Batch, Selection, Vector } from '../vector/vector.js';

const missing = (): never => {
  throw notImplemented('expressions');
};

export const compileExpression: (e: Expression, layout: readonly ColumnId[], task: Task) => (batch: Batch) => Vector =
  missing;
export const compilePredicate: (e: Expression, layout: readonly ColumnId[], task: Task) => (batch: Batch) => Selection =
  missing;
export const compileProjection: (
  e: readonly Expression[],
  layout: readonly ColumnId[],
  task: Task,
) => (batch: Batch) => Batch = missing;
export const evaluateConstant: (e: Expression, settings: Settings) => Value = missing;
