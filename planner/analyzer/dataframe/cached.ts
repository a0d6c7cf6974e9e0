/** Swaps a DataFrame for a table of its rows, which later steps cannot tell from it. */
import { named, project, renew } from '../../logical/build.js';
import type { Column, ColumnId } from '../../logical/expression.js';
import { columnsOf } from '../../logical/plan.js';
import type { Analysis } from '../analysis.js';
import type { Analyzed } from '../analyze.js';
import type { Relation } from '../relation.js';
import { type NamedColumn, Scope } from '../scope.js';
import type { Cached, Shape } from './host.js';
import { renewTies } from './ties.js';

export interface Storable extends Analyzed {
  readonly shape: Shape;
}

export function storable({ plan, scope }: Relation, { statement }: Analysis): Storable {
  const items = distinctColumns(scope).map((column) => named(column));
  const ties = scope.all.map(({ column }) => statement.ties.of(column));
  return { plan: project(plan, items), columns: columnsOf(items), shape: { scope, ties } };
}

export function bindCached({ table, shape }: Cached, { statement }: Analysis): Relation {
  const renewed = new Map<ColumnId, Column>(distinctColumns(shape.scope).map((column) => [column.id, renew(column)]));
  const read = (entry: NamedColumn): NamedColumn => ({ ...entry, column: renewed.get(entry.column.id)! });
  const scope = new Scope(shape.scope.visible.map(read), shape.scope.hidden.map(read));
  const ties = renewTies(shape.ties);
  scope.all.forEach(({ column }, i) => statement.ties.set(column, ties[i]));
  const columns = [...renewed.values()];
  return { plan: { kind: 'scan', table, columns, fields: columns.map((_, i) => i) }, scope };
}

function distinctColumns(scope: Scope): Column[] {
  return [...new Map(scope.all.map(({ column }) => [column.id, column])).values()];
}
