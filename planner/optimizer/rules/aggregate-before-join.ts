import { castTo } from '../../coercion/cast.js';
import type { BindContext } from '../../functions.js';
import { isPassThrough, named, project } from '../../logical/build.js';
import { conjuncts, literal, type AggregateCall, type Expression } from '../../logical/expression.js';
import { outputOf, passThrough, type Aggregate, type Item, type Join, type Plan } from '../../logical/plan.js';
import { columnsReadBy } from '../../logical/walk-expression.js';
import { expressionsOf, rewritePlan } from '../../logical/walk-plan.js';
import { isFloating, isInteger, isNested } from '../../types.js';
import { estimate } from '../estimate.js';
import { isHarmless, isNullWith, isStable, keyPairOf, readsOnly } from '../expression-facts.js';
import { idsOf } from '../plan-facts.js';
import type { Rule } from '../rule.js';

const FEWEST_ROWS = 100_000;
const LEAST_REDUCTION = 8;
/** Below this share of a side's rows, the join is the better filter and goes first. */
const LEAST_SHARE_JOINED = 0.7;

/**
 * Counts, sums and extremes of one side of a join can be taken per join key first, and combined after the join, which
 * then meets one row for each key: `customers LEFT JOIN orders … GROUP BY customer` counts the orders before joining.
 */
export const aggregateBeforeJoin: Rule = {
  name: 'aggregateBeforeJoin',
  rewrite: (plan, context) => rewritePlan(plan, (node) => (node.kind === 'aggregate' && split(node, context)) || node),
};

function split(plan: Aggregate, context: BindContext): Plan | undefined {
  const join = plan.input.kind === 'project' && plan.input.items.every(isPassThrough) ? plan.input.input : plan.input;
  if (join.kind !== 'join' || (join.type !== 'inner' && join.type !== 'left') || join.nearest) return undefined;
  if (plan.groups.length === 0 || plan.aggregates.length === 0) return undefined;
  if (![...expressionsOf(plan), join.condition].every(isStable)) return undefined;

  for (const side of ['left', 'right'] as const) {
    if (!plan.aggregates.every(({ expression }) => canRunOn(expression, join, side))) continue;
    const early = aggregateByKeys(plan, join, join[side]);
    if (early.groups.every(isExactKey) && pays(early, join))
      return combine(plan, { ...join, [side]: early }, early, context);
  }
  return undefined;
}

function canRunOn(call: AggregateCall, join: Join, side: 'left' | 'right'): boolean {
  const ids = idsOf(join[side]);
  if (call.distinct || call.filter || !call.args.every((arg) => isHarmless(arg) && readsOnly(arg, ids))) return false;
  // Padded rows are not there yet, so they must add nothing.
  if (join.type === 'left' && side === 'right' && !call.args.some((arg) => isNullWith(arg, ids))) return false;
  return call.name === 'sum' ? cannotOverflow(call) : ['count', 'min', 'max'].includes(call.name);
}

/** An early sum also covers rows that the join drops, and those must not make the query fail. */
function cannotOverflow({ args: [value] }: AggregateCall): boolean {
  const { type } = value.kind === 'cast' && isInteger(value.type) && isInteger(value.input.type) ? value.input : value;
  return type.kind === 'decimal'
    ? type.precision <= 28
    : isFloating(type) || (isInteger(type) && type.kind !== 'bigint');
}

function aggregateByKeys(plan: Aggregate, join: Join, input: Plan): Aggregate {
  const read = columnsReadBy([join.condition, ...plan.groups.map(({ expression }) => expression)]);
  const keys = outputOf(input).filter(({ id }) => read.has(id));
  const aggregates = plan.aggregates.map(({ column, expression }) => named(expression, column.name));
  return { kind: 'aggregate', input, groups: keys.map(passThrough), aggregates };
}

/** Grouping merges 0.0 with -0.0, and cannot compare maps at all. */
function isExactKey({ column }: Item): boolean {
  return !isFloating(column.type) && !isNested(column.type);
}

function pays(early: Aggregate, join: Join): boolean {
  const { rows } = estimate(early.input);
  if (rows < FEWEST_ROWS) return false;
  if (!conjuncts(join.condition).some((part) => keyPairOf(part, idsOf(early.input)))) return false;
  return estimate(early).rows * LEAST_REDUCTION <= rows && estimate(join).rows >= rows * LEAST_SHARE_JOINED;
}

function combine(plan: Aggregate, input: Join, early: Aggregate, context: BindContext): Plan {
  const aggregates = early.aggregates.map(({ column, expression: { name } }) =>
    named(context.call(name === 'count' ? 'sum' : name, column) as AggregateCall, column.name),
  );
  const finish = ({ column, expression }: Item<AggregateCall>, i: number): Item => {
    const total: Expression = castTo(aggregates[i].column, column.type, context.settings);
    const isCount = expression.name === 'count';
    return { column, expression: isCount ? context.call('coalesce', total, literal(0n, column.type)) : total };
  };
  const groups = plan.groups.map(({ column }) => passThrough(column));
  return project({ ...plan, input, aggregates }, [...groups, ...plan.aggregates.map(finish)]);
}
