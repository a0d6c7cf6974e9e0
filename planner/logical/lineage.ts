/** Traces the columns of an analyzed plan back to the columns of its tables. */
import type { Table } from '../table.js';
import type { Column, ColumnId, Expression } from './expression.js';
import { outputOf, type Item, type Join, type Plan, type Recursion, type Window } from './plan.js';
import { operandsOf } from './walk-expression.js';
import { expressionsOf } from './walk-plan.js';

/** A result is computed from a `value`. The other roles only choose, pair, group or order the rows. */
export type Role = 'value' | 'filter' | 'join' | 'group' | 'order';

export interface Origin {
  readonly table: Table;
  readonly column: string;
  readonly role: Role;
}

/** A table's column appears once for each of its roles. */
export interface Trace {
  /** For each column, what decides its values. */
  readonly columns: readonly Origins[];
  /** What decides which rows there are, and so bears on every column. */
  readonly rows: Origins;
  /** All that are read, even if only for their number of rows. */
  readonly tables: readonly Table[];
}

/** `columns` are among those that `plan` outputs. */
export function traceColumns(plan: Plan, columns: readonly Column[]): Trace {
  const tracer = new Tracer();
  const rows = tracer.ofRows(plan);
  return { columns: columns.map((column) => tracer.ofValue(column)), rows, tables: [...tracer.tables] };
}

type Origins = readonly Origin[];

/** Equal origins are one object. */
function merge(lists: readonly Origins[]): Origin[] {
  return [...new Set(lists.flat())];
}

class Tracer {
  readonly tables = new Set<Table>();
  /** One map serves the whole plan, so that a correlated subquery finds the columns of the query around it. */
  private readonly columns = new Map<ColumnId, Origins>();
  private readonly recursions = new Map<number, Recursion>();
  private readonly known = new Map<Table, Map<string, Origin>>();

  /** What decides the rows of `plan`. On the way it notes the origins of every column that the plan makes. */
  ofRows(plan: Plan): Origins {
    switch (plan.kind) {
      case 'scan': {
        const { table } = plan;
        this.tables.add(table);
        const fields = [...table.fields, ...(table.hiddenFields ?? [])];
        this.define(plan.columns, (i) => [this.origin({ table, column: fields[plan.fields[i]].name, role: 'value' })]);
        return [];
      }
      case 'values':
      case 'range':
        return [];
      case 'join':
        return this.ofJoin(plan);
      case 'union': {
        const rows = merge(plan.inputs.map((input) => this.ofRows(input)));
        this.defineByPosition(plan.columns, plan.inputs.map(outputOf));
        return rows;
      }
      case 'recursion':
        return this.ofRecursion(plan);
      case 'recursionInput':
        this.defineByPosition(plan.columns, [this.recursions.get(plan.key)?.columns ?? []]);
        return [];
      default:
        return merge([this.ofRows(plan.input), this.ofStep(plan)]);
    }
  }

  ofValue(node: Expression): Origins {
    if (node.kind === 'column') return this.columns.get(node.id) ?? [];
    if (node.kind === 'aggregate' && node.filter)
      return merge([this.ofValue({ ...node, filter: undefined }), this.inRole('filter', [node.filter])]);
    if (node.kind !== 'subquery') return this.ofValues(operandsOf(node));
    const rows = this.ofRows(node.plan);
    return merge([rows, this.ofValues(node.form === 'exists' ? [] : [...node.operands, ...outputOf(node.plan)])]);
  }

  /** What a node with one input adds to the origins of the rows. */
  private ofStep(plan: Extract<Plan, { input: Plan }>): Origins {
    switch (plan.kind) {
      case 'project':
        this.defineItems(plan.items);
        return [];
      case 'filter':
        return this.inRole('filter', [plan.condition]);
      case 'aggregate':
        this.defineItems([...plan.groups, ...plan.aggregates]);
        return this.inRole('group', expressionsIn(plan.groups));
      case 'expand':
        this.defineByPosition(plan.columns, plan.projections);
        return [];
      case 'window':
        this.defineWindow(plan);
        return [];
      case 'generate':
        this.define(plan.columns, () => this.ofValue(plan.source));
        return this.inRole('join', [plan.source]);
      case 'sort':
        return this.inRole('order', expressionsIn(plan.keys));
      default:
        return [];
    }
  }

  private ofJoin(join: Join): Origins {
    const sides = [this.ofRows(join.left), this.ofRows(join.right)];
    const conditions = expressionsOf(join);
    if (join.mark) this.define([join.mark], () => this.ofValues(conditions));
    return merge([...sides, this.inRole('join', conditions)]);
  }

  /** A round may move a value to another column, so rounds are traced until one brings nothing new. */
  private ofRecursion(plan: Recursion): Origins {
    const { columns, anchor, step } = plan;
    const count = (): number => columns.reduce((total, column) => total + this.ofValue(column).length, 0);
    const ofAnchor = this.ofRows(anchor);
    this.recursions.set(plan.key, plan);
    this.defineByPosition(columns, [outputOf(anchor)]);
    for (;;) {
      const before = count();
      const ofStep = this.ofRows(step);
      this.defineByPosition(columns, [columns, outputOf(step)]);
      if (count() === before) return merge([ofAnchor, ofStep]);
    }
  }

  /** A window's keys change no row. They change the function's value, which for a rank comes from nothing else. */
  private defineWindow({ functions, partitionBy, orderBy }: Window): void {
    const keys = [...partitionBy, ...expressionsIn(orderBy)];
    for (const { column, expression } of functions) this.columns.set(column.id, this.ofValues([expression, ...keys]));
  }

  private defineItems(items: readonly Item[]): void {
    for (const { column, expression } of items) this.columns.set(column.id, this.ofValue(expression));
  }

  private defineByPosition(columns: readonly Column[], rows: readonly (readonly Expression[])[]): void {
    this.define(columns, (i) => this.ofValues(rows.map((row) => row[i])));
  }

  private define(columns: readonly Column[], originsAt: (position: number) => Origins): void {
    columns.forEach(({ id }, i) => this.columns.set(id, originsAt(i)));
  }

  private ofValues(nodes: readonly Expression[]): Origins {
    return merge(nodes.map((node) => this.ofValue(node)));
  }

  private inRole(role: Role, nodes: readonly Expression[]): Origins {
    return this.ofValues(nodes).map((origin) => (origin.role === 'value' ? this.origin({ ...origin, role }) : origin));
  }

  private origin(wanted: Origin): Origin {
    const ofTable = this.known.get(wanted.table) ?? new Map<string, Origin>();
    const key = `${wanted.role} ${wanted.column}`;
    const origin = ofTable.get(key) ?? wanted;
    this.known.set(wanted.table, ofTable.set(key, origin));
    return origin;
  }
}

function expressionsIn(holders: readonly { readonly expression: Expression }[]): Expression[] {
  return holders.map((holder) => holder.expression);
}
