/** The type in which two sides of a join are compared. It decides which values are equal, and how they are ordered. */
import { comparisonType } from '../../../planner/coercion/common-type.js';
import { newColumn } from '../../../planner/logical/expression.js';
import type * as syntax from '../../../planner/sql/syntax.js';
import type { DataType } from '../../../planner/types.js';
import { columnsOf, type Context } from './context.js';
import { itemsOf, select } from './tree.js';

/** Where there is none it is the first operand's type, and Spark will refuse the comparison itself. */
export async function comparedType(
  operands: readonly syntax.Expression[],
  from: syntax.Relation,
  context: Context,
): Promise<DataType> {
  const fields = await columnsOf(select(itemsOf(operands), from), context);
  const [a, b] = fields.map(({ name, type }) => newColumn(name, type));
  return comparisonType(a, b, context.host.environment.settings) ?? a.type;
}
