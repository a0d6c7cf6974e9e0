/** What is certain of a plan, whatever the data. Guesses are in estimate.ts. */
import { conjuncts, type ColumnId, type Expression } from '../logical/expression.js';
import { outputOf, type Join, type JoinType, type Plan } from '../logical/plan.js';
import { operandsOf } from '../logical/walk-expression.js';
import { expressionsOf, inputsOf, somePlan } from '../logical/walk-plan.js';
import { isStable, keyPairOf, readsOf, type ColumnIds } from './expression-facts.js';
import { memoize } from './memoize.js';

export const idsOf: (plan: Plan) => ReadonlySet<ColumnId> = memoize((plan: Plan) => {
  if (plan.kind === 'filter') return idsOf(plan.input);
  const ids = new Set<ColumnId>();
  for (const { id } of outputOf(plan)) ids.add(id);
  return ids;
});

/** The columns that a plan reads from the queries around it. */
export const outerColumnsOf: (plan: Plan) => ReadonlySet<ColumnId> = memoize((plan: Plan) => {
  const inputs = inputsOf(plan);
  const reads = expressionsOf(plan).flatMap(readsWithSubqueries);
  const own = reads.filter((id) => !inputs.some((input) => idsOf(input).has(id)));
  const inherited = inputs.flatMap((input) => [...outerColumnsOf(input)]);
  const isLateral = plan.kind === 'join' && plan.lateral;
  return new Set([...own, ...(isLateral ? inherited.filter((id) => !idsOf(plan.left).has(id)) : inherited)]);
});

export function readsWithSubqueries(node: Expression): readonly ColumnId[] {
  const inside = (part: Expression): ColumnId[] => [
    ...(part.kind === 'subquery' ? outerColumnsOf(part.plan) : []),
    ...operandsOf(part).flatMap(inside),
  ];
  return [...readsOf(node), ...inside(node)];
}

/** Whether each left row is joined on its own, and is never padded with NULLs. */
export function followsLeft(type: JoinType): boolean {
  return type !== 'right' && type !== 'full' && type !== 'rightSemi' && type !== 'rightAnti';
}

export function hasVolatileCall(plan: Plan): boolean {
  return somePlan(plan, (node) => !expressionsOf(node).every(isStable));
}

export function isEmpty(plan: Plan): boolean {
  return plan.kind === 'values' && plan.rows.length === 0;
}

export function hasExactlyOneRow(plan: Plan): boolean {
  switch (plan.kind) {
    case 'values':
      return plan.rows.length === 1;
    case 'aggregate':
      return plan.groups.length === 0;
    case 'project':
    case 'window':
    case 'sort':
    case 'shared':
    case 'hint':
      return hasExactlyOneRow(plan.input);
    case 'join':
      if (plan.type === 'single' || plan.type === 'mark') return hasExactlyOneRow(plan.left);
      return plan.type === 'left' && hasExactlyOneRow(plan.left) && maxRowsOf(plan.right) <= 1;
    default:
      return false;
  }
}

export const maxRowsOf: (plan: Plan) => number = memoize((plan: Plan) => {
  switch (plan.kind) {
    case 'values':
      return plan.rows.length;
    case 'aggregate':
      return plan.groups.length === 0 ? 1 : maxRowsOf(plan.input);
    case 'limit':
      return Math.min(plan.limit, maxRowsOf(plan.input));
    case 'union':
      return plan.inputs.reduce((rows, input) => rows + maxRowsOf(input), 0);
    case 'join':
      return followsLeft(plan.type) && keepsLeftUnique(plan) ? maxRowsOf(plan.left) : Infinity;
    case 'project':
    case 'filter':
    case 'window':
    case 'sort':
    case 'shared':
    case 'hint':
      return maxRowsOf(plan.input);
    default:
      return Infinity;
  }
});

/** Whether no two rows agree in all of `ids`. NULLs count as equal. */
export function isUniqueOn(plan: Plan, ids: ColumnIds): boolean {
  if (maxRowsOf(plan) <= 1) return true;
  switch (plan.kind) {
    case 'range':
      return ids.has(plan.column.id);
    case 'aggregate':
      return plan.groups.every(({ column }) => ids.has(column.id));
    case 'project': {
      const kept = plan.items.filter(({ column }) => ids.has(column.id)).map(({ expression }) => expression);
      return isUniqueOn(plan.input, plainColumnIds(kept));
    }
    case 'join':
      return followsLeft(plan.type) && keepsLeftUnique(plan) && isUniqueOn(plan.left, ids);
    case 'filter':
    case 'window':
    case 'sort':
    case 'limit':
    case 'shared':
    case 'hint':
      return isUniqueOn(plan.input, ids);
    default:
      return false;
  }
}

function keepsLeftUnique(join: Join): boolean {
  return (join.type !== 'inner' && join.type !== 'left') || join.nearest !== undefined || matchesAtMostOnce(join);
}

/** Whether a left row can meet no more than one right row. */
export const matchesAtMostOnce = memoize(({ right, condition }: Join): boolean => {
  const keys = conjuncts(condition).flatMap((part) => keyPairOf(part, idsOf(right))?.right ?? []);
  return isUniqueOn(right, plainColumnIds(keys));
});

/** The ids of those expressions that are just a column. */
export function plainColumnIds(nodes: readonly Expression[]): Set<ColumnId> {
  return new Set(nodes.flatMap((node) => (node.kind === 'column' ? node.id : [])));
}
