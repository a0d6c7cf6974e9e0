/** Binds VALUES. Its rows are computed here, once. */
import { castTo } from '../../coercion/cast.js';
import { commonTypeKeepingStrings } from '../../coercion/common-type.js';
import { typeName } from '../../coercion/type-classes.js';
import { TsqlError } from '../../errors.js';
import { type Expression, newColumn } from '../../logical/expression.js';
import type * as syntax from '../../sql/syntax.js';
import type { DataType, Value } from '../../types.js';
import { counted } from '../../wording.js';
import type { Analysis, QueryContext } from '../analysis.js';
import { bindExpression } from '../expression/bind.js';
import { constantValue } from '../expression/constants.js';
import { siteWithoutColumns } from '../expression/site.js';
import type { Relation } from '../relation.js';
import { Scope } from '../scope.js';

/** @param names The aliases of the columns, where there are any. */
export function bindValues(node: syntax.Values, context: QueryContext, names?: readonly string[]): Relation {
  const { analysis } = context;
  const site = siteWithoutColumns(context, 'VALUES');
  const width = names?.length ?? node.rows[0].length;
  const cells = node.rows.map((row, i) => {
    if (row.length === width) return row.map((cell) => bindExpression(cell, site));
    throw new TsqlError('INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH', {
      message: `Row ${i + 1} has ${counted(row.length, 'value')}, but the table has ${counted(width, 'column')}.`,
      span: row[0]?.span,
    });
  });
  const columns = cells[0].map((_, i) => newColumn(names?.[i] ?? `col${i + 1}`, columnType(cells, i, analysis)));
  const rows = cells.map((row, r) =>
    row.map((cell, i): Value => {
      const value = constantValue(castTo(cell, columns[i].type, analysis.settings), analysis);
      if (value !== undefined) return value;
      throw new TsqlError('INVALID_INLINE_TABLE.CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE', {
        message: 'VALUES takes only constants.',
        hint: 'Use SELECT for other expressions.',
        span: node.rows[r][i].span,
      });
    }),
  );
  return { plan: { kind: 'values', columns, rows }, scope: Scope.of(columns) };
}

function columnType(rows: readonly Expression[][], column: number, { settings }: Analysis): DataType {
  const types = rows.map((row) => row[column].type);
  const type = commonTypeKeepingStrings(types, settings);
  if (type) return type;
  throw new TsqlError('INVALID_INLINE_TABLE.INCOMPATIBLE_TYPES_IN_INLINE_TABLE', {
    message: `Column ${column + 1} of VALUES mixes ${[...new Set(types.map(typeName))].join(', ')}.`,
    hint: 'Cast them to one type.',
  });
}
