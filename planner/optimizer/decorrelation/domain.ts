import { isOrderable } from '../../coercion/type-classes.js';
import { quoteName, TsqlError } from '../../errors.js';
import type { BindContext } from '../../functions.js';
import { byPosition, named, project } from '../../logical/build.js';
import type { Column, ColumnId, Expression } from '../../logical/expression.js';
import { columnsOf, outputOf, passThrough, type Plan } from '../../logical/plan.js';
import { columnsReadBy } from '../../logical/walk-expression.js';
import { copyPlan } from '../copy-plan.js';
import { outerColumnsOf } from '../plan-facts.js';

/** The outer rows of a dependent join, as its right side sees them. */
export class Domain {
  private readonly columns: ReadonlyMap<ColumnId, Column>;

  constructor(
    private readonly outer: Plan,
    private readonly context: BindContext,
  ) {
    this.columns = byPosition(outputOf(outer), outputOf(outer));
  }

  has(id: ColumnId): boolean {
    return this.columns.has(id);
  }

  readBy(expressions: readonly Expression[]): Column[] {
    return this.among(columnsReadBy(expressions));
  }

  readInside(plan: Plan): Column[] {
    return this.among(outerColumnsOf(plan));
  }

  /** Every combination of values that the outer rows have in `columns`, once, under new ids. */
  distinct(columns: readonly Column[]): { plan: Plan; copies: Column[] } {
    const input = copyPlan(this.outer);
    const copied = byPosition(outputOf(this.outer), outputOf(input));
    const groups = columns.map((column) => named(this.comparable(copied.get(column.id) ?? column)));
    const items = groups.map(({ column }, i) =>
      columns[i].type.kind === 'map' ? named(this.context.call('map_from_entries', column)) : passThrough(column),
    );
    return { plan: project({ kind: 'aggregate', input, groups, aggregates: [] }, items), copies: columnsOf(items) };
  }

  /** The conditions that each column has the value of its copy, NULL included. */
  agreeing(columns: readonly Column[], copies: readonly Column[]): Expression[] {
    return columns.map((column, i) => this.context.call('<=>', this.comparable(column), this.comparable(copies[i])));
  }

  /** Maps cannot be compared, but the lists of their entries can. */
  private comparable(column: Column): Expression {
    const value = column.type.kind === 'map' ? this.context.call('map_entries', column) : column;
    if (!isOrderable(value.type)) throw cannotCorrelate(column);
    return value;
  }

  private among(ids: ReadonlySet<ColumnId>): Column[] {
    return [...ids].flatMap((id) => this.columns.get(id) ?? []);
  }
}

function cannotCorrelate({ name }: Column): TsqlError {
  return new TsqlError('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_REFERENCE_DATA_TYPE', {
    message: `This subquery cannot read the outer column ${quoteName(name)}, whose values cannot be compared.`,
    hint: 'Select the part that it needs in the outer query, and read that.',
  });
}
