/**
 * Frees a plan of outer columns, after Neumann and Kemper, "Unnesting Arbitrary Queries". Correlated conditions rise
 * to the top, and a node that groups rows also groups by what those conditions compare:
 *
 *     SELECT max(v) FROM t WHERE t.k = outer.k   →   SELECT k, max(v) FROM t GROUP BY k,  on k = outer.k
 *
 * Where no equality says what an outer column is, its distinct values are joined in: see binding.ts.
 */
import { quoteName, TsqlError } from '../../errors.js';
import type { BindContext } from '../../functions.js';
import { byPosition, extend, filter, named, renew, select, type UnaryPlan } from '../../logical/build.js';
import { and, conjuncts, literal, type AggregateCall, type Column, type Expression } from '../../logical/expression.js';
import { outputOf, passThrough } from '../../logical/plan.js';
import type {
  Aggregate,
  Expand,
  Filter,
  Frame,
  Join,
  Limit,
  Plan,
  Project,
  Union,
  Window,
} from '../../logical/plan.js';
import { columnsReadBy, substitute } from '../../logical/walk-expression.js';
import { expressionsOf, mapExpressions } from '../../logical/walk-plan.js';
import { isStable, keyOf, readsAny } from '../expression-facts.js';
import { idsOf } from '../plan-facts.js';
import { inLeftForm } from '../rules/flip-right-join.js';
import { Binder, type Bound, type Partitioned, type Unnested } from './binding.js';
import type { Domain } from './domain.js';
import { exposeOrder } from './expose-order.js';
import { joinTotals } from './join-totals.js';

const LARGEST_INT = 2 ** 31 - 1;
const UP_TO_THIS_ROW: Frame = { unit: 'rows', start: { kind: 'unbounded' }, end: { kind: 'current' } };

export class Unnesting {
  private readonly binder: Binder;

  constructor(
    private readonly domain: Domain,
    private readonly context: BindContext,
  ) {
    this.binder = new Binder(domain, context);
  }

  unnest(plan: Plan): Unnested {
    if (this.domain.readInside(plan).length === 0) return { plan, conditions: [] };
    switch (plan.kind) {
      case 'filter':
        return this.filter(this.unnest(plan.input), plan);
      case 'project':
        return this.project(plan);
      case 'expand':
        return this.expand(plan);
      case 'aggregate':
        return plan.groups.length > 0 ? this.groups(plan) : this.totals(plan);
      case 'window':
        return this.window(plan);
      case 'limit':
        return this.limit(plan);
      case 'union':
        return this.union(plan);
      case 'join':
        return this.join(inLeftForm(plan));
      case 'shared':
        return this.unnest(plan.input);
      case 'generate':
      case 'sort':
      case 'hint': {
        // A join with the domain above a sort would undo its order.
        const input = plan.kind === 'sort' ? this.partitionedInput(plan) : this.boundInput(plan);
        return { plan: over(input, plan), conditions: input.conditions };
      }
      default:
        throw new TsqlError('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.ACCESSING_OUTER_QUERY_COLUMN_IS_NOT_ALLOWED', {
          message: `A recursive CTE cannot read the outer column ${quoteName(this.domain.readInside(plan)[0].name)}.`,
          hint: 'Start the recursion from all of its values, and compare them afterwards.',
        });
    }
  }

  /** Adds the results of an aggregate without groups to each row of `outer`, which has the outer columns. */
  joinTotals(outer: Plan, totals: Aggregate, rename = (condition: Expression): Expression => condition): Plan {
    const { plan, conditions } = this.groups(totals);
    return joinTotals(outer, plan, conditions.map(rename), this.context);
  }

  private boundInput(plan: UnaryPlan): Bound {
    return this.binder.bind(this.unnest(plan.input), this.domain.readBy(expressionsOf(plan)));
  }

  private partitionedInput(plan: UnaryPlan): Partitioned {
    return this.binder.partition(this.unnest(plan.input), this.domain.readBy(expressionsOf(plan)));
  }

  private filter(input: Unnested, { condition }: Pick<Filter, 'condition'>): Unnested {
    const parts = conjuncts(condition);
    const rises = (part: Expression): boolean => readsAny(part, this.domain) && isStable(part);
    const staying = parts.filter((part) => !rises(part));
    const risen = { plan: input.plan, conditions: [...input.conditions, ...parts.filter(rises)] };
    const { plan, conditions, bindings } = this.binder.bind(risen, this.domain.readBy(staying));
    return { plan: filter(plan, [substitute(and(staying), bindings)]), conditions };
  }

  private project(plan: Project): Unnested {
    const input = this.boundInput(plan);
    const node = over(input, plan);
    const passed = comparedColumns(input).filter(({ id }) => !idsOf(plan).has(id));
    return { plan: { ...node, items: [...node.items, ...passed.map(passThrough)] }, conditions: input.conditions };
  }

  private expand(plan: Expand): Unnested {
    const input = this.boundInput(plan);
    const node = over(input, plan);
    const passed = comparedColumns(input);
    const copies = passed.map(renew);
    const projections = node.projections.map((row) => [...row, ...passed]);
    return {
      plan: { ...node, columns: [...node.columns, ...copies], projections },
      conditions: input.conditions.map((condition) => substitute(condition, byPosition(passed, copies))),
    };
  }

  private groups(plan: Aggregate): Unnested & { readonly plan: Aggregate } {
    const input = this.partitionedInput(plan);
    const node = over(input, plan);
    const groups = [...node.groups];
    const keys = input.keys.map((key) => {
      const group = groups.find(({ expression }) => keyOf(expression) === keyOf(key));
      if (!group) groups.push(passThrough(key));
      return group?.column ?? key;
    });
    const conditions = input.conditions.map((condition) => substitute(condition, byPosition(input.keys, keys)));
    return { plan: { ...node, groups }, conditions };
  }

  /** Without groups an aggregate gives a row even for an outer row that matches nothing, so all those are needed. */
  private totals(plan: Aggregate): Unnested {
    const columns = this.domain.readInside(plan);
    const { plan: values, copies } = this.domain.distinct(columns);
    return {
      plan: this.joinTotals(values, plan, (condition) => substitute(condition, byPosition(columns, copies))),
      conditions: this.domain.agreeing(columns, copies),
    };
  }

  private window(plan: Window): Unnested {
    const input = this.partitionedInput(plan);
    const node = over(input, plan);
    return { plan: { ...node, partitionBy: [...input.keys, ...node.partitionBy] }, conditions: input.conditions };
  }

  /** A limit for each outer row is a bound on the row's number among them. */
  private limit(plan: Limit): Unnested {
    const ordered = exposeOrder(plan.input);
    const { plan: input, conditions, keys } = this.binder.partition(this.unnest(ordered.plan), []);
    if (keys.length === 0) return { plan: { ...plan, input }, conditions };

    const number = named(this.context.call('row_number') as AggregateCall, 'position');
    const functions = [{ ...number, frame: UP_TO_THIS_ROW }];
    const compare = (operator: string, bound: number): Expression =>
      this.context.call(operator, number.column, literal(Math.min(bound, LARGEST_INT), number.column.type));
    const bounds = [compare('<=', plan.offset + plan.limit), ...(plan.offset > 0 ? [compare('>', plan.offset)] : [])];
    return {
      plan: filter({ kind: 'window', input, partitionBy: keys, orderBy: ordered.keys, functions }, bounds),
      conditions,
    };
  }

  private union(plan: Union): Unnested {
    const columns = this.domain.readInside(plan);
    const inputs = plan.inputs.map((input) => {
      const absorbed = this.binder.absorb(this.unnest(input), columns);
      return select(absorbed.plan, [...outputOf(input), ...absorbed.copies]);
    });
    const copies = columns.map(renew);
    return {
      plan: { ...plan, inputs, columns: [...plan.columns, ...copies] },
      conditions: this.domain.agreeing(columns, copies),
    };
  }

  private join(plan: Join): Unnested {
    if (plan.type === 'full') return this.fullJoin(plan);
    if (plan.type !== 'inner' || plan.nearest) return this.leftJoin(plan);
    const [left, right] = [this.unnest(plan.left), this.unnest(plan.right)];
    const pairs = { ...plan, left: left.plan, right: right.plan, condition: and([]) };
    return this.filter({ plan: pairs, conditions: [...left.conditions, ...right.conditions] }, plan);
  }

  /** The right side's conditions decide what matches and cannot rise, so the left side binds what they read. */
  private leftJoin(plan: Join): Unnested {
    const pairs = [...(plan.nullAware ?? []), ...(plan.nearest ? [plan.nearest] : [])];
    const right = this.binder.bind(this.unnest(plan.right), this.domain.readBy(pairs.map((pair) => pair.right)));
    const onRight = <T extends { right: Expression }>(pair: T): T => ({
      ...pair,
      right: substitute(pair.right, right.bindings),
    });
    const node: Join = {
      ...plan,
      right: right.plan,
      condition: and([...right.conditions, plan.condition]),
      nullAware: plan.nullAware?.map(onRight),
      nearest: plan.nearest && onRight(plan.nearest),
    };
    const left = this.binder.bind(this.unnest(plan.left), this.domain.readBy(expressionsOf(node)));
    return { plan: withBindings({ ...node, left: left.plan }, left), conditions: left.conditions };
  }

  private fullJoin(plan: Join): Unnested {
    const columns = this.domain.readInside(plan);
    const [left, right] = [plan.left, plan.right].map((side) => this.binder.absorb(this.unnest(side), columns));
    const matching = substitute(plan.condition, byPosition(columns, left.copies));
    const condition = and([...this.domain.agreeing(left.copies, right.copies), matching]);
    const items = columns.map(({ name }, i) =>
      named(this.context.call('coalesce', left.copies[i], right.copies[i]), name),
    );
    const copies = items.map(({ column }) => column);
    return {
      plan: extend({ ...plan, left: left.plan, right: right.plan, condition }, items),
      conditions: this.domain.agreeing(columns, copies),
    };
  }
}

/** The node on its new input. */
function over<Node extends UnaryPlan>(input: Bound, node: Node): Node {
  return withBindings({ ...node, input: input.plan }, input);
}

function withBindings<Node extends Plan>(node: Node, { bindings }: Bound): Node {
  return mapExpressions(node, (expression) => substitute(expression, bindings)) as Node;
}

/** The columns that the conditions read, which must stay visible until those are applied. */
function comparedColumns({ plan, conditions }: Unnested): Column[] {
  const read = columnsReadBy(conditions);
  return outputOf(plan).filter(({ id }) => read.delete(id));
}
