/** How a subquery that is being unnested gets hold of the values of outer columns. */
import type { BindContext } from '../../functions.js';
import { byPosition, extend, filter, isPassThrough, join, named } from '../../logical/build.js';
import type { Column, ColumnId, Expression } from '../../logical/expression.js';
import { columnsOf, passThrough, type Item, type Plan } from '../../logical/plan.js';
import { substitute } from '../../logical/walk-expression.js';
import { sameType } from '../../types.js';
import { isCall, keyPairOf, readsAny } from '../expression-facts.js';
import { idsOf } from '../plan-facts.js';
import type { Domain } from './domain.js';

/**
 * A correlated plan taken apart. `plan` reads no outer column. For any outer row, those of its rows that pass
 * `conditions` are the rows that the correlated plan gives, perhaps with more columns.
 */
export interface Unnested {
  readonly plan: Plan;
  readonly conditions: readonly Expression[];
}

export interface Bound extends Unnested {
  /** For outer columns, an expression over `plan` that has the same value in every row that passes. */
  readonly bindings: ReadonlyMap<ColumnId, Expression>;
}

export interface Partitioned extends Bound {
  /** The conditions pass either all or none of the rows that agree in these. */
  readonly keys: readonly Column[];
}

export class Binder {
  constructor(
    private readonly domain: Domain,
    private readonly context: BindContext,
  ) {}

  /**
   * An equality such as `outer = inner` binds an outer column for free. Conditions that read only bound columns
   * become a filter. If that does not bind all of `wanted`, the domain is joined in.
   */
  bind(input: Unnested, wanted: readonly Column[]): Bound {
    const bindings = new Map<ColumnId, Expression>();
    const binding: Expression[] = [];
    const others: Expression[] = [];
    for (const condition of input.conditions) {
      const pair = keyPairOf(condition, this.domain);
      const binds =
        pair?.right.kind === 'column' && !bindings.has(pair.right.id) && sameType(pair.left.type, pair.right.type);
      if (binds) bindings.set(pair.right.id, pair.left);
      (binds ? binding : others).push(condition);
    }

    if (!wanted.every(({ id }) => bindings.has(id))) return this.joinDomain(input, wanted);

    const isLocal = (condition: Expression): boolean =>
      this.domain.readBy([condition]).every(({ id }) => bindings.has(id));
    const local = others.filter(isLocal).map((condition) => substitute(condition, bindings));
    return {
      plan: filter(input.plan, local),
      conditions: [...binding, ...others.filter((part) => !isLocal(part))],
      bindings,
    };
  }

  /** The columns of the conditions come along, so that their equalities make this a hash join. */
  private joinDomain({ plan, conditions }: Unnested, wanted: readonly Column[]): Bound {
    const columns = uniqueColumns([...this.domain.readBy(conditions), ...wanted]);
    const { plan: values, copies } = this.domain.distinct(columns);
    const bindings = byPosition(columns, copies);
    const local = conditions.map((condition) => substitute(condition, bindings));
    return { plan: join('inner', plan, values, local), conditions: this.domain.agreeing(columns, copies), bindings };
  }

  /** For a node that works on all the rows of one outer row together. */
  partition(input: Unnested, wanted: readonly Column[]): Partitioned {
    const ids = idsOf(input.plan);
    const loose = input.conditions.filter((part) => readsAny(part, ids) && !keyPairOf(part, this.domain));
    const bound = this.bind(input, [...wanted, ...this.domain.readBy(loose)]);

    const items: Item[] = [];
    const conditions = bound.conditions.map((condition) => {
      const pair = keyPairOf(condition, this.domain);
      if (!pair || condition.kind !== 'call' || !readsAny(pair.left, idsOf(bound.plan))) return condition;
      const item = pair.left.kind === 'column' ? passThrough(pair.left) : named(pair.left);
      items.push(item);
      return { ...condition, args: [pair.right, item.column] };
    });
    const computed = items.filter((item) => !isPassThrough(item));
    return { ...bound, plan: extend(bound.plan, computed), conditions, keys: uniqueColumns(columnsOf(items)) };
  }

  /** Leaves no condition but that `copies` agree with `columns`, so that two plans can be matched on them. */
  absorb(input: Unnested, columns: readonly Column[]): { plan: Plan; copies: Column[] } {
    const { plan, conditions, bindings } = this.bind(input, columns);
    const equalities = conditions.filter((condition) => isCall(condition, '='));
    const notNull = equalities.map(({ args }) => this.context.call('isnotnull', substitute(args[0], bindings)));
    const items = columns.map((column) => named(substitute(column, bindings), column.name));
    return { plan: extend(filter(plan, notNull), items), copies: columnsOf(items) };
  }
}

function uniqueColumns(columns: readonly Column[]): Column[] {
  return [...byPosition(columns, columns).values()];
}
