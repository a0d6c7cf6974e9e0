/** The steps that choose or order rows, and keep the columns. */
import { TsqlError } from '../../errors.js';
import { filter, named, project, select } from '../../logical/build.js';
import { type AggregateCall, type Column, literal } from '../../logical/expression.js';
import { outputOf, passThrough, type Plan } from '../../logical/plan.js';
import type * as syntax from '../../sql/syntax.js';
import { INT } from '../../types.js';
import type { Analysis, QueryContext } from '../analysis.js';
import { sortKey } from '../expression/aggregate-calls.js';
import { bindCondition, bindExpression } from '../expression/bind.js';
import { RUNNING_ROWS } from '../expression/frames.js';
import { distinct, type Relation, requireComparable } from '../relation.js';
import { type NamedColumn, Scope } from '../scope.js';
import { ordinalOf } from '../select/positions.js';
import type { Stepped } from './dataframe.js';

export function filterRows(input: Stepped, condition: syntax.Expression, context: QueryContext): Stepped {
  return reachingBack(input, ({ plan, scope }) =>
    filter(plan, [bindCondition(condition, { context, clause: 'WHERE', scope })]),
  );
}

/** As in SQL, a whole number is the position of a column. */
export function sortRows(input: Stepped, items: readonly syntax.SortItem[], context: QueryContext): Stepped {
  return reachingBack(input, ({ plan, scope }) => {
    const site = { context, clause: 'ORDER BY', scope } as const;
    const keys = items.map((item) => {
      const atPosition = input.scope.visible[(ordinalOf(item.expression) ?? 0) - 1];
      return sortKey(atPosition?.column ?? bindExpression(item.expression, site), item);
    });
    return keys.length > 0 ? { kind: 'sort', input: plan, keys } : plan;
  });
}

/** With names, one whole row is kept for each of their values. After a sort, it is the first. */
export function dropDuplicates(input: Relation, names: readonly string[] | undefined, analysis: Analysis): Relation {
  const { plan, scope } = input;
  if (!names) return { plan: distinct(select(plan, unique(scope.visible))), scope: new Scope(scope.visible) };
  const partitionBy = unique(names.flatMap((name) => allNamed(scope, name)));
  requireComparable(partitionBy);
  const rank = { ...named(analysis.call('row_number') as AggregateCall, 'rank'), frame: RUNNING_ROWS };
  const orderBy = plan.kind === 'sort' ? plan.keys : [];
  const ranked: Plan = { kind: 'window', input: plan, partitionBy, orderBy, functions: [rank] };
  const firsts = filter(ranked, [analysis.call('=', rank.column, literal(1, INT))]);
  return { plan: orderBy.length > 0 ? { kind: 'sort', input: firsts, keys: orderBy } : firsts, scope };
}

export function allNamed(scope: Scope, name: string): readonly NamedColumn[] {
  if (scope.named(name).length === 0) throw scope.unresolved([name]);
  return scope.named(name);
}

function unique(entries: readonly NamedColumn[]): Column[] {
  return [...new Map(entries.map(({ column }) => [column.id, column])).values()];
}

/** Earlier columns are a last resort, since carrying them along keeps projections from being merged. */
function reachingBack(input: Stepped, build: (relation: Relation) => Plan): Stepped {
  try {
    return { ...input, plan: build(input) };
  } catch (error) {
    if (!(error instanceof TsqlError) || !input.earlier) throw error;
    return { ...input, plan: build(withEarlierColumns(input)) };
  }
}

/** Brings back the columns that projections have left out. Those whose name has been taken are hidden. */
function withEarlierColumns({ plan, scope, earlier = [] }: Stepped): Relation {
  const wide = widen(plan, earlier.length);
  const available = new Set(outputOf(wide).map(({ id }) => id));
  const widened = earlier.reduce((later, { visible }) => {
    const entries = visible.filter(({ column }) => available.has(column.id));
    const isFree = ({ name }: NamedColumn): boolean => later.named(name).length === 0;
    const hidden = entries.filter((entry) => !isFree(entry) && !later.has(entry.column.id));
    return new Scope([...later.visible, ...entries.filter(isFree)], [...later.hidden, ...hidden]);
  }, scope);
  return { plan: wide, scope: widened };
}

/** Makes the top few projections pass on all that they are given. */
function widen(plan: Plan, depth: number): Plan {
  if (plan.kind !== 'project' || depth === 0) return plan;
  const input = widen(plan.input, depth - 1);
  const own = new Set(plan.items.map(({ column }) => column.id));
  const others = outputOf(input).filter(({ id }) => !own.has(id));
  return project(input, [...plan.items, ...others.map(passThrough)]);
}
