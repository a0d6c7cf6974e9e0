/** Binds a query of any kind, and the clauses that can end one. */
import { typeName } from '../../coercion/type-classes.js';
import { atSpan, TsqlError } from '../../errors.js';
import type * as syntax from '../../sql/syntax.js';
import type { QueryContext } from '../analysis.js';
import { bindDataFrame } from '../dataframe/dataframe.js';
import { bindExpression } from '../expression/bind.js';
import { constantValue } from '../expression/constants.js';
import type { Site } from '../expression/site.js';
import type { Relation } from '../relation.js';
import { bindSelect, orderRelation } from '../select/select.js';
import { withCommonTables } from './common-tables.js';
import { bindSetOperation } from './set-operations.js';
import { bindValues } from './values.js';

export function bindQuery(node: syntax.Query, context: QueryContext): Relation {
  return atSpan(node.span, () => context.analysis.nested(() => bindBody(node, context)));
}

function bindBody(node: syntax.Query, context: QueryContext): Relation {
  switch (node.kind) {
    case 'select':
      return bindSelect(node, context);
    case 'values':
      return bindValues(node, context);
    case 'setOperation':
      return bindSetOperation(node, context);
    case 'ordered':
      return bindOrdered(node, context);
    case 'dataFrame':
      return bindDataFrame(node, context);
    case 'with':
      return withCommonTables(node, context, (inner) => bindQuery(node.body, inner));
  }
}

function bindOrdered(node: syntax.Ordered, context: QueryContext): Relation {
  // Sorting all the rows for SORT BY also sorts each partition.
  const ordering = { sortBy: node.orderBy ?? node.sortBy ?? [], distributeBy: node.distributeBy ?? [] };
  const { input } = node;
  const { plan, scope } =
    input.kind === 'select'
      ? bindSelect(input, context, ordering)
      : orderRelation(bindQuery(input, context), context, ordering);
  const limit = node.limit ? bindRowCount(node.limit, 'LIMIT', { context, scope }) : Infinity;
  const offset = node.offset ? bindRowCount(node.offset, 'OFFSET', { context, scope }) : 0;
  return { plan: limit < Infinity || offset > 0 ? { kind: 'limit', input: plan, limit, offset } : plan, scope };
}

export function bindRowCount(
  node: syntax.Expression,
  keyword: string,
  around: Pick<Site, 'context' | 'scope'>,
): number {
  const count = bindExpression(node, { ...around, clause: 'a constant' });
  const value = constantValue(count, around.context.analysis);
  const invalid = (fault: string, need: string): TsqlError =>
    new TsqlError(`INVALID_LIMIT_LIKE_EXPRESSION.${fault}`, { message: `${keyword} ${need}.`, span: node.span });
  if (value === undefined) throw invalid('IS_UNFOLDABLE', 'must be a constant');
  // A parameter from the command line is a string.
  if (node.kind === 'parameter' && /^\d+$/.test(String(value)) && count.type.kind !== 'decimal') return Number(value);
  if (count.type.kind !== 'int') throw invalid('DATA_TYPE', `must be an INT, not ${typeName(count.type)}`);
  if (typeof value !== 'number') throw invalid('IS_NULL', 'cannot be NULL');
  if (value < 0) throw invalid('IS_NEGATIVE', `cannot be ${value}`);
  return value;
}
