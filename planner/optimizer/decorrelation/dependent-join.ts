import type { BindContext } from '../../functions.js';
import { extend, filter, join } from '../../logical/build.js';
import { and, isTrue } from '../../logical/expression.js';
import type { Join, Plan } from '../../logical/plan.js';
import { hasExactlyOneRow, idsOf } from '../plan-facts.js';
import { share } from '../sharing.js';
import { Domain } from './domain.js';
import { Unnesting } from './unnest.js';

/** A join without its left side. */
export type Dependent = Omit<Join, 'kind' | 'left'>;

/** Joins plans that read the columns of `outer` to its rows, one after another, with plain joins. */
export class DependentJoins {
  /** The result so far. It may have more columns than were asked for. */
  plan: Plan;
  private readonly domain: Domain;
  private readonly unnesting: Unnesting;

  constructor(
    outer: Plan,
    protected readonly context: BindContext,
  ) {
    this.plan = share(outer);
    this.domain = new Domain(this.plan, context);
    this.unnesting = new Unnesting(this.domain, context);
  }

  join(dependent: Dependent): void {
    const { type, right, condition } = dependent;
    const neverPads = (type === 'left' || type === 'single') && isTrue(condition) && hasExactlyOneRow(right);
    if (type === 'inner' || neverPads) {
      this.plan = filter(this.forEachRow(right), [condition]);
      return;
    }
    const { plan, conditions } = this.unnesting.unnest(right);
    this.plan = {
      ...dependent,
      kind: 'join',
      left: this.plan,
      right: plan,
      condition: and([...conditions, condition]),
    };
  }

  /** An inner join. Nodes that work row by row move above it, where the outer columns are at hand. */
  private forEachRow(right: Plan): Plan {
    if (right.kind === 'values' && right.columns.length === 0 && right.rows.length === 1) return this.plan;
    if (this.domain.readInside(right).length === 0) return join('inner', this.plan, right);
    if (right.kind === 'filter' || right.kind === 'generate') return { ...right, input: this.forEachRow(right.input) };
    if (right.kind === 'project') {
      const input = this.forEachRow(right.input);
      const added = right.items.filter(({ column }) => !idsOf(input).has(column.id));
      return extend(input, added);
    }
    if (right.kind === 'aggregate' && right.groups.length === 0) return this.unnesting.joinTotals(this.plan, right);
    const { plan, conditions } = this.unnesting.unnest(right);
    return join('inner', this.plan, plan, conditions);
  }
}
