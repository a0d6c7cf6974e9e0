import type { Expression } from '../logical/expression.js';
import { outputOf, type Plan } from '../logical/plan.js';
import { inputsOf } from '../logical/walk-plan.js';

export interface Estimate {
  readonly rows: number;
  readonly bytes: number;
  /** How many different values an expression over the plan's output takes. */
  distinct(expression: Expression): number;
}

export function estimate(plan: Plan): Estimate {
  const inputs = inputsOf(plan).map((input) => estimate(input).rows);
  const rows = plan.kind === 'scan' ? plan.table.statistics.rows : inputs.reduce((a, b) => Math.max(a, b), 1);
  return { rows, bytes: rows * outputOf(plan).length * 8, distinct: () => rows };
}
