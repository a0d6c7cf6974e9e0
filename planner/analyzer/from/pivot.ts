/** Lowers PIVOT to one Aggregate, which has a filtered copy of each aggregate for each value. */
import { canCast } from '../../coercion/cast-rules.js';
import { castModeOf, castTo } from '../../coercion/cast.js';
import { isOrderable, typeName } from '../../coercion/type-classes.js';
import { atSpan, TsqlError } from '../../errors.js';
import { named } from '../../logical/build.js';
import { type AggregateCall, and, type Expression, literal } from '../../logical/expression.js';
import { columnsOf, passThrough, type Plan } from '../../logical/plan.js';
import type * as syntax from '../../sql/syntax.js';
import { BIGINT, INT, isNumeric, STRING } from '../../types.js';
import type { Analysis, QueryContext } from '../analysis.js';
import { freeColumns, replaceColumns } from '../correlation.js';
import { bindExpression } from '../expression/bind.js';
import { ColumnNamer } from '../expression/column-names.js';
import { constantValue } from '../expression/constants.js';
import { makeStruct, type NamedExpression } from '../expression/nested.js';
import type { Site } from '../expression/site.js';
import { project, type Relation } from '../relation.js';
import { type NamedColumn, Scope } from '../scope.js';
import { Aggregates } from '../select/aggregates.js';

/** These give NULL over no rows by themselves. */
const NULL_WHEN_EMPTY = ['sum', 'avg', 'min', 'max'];

interface PivotTerms extends Pick<syntax.Pivot, 'aggregates' | 'values'> {
  readonly key: Expression;
  /** What to group by. By default, every column that the pivot does not read. */
  readonly kept?: readonly NamedColumn[];
}

export function bindPivot(node: syntax.Pivot, input: Relation, context: QueryContext): Relation {
  const key = bindKey(node.columns, { context, clause: 'PIVOT', scope: input.scope });
  return pivotOver(input, { ...node, key }, context);
}

export function pivotOver({ plan: input, scope }: Relation, node: PivotTerms, context: QueryContext): Relation {
  const { analysis } = context;
  const site: Site = { context, clause: 'PIVOT', scope };
  const { key } = node;
  const written = new Aggregates(analysis.equivalence);
  const measures = node.aggregates.map((item) => bindMeasure(item, { ...site, aggregates: written }));
  const used = new Set([key, ...written.items.map((item) => item.expression)].flatMap(freeColumns).map(({ id }) => id));
  const kept = node.kept ?? scope.visible.filter(({ column }) => !used.has(column.id));

  const nullsEmptyCells = needsNullForEmptyCells(measures, written);
  const filtered = new Aggregates(analysis.equivalence);
  const cells = node.values.flatMap((item) => {
    const value = atSpan(item.span, () => bindValue(item, key, site));
    const where = (call: AggregateCall): Expression =>
      filtered.add({
        ...call,
        filter: and([analysis.call('<=>', key, value.expression), ...(call.filter ? [call.filter] : [])]),
      });
    const copies = new Map(written.items.map(({ column, expression }) => [column.id, where(expression)]));
    return measures.map(({ name, expression }) => {
      const cell = replaceColumns(expression, copies);
      const guarded = nullsEmptyCells ? nullIfEmpty(cell, where, analysis) : cell;
      return named(guarded, measures.length > 1 ? `${value.name}_${name}` : value.name);
    });
  });

  const groups = [...new Map(kept.map(({ column }) => [column.id, passThrough(column)])).values()];
  const aggregate: Plan = { kind: 'aggregate', input, groups, aggregates: filtered.items };
  return { plan: project(aggregate, [...groups, ...cells]), scope: new Scope(kept).concat(Scope.of(columnsOf(cells))) };
}

function bindKey(columns: readonly syntax.Reference[], site: Site): Expression {
  const fields = columns.map((node) => ({
    name: node.name[node.name.length - 1],
    expression: bindExpression(node, site),
  }));
  const key = fields.length === 1 ? fields[0].expression : makeStruct(fields, site.context.analysis);
  if (isOrderable(key.type)) return key;
  const message = `PIVOT cannot compare values of type ${typeName(key.type)}.`;
  throw new TsqlError('INCOMPARABLE_PIVOT_COLUMN', { message, span: columns[0].span });
}

function bindMeasure({ expression: node, alias, span }: syntax.SelectItem, site: Site): NamedExpression {
  const expression = bindExpression(node, site);
  if (freeColumns(expression).some(({ id }) => site.scope.has(id))) {
    const message = 'PIVOT can read a column only inside an aggregate function.';
    throw new TsqlError('AGGREGATE_EXPRESSION_REQUIRED_FOR_PIVOT', { message, span });
  }
  return { name: alias ?? new ColumnNamer(site.context.analysis).text(node), expression };
}

function bindValue({ expression: node, alias }: syntax.SelectItem, key: Expression, site: Site): NamedExpression {
  const { analysis } = site.context;
  const written = bindExpression(node, site);
  const text = constantValue(castTo(written, STRING, analysis.settings), analysis);
  if (text === undefined)
    throw new TsqlError('NON_LITERAL_PIVOT_VALUES', { message: 'The values of PIVOT must be constants.' });
  if (!canCast(written.type, key.type, castModeOf(analysis.settings))) {
    const message = `The value is ${typeName(written.type)}, but the pivot column is ${typeName(key.type)}.`;
    throw new TsqlError('PIVOT_VALUE_DATA_TYPE_MISMATCH', { message });
  }
  return { name: alias ?? String(text), expression: castTo(written, key.type, analysis.settings) };
}

/** Where all measures are numbers, Spark gives NULL for a value that has no rows, even for count. */
function needsNullForEmptyCells(measures: readonly NamedExpression[], aggregates: Aggregates): boolean {
  const isNullAnyway = ({ expression }: NamedExpression): boolean =>
    expression.kind === 'column' && NULL_WHEN_EMPTY.includes(aggregates.callOf(expression.id)?.name ?? '');
  const areNumbers = measures.every(({ expression: { type } }) => isNumeric(type) || type.kind === 'boolean');
  return areNumbers && !measures.every(isNullAnyway);
}

function nullIfEmpty(cell: Expression, where: (call: AggregateCall) => Expression, analysis: Analysis): Expression {
  const rows = where(analysis.call('count', literal(1, INT)) as AggregateCall);
  const when = analysis.call('>', rows, literal(0n, BIGINT));
  return { kind: 'case', branches: [{ when, then: cell }], otherwise: literal(null, cell.type), type: cell.type };
}
