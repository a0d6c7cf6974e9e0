/** Scalar, EXISTS and IN subqueries. A correlated one simply reads the column ids of the query around it. */
import { castTo } from '../../coercion/cast.js';
import { isOrderable, typeName } from '../../coercion/type-classes.js';
import { TsqlError } from '../../errors.js';
import type { Expression, Subquery } from '../../logical/expression.js';
import type * as syntax from '../../sql/syntax.js';
import { BOOLEAN, type DataType } from '../../types.js';
import { counted } from '../../wording.js';
import type { Analysis, Outer } from '../analysis.js';
import { outerColumns } from '../correlation.js';
import { bindQuery } from '../query/query.js';
import { meetingType } from '../query/set-operations.js';
import { castColumns, positional, type Relation } from '../relation.js';
import { bindExpression } from './bind.js';
import { bindArguments } from './calls.js';
import { notOrderable } from './predicates.js';
import type { Site } from './site.js';

export function bindSubquery(node: syntax.Subquery, site: Site): Subquery {
  const { plan, scope } = bindInner(node, site);
  const subquery = { kind: 'subquery', plan, operands: [], span: node.span } as const;
  if (node.kind === 'exists') return { ...subquery, form: 'exists', type: BOOLEAN };
  if (scope.visible.length === 1) return { ...subquery, form: 'scalar', type: scope.columns[0].type };
  throw new TsqlError('INVALID_SUBQUERY_EXPRESSION.SCALAR_SUBQUERY_RETURN_MORE_THAN_ONE_OUTPUT_COLUMN', {
    message: `A subquery that is used as a value must give one column, but this one gives ${scope.visible.length}.`,
  });
}

export function bindInQuery(node: syntax.InQuery, site: Site): Subquery {
  const { analysis } = site.context;
  const items = node.input.kind === 'row' && node.input.items.map((item) => item.expression);
  const values = items ? bindArguments(items, site) : [bindExpression(node.input, site)];
  const relation = bindInner(node, site);
  const { columns } = relation.scope;
  if (values.length !== columns.length) {
    throw new TsqlError('DATATYPE_MISMATCH.IN_SUBQUERY_LENGTH_MISMATCH', {
      message: `IN compares ${counted(values.length, 'value')} with a subquery of ${counted(columns.length, 'column')}.`,
    });
  }
  const types = values.map((value, i) => membershipType(value, columns[i], analysis));
  return {
    kind: 'subquery',
    form: 'in',
    plan: castColumns(relation, types, analysis.settings).plan,
    operands: values.map((value, i) => castTo(value, types[i], analysis.settings)),
    isStandard: node.isStandard,
    type: BOOLEAN,
    span: node.span,
  };
}

function membershipType(value: Expression, column: Expression, { settings }: Analysis): DataType {
  const type = meetingType(value, column, settings);
  if (type && !isOrderable(type)) throw notOrderable('IN', value);
  if (type) return type;
  throw new TsqlError('DATATYPE_MISMATCH.IN_SUBQUERY_DATA_TYPE_MISMATCH', {
    message: `IN cannot compare ${typeName(value.type)} with the subquery's ${typeName(column.type)}.`,
  });
}

function bindInner(node: syntax.Subquery | syntax.InQuery, site: Site): Relation {
  if (site.parameters) {
    throw new TsqlError('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.HIGHER_ORDER_FUNCTION', {
      message: 'A subquery cannot stand inside a lambda.',
      hint: 'Compute it as a column first.',
    });
  }
  const outer: Outer = { site, lateral: false, read: new Set() };
  const relation = positional(bindQuery(node.query, { ...site.context, outer }));
  const read = outer.read.size > 0 ? outerColumns(relation.plan) : [];
  site.context.analysis.labels.set(node, read.map((column) => column.name).join(', '));
  return relation;
}
