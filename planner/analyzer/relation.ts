/** The result of analyzing a query or an item of FROM, and the small plans that are put on top of one. */
import { castTo } from '../coercion/cast.js';
import type { Mode } from '../coercion/common-type.js';
import { TsqlError } from '../errors.js';
import { named, ONE_ROW } from '../logical/build.js';
import { type Column, type ColumnId, newColumn } from '../logical/expression.js';
import { columnsOf, type Item, outputOf, passThrough, type Plan } from '../logical/plan.js';
import { containsType, type DataType } from '../types.js';
import { counted } from '../wording.js';
import { type NamedColumn, Scope } from './scope.js';
import { quotePath } from './suggest.js';

/** The plan outputs every column of the scope, but in any order, and perhaps others too. */
export interface Relation {
  readonly plan: Plan;
  readonly scope: Scope;
}

/** What a SELECT without FROM reads. */
export function oneRow(): Relation {
  return { plan: ONE_ROW, scope: new Scope([]) };
}

/** Leaves out a projection that would change nothing. */
export function project(input: Plan, items: readonly Item[]): Plan {
  const output = outputOf(input);
  const changesNothing =
    items.length === output.length &&
    items.every(({ column, expression }, i) => column === expression && column.id === output[i].id);
  return changesNothing ? input : { kind: 'project', input, items };
}

export function distinct(input: Plan): Plan {
  const columns = outputOf(input);
  requireComparable(columns);
  return { kind: 'aggregate', input, groups: columns.map(passThrough), aggregates: [] };
}

export function requireComparable(columns: readonly Column[]): void {
  const map = columns.find((column) => containsType(column.type, (type) => type.kind === 'map'));
  if (!map) return;
  throw new TsqlError('UNSUPPORTED_FEATURE.SET_OPERATION_ON_MAP_TYPE', {
    message: `DISTINCT, UNION, INTERSECT and EXCEPT cannot compare ${quotePath([map.name])}, which holds a map.`,
    hint: 'Compare its map_entries() instead.',
  });
}

/** For readers that go by position: the plan outputs the visible columns and no others, each with an id of its own. */
export function positional({ plan, scope }: Relation): Relation {
  const seen = new Set<ColumnId>();
  const visible = scope.visible.map((entry): NamedColumn => {
    const { name, column } = entry;
    if (seen.has(column.id)) return { ...entry, column: newColumn(name, column.type), isCopy: true };
    seen.add(column.id);
    return entry;
  });
  const items = visible.map(({ column }, i) => ({ column, expression: scope.visible[i].column }));
  return { plan: project(plan, items), scope: new Scope(visible) };
}

/** A positional relation whose columns have these types. */
export function castColumns(relation: Relation, types: readonly DataType[], mode: Mode): Relation {
  const { plan, scope } = positional(relation);
  const items = scope.visible.map(({ name, column }, i) => {
    const cast = castTo(column, types[i], mode);
    return cast === column ? passThrough(column) : named(cast, name);
  });
  return withColumns(project(plan, items), scope, columnsOf(items));
}

/** The names of `scope`, given to other columns by position. */
export function withColumns(plan: Plan, scope: Scope, columns: readonly Column[]): Relation {
  return { plan, scope: new Scope(scope.visible.map((entry, i) => ({ ...entry, column: columns[i] }))) };
}

/** Applies a list of column aliases, as in `t(a, b)`. */
export function renameColumns(relation: Relation, names: readonly string[] | undefined): Relation {
  if (!names) return relation;
  const { columns } = relation.scope;
  requireAliasCount(names, columns.length, 'ASSIGNMENT_ARITY_MISMATCH');
  const items = columns.map((column, i) => named(column, names[i]));
  return { plan: project(relation.plan, items), scope: Scope.of(columnsOf(items)) };
}

export function requireAliasCount(names: readonly string[], columns: number, code: string): void {
  if (names.length === columns) return;
  throw new TsqlError(code, {
    message: `The alias gives ${counted(names.length, 'name')} to ${counted(columns, 'column')}.`,
    hint: 'Give one name to each column.',
  });
}
