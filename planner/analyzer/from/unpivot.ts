/** Lowers UNPIVOT to an Expand, which repeats each row for each group of columns. */
import { castTo } from '../../coercion/cast.js';
import { commonTypeKeepingStrings } from '../../coercion/common-type.js';
import { typeName } from '../../coercion/type-classes.js';
import { quoteName, TsqlError } from '../../errors.js';
import { filter } from '../../logical/build.js';
import { type Column, type Expression, literal, newColumn, or } from '../../logical/expression.js';
import type { Plan } from '../../logical/plan.js';
import type * as syntax from '../../sql/syntax.js';
import { STRING } from '../../types.js';
import { counted } from '../../wording.js';
import type { Analysis, QueryContext } from '../analysis.js';
import { bindExpression } from '../expression/bind.js';
import type { Relation } from '../relation.js';
import { Scope } from '../scope.js';

export function bindUnpivot(node: syntax.Unpivot, { plan: input, scope }: Relation, context: QueryContext): Relation {
  const { analysis } = context;
  const groups = node.groups.map(({ columns }) => {
    if (columns.length === node.valueColumns.length) {
      return columns.map((column) => bindExpression(column, { context, clause: 'FROM', scope }));
    }
    const message = `Each group of this UNPIVOT needs ${counted(node.valueColumns.length, 'column')}.`;
    throw new TsqlError('UNPIVOT_VALUE_SIZE_MISMATCH', { message, span: columns[0].span });
  });
  const used = new Set(groups.flat().map((source) => source.kind === 'column' && source.id));
  const kept = scope.visible.filter(({ column }) => !used.has(column.id));
  const copies = kept.map((named) => ({ ...named, column: newColumn(named.name, named.column.type) }));
  const label = newColumn(node.nameColumn, STRING);
  const values = node.valueColumns.map((name, i) =>
    valueColumn(
      name,
      groups.map((group) => group[i]),
      analysis,
    ),
  );

  const projections = node.groups.map(({ columns, alias }, position) => [
    ...kept.map(({ column }) => column),
    literal(alias ?? columns.map(({ name }) => name.at(-1)).join('_'), STRING),
    ...groups[position].map((source, i) => castTo(source, values[i].type, analysis.settings)),
  ]);
  const result = new Scope(copies).concat(Scope.of([label, ...values]));
  const expand: Plan = { kind: 'expand', input, columns: result.columns, projections };
  const hasValue = or(values.map((column) => analysis.call('isnotnull', column)));
  return { plan: node.includeNulls ? expand : filter(expand, [hasValue]), scope: result };
}

function valueColumn(name: string, sources: readonly Expression[], { settings }: Analysis): Column {
  const types = sources.map((source) => source.type);
  const type = commonTypeKeepingStrings(types, settings);
  if (type) return newColumn(name, type);
  throw new TsqlError('UNPIVOT_VALUE_DATA_TYPE_MISMATCH', {
    message: `The column ${quoteName(name)} would mix ${[...new Set(types.map(typeName))].join(', ')}.`,
    hint: 'Cast the columns to one type in a subquery.',
  });
}
