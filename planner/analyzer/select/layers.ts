/**
 * Stacks the steps that compute aliases and windows, each when something first needs it. In
 * `SELECT a + 1 AS b, b * 2 AS c … ORDER BY c`, the sort asks for `c`, which asks for `b`: two projections go in.
 */
import type { ColumnId, Expression } from '../../logical/expression.js';
import type { Item, Plan, Window } from '../../logical/plan.js';
import { expressionsOf } from '../../logical/walk-plan.js';
import { freeColumns } from '../correlation.js';
import { addColumns } from '../relation.js';
import type { Windows } from './windows.js';

export type Step = Item | Window;

export class Layers {
  private readonly done = new Set<ColumnId>();

  /** @param steps By the column that each one computes. */
  constructor(
    public plan: Plan,
    private readonly steps: ReadonlyMap<ColumnId, Step>,
    private readonly windows: Windows,
  ) {}

  has(id: ColumnId): boolean {
    return this.done.has(id);
  }

  /** Makes `plan` output every column that the expressions read. */
  provide(expressions: readonly Expression[]): void {
    const layers: Step[][] = [];
    const heights = new Map<ColumnId, number>();
    const heightOf = (needed: readonly Expression[]): number =>
      needed.flatMap(freeColumns).reduce((height, { id }) => Math.max(height, heights.get(id) ?? schedule(id)), 0);
    const schedule = (id: ColumnId): number => {
      const step = this.steps.get(id);
      if (!step || this.done.has(id)) return 0;
      const below = heightOf('kind' in step ? expressionsOf(step) : [step.expression]);
      (layers[below] ??= []).push(step);
      heights.set(id, below + 1);
      this.done.add(id);
      return below + 1;
    };
    heightOf(expressions);

    for (const layer of layers) {
      const windows = layer.filter((step) => 'kind' in step);
      const items = layer.filter((step) => 'column' in step);
      this.plan = addColumns(this.windows.stack(this.plan, windows), items);
    }
  }
}
