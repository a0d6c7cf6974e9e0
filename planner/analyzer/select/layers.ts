/**
 * Stacks the steps of a SELECT above its grouping. Aliases and windows are computed when something first needs them: in
 * `SELECT a + 1 AS b, b * 2 AS c … ORDER BY c`, the sort asks for `c`, which asks for `b`, so two projections go in.
 */
import { extend, filter } from '../../logical/build.js';
import type { ColumnId, Expression, SortKey } from '../../logical/expression.js';
import { type Item, passThrough, type Plan, type Window } from '../../logical/plan.js';
import { mapSortKeys, someExpression } from '../../logical/walk-expression.js';
import { expressionsOf, mapExpressions } from '../../logical/walk-plan.js';
import { freeColumns } from '../correlation.js';
import type { Generator } from '../from/generators.js';
import { project, type Relation } from '../relation.js';
import { Scope } from '../scope.js';
import type { Block } from './block.js';
import type { Grouping } from './grouping.js';

type Step = Item | Window;

export class Layers {
  private plan: Plan;
  private readonly items: readonly Item[];
  /** The steps not yet in the plan, by the column that each one computes. */
  private readonly pending = new Map<ColumnId, Step>();

  constructor(
    input: Plan,
    private readonly block: Block,
    private readonly grouping?: Grouping,
  ) {
    this.plan = grouping?.aggregate(input) ?? input;
    this.items = block.outputs.map(({ column, expression }) => ({ column, expression: this.lift(expression) }));
    for (const item of this.items) this.pending.set(item.column.id, item);
    for (const [id, window] of block.windows.nodes) {
      this.pending.set(id, mapExpressions(window, (expression) => this.lift(expression)) as Window);
    }
  }

  filter(written: Expression): void {
    const condition = this.lift(written);
    this.provide([condition]);
    this.plan = filter(this.plan, [condition]);
  }

  generate(generator: Generator): void {
    const source = this.lift(generator.source);
    this.provide([source]);
    this.plan = { kind: 'generate', ...generator, source, input: this.plan };
  }

  /** Windows, and the joins that subqueries become, would undo an order: they go below it. */
  arrange(written: readonly SortKey[], build: (input: Plan, keys: readonly SortKey[]) => Plan): void {
    const keys = mapSortKeys(written, (key) => this.lift(key));
    const needs = this.items.map(({ column, expression }) =>
      someExpression(expression, ({ kind }) => kind === 'subquery') ? column : expression,
    );
    this.provide([...keys.map((key) => key.expression), ...needs]);
    this.plan = build(this.plan, keys);
  }

  /** The select list. A column of FROM that is only passed on keeps its id, so naming it twice is not ambiguous. */
  project(): Relation {
    const { outputs } = this.block;
    this.provide(this.items.map((item) => item.expression));
    const items = this.items.map((item, i) => {
      if (outputs[i].qualifier && item.expression.kind === 'column') return passThrough(item.expression);
      return this.pending.has(item.column.id) ? item : passThrough(item.column);
    });
    const unique = new Map(items.map((item) => [item.column.id, item]));
    return {
      plan: project(this.plan, [...unique.values()]),
      scope: new Scope(outputs.map(({ name, qualifier = [] }, i) => ({ name, qualifier, column: items[i].column }))),
    };
  }

  private lift(expression: Expression): Expression {
    return this.grouping?.lift(expression) ?? expression;
  }

  /** Makes the plan output every column that the expressions read. */
  private provide(expressions: readonly Expression[]): void {
    const layers: Step[][] = [];
    const heights = new Map<ColumnId, number>();
    const heightOf = (needed: readonly Expression[]): number =>
      needed.flatMap(freeColumns).reduce((height, { id }) => Math.max(height, heights.get(id) ?? schedule(id)), 0);
    const schedule = (id: ColumnId): number => {
      const step = this.pending.get(id);
      if (!step) return 0;
      this.pending.delete(id);
      const below = heightOf('kind' in step ? expressionsOf(step) : [step.expression]);
      (layers[below] ??= []).push(step);
      heights.set(id, below + 1);
      return below + 1;
    };
    heightOf(expressions);

    for (const layer of layers) {
      const windows = layer.filter((step) => 'kind' in step);
      const items = layer.filter((step) => 'column' in step);
      this.plan = extend(this.block.windows.stack(this.plan, windows), items);
    }
  }
}
