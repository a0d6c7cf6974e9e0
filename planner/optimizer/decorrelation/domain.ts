import { quoteName, TsqlError } from '../../errors.js';
import type { Column, ColumnId, Expression } from '../../logical/expression.js';
import { columnsOf, outputOf, type Plan } from '../../logical/plan.js';
import { columnsReadBy } from '../../logical/walk-expression.js';
import { isOrderable } from '../../coercion/type-classes.js';
import { byPosition, named } from '../build.js';
import { copyPlan } from '../copy-plan.js';
import { outerColumnsOf } from '../plan-facts.js';

/** The outer rows of a dependent join, as its right side sees them. */
export class Domain {
  private readonly columns: ReadonlyMap<ColumnId, Column>;

  constructor(private readonly outer: Plan) {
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
    const unfit = columns.find(({ type }) => !isOrderable(type));
    if (unfit) throw cannotCorrelate(unfit);
    const input = copyPlan(this.outer);
    const copies = byPosition(outputOf(this.outer), outputOf(input));
    const groups = columns.map((column) => named(copies.get(column.id) ?? column));
    return { plan: { kind: 'aggregate', input, groups, aggregates: [] }, copies: columnsOf(groups) };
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
