/** Makes plan nodes, and leaves out those that would do nothing. */
import { and, columnFor, isTrue, newColumn, type Column, type ColumnId, type Expression } from './expression.js';
import { outputOf, passThrough, type Item, type Join, type JoinType, type Plan } from './plan.js';

export type UnaryPlan = Extract<Plan, { readonly input: Plan }>;

/** What a SELECT without FROM reads. */
export const ONE_ROW: Plan = { kind: 'values', columns: [], rows: [[]] };

export function filter(input: Plan, conditions: readonly Expression[]): Plan {
  const condition = and(conditions);
  return isTrue(condition) ? input : { kind: 'filter', input, condition };
}

export function project(input: Plan, items: readonly Item[]): Plan {
  return { kind: 'project', input, items };
}

/** The input's columns, and then `items`. */
export function extend(input: Plan, items: readonly Item[]): Plan {
  return items.length === 0 ? input : project(input, [...outputOf(input).map(passThrough), ...items]);
}

/** Exactly these columns of the input, in this order. */
export function select(input: Plan, columns: readonly Column[]): Plan {
  return sameColumns(outputOf(input), columns) ? input : project(input, columns.map(passThrough));
}

export function join(type: JoinType, left: Plan, right: Plan, conditions: readonly Expression[] = []): Join {
  return { kind: 'join', type, left, right, condition: and(conditions) };
}

export function noRows(columns: readonly Column[]): Plan {
  return { kind: 'values', columns, rows: [] };
}

/** Gives an expression a column of its own. */
export function named<E extends Expression>(expression: E, name?: string): Item<E> {
  const fallback = expression.kind === 'column' ? expression.name : 'key';
  return { column: columnFor(expression, name ?? fallback), expression };
}

export function renew({ name, type }: Column): Column {
  return newColumn(name, type);
}

export function sameColumns(a: readonly Column[], b: readonly Column[]): boolean {
  return a.length === b.length && a.every(({ id }, i) => id === b[i].id);
}

export function isPassThrough({ column, expression }: Item): boolean {
  return expression.kind === 'column' && expression.id === column.id;
}

/** For `substitute`: each item's column to its expression. */
export function definitionsOf(items: readonly Item[]): Map<ColumnId, Expression> {
  return new Map(items.map(({ column, expression }) => [column.id, expression]));
}

/** For `substitute`: each column to what stands at its position in `replacements`. */
export function byPosition<E extends Expression>(
  columns: readonly Column[],
  replacements: readonly E[],
): Map<ColumnId, E> {
  return new Map(columns.map(({ id }, i) => [id, replacements[i]]));
}
