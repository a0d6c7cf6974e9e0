/** Binds the names and paths of FROM to CTEs, views and scans. */
import { TsqlError } from '../../errors.js';
import { newColumn } from '../../logical/expression.js';
import type * as syntax from '../../sql/syntax.js';
import type { Table } from '../../table.js';
import type { QueryContext } from '../analysis.js';
import { commonTablesIn, findCommonTable } from '../query/common-tables.js';
import type { Relation } from '../relation.js';
import { Scope } from '../scope.js';
import { didYouMean, quotePath } from '../suggest.js';
import { withTextLengths } from '../text-lengths.js';
import { bindView } from './views.js';

export function bindTableName(node: syntax.TableName, context: QueryContext): Relation {
  const { name } = node;
  const { catalog } = context.analysis.environment;
  const commonTable = name.length === 1 && findCommonTable(name[0], context);
  const relation = commonTable ? commonTable.mention() : bindSource(node, context);
  if (!relation) throw tableNotFound(name, [...commonTablesIn(context).map((table) => table.name), ...catalog.names()]);
  return {
    plan: relation.plan,
    scope: relation.scope.qualifiedBy(commonTable ? name : (catalog.fullName?.(name) ?? name)),
  };
}

/** Without an alias, `data/flights.csv` qualifies its columns as `flights`. */
export function bindFile(node: syntax.File, context: QueryContext): Relation {
  const relation = bindSource(node, context);
  if (!relation) throw new TsqlError('PATH_NOT_FOUND', { message: `There is nothing at '${node.path}'.` });
  return { plan: relation.plan, scope: relation.scope.qualifiedBy([stemOf(node.path)]) };
}

export function stemOf(path: string): string {
  return (path.split(/[\\/]/).findLast(Boolean) ?? '').split('.')[0];
}

export function bindSource(node: syntax.Relation, { analysis }: QueryContext): Relation | undefined {
  const source = analysis.statement.sources.get(node);
  if (!source) return undefined;
  if ('failure' in source) throw source.failure;
  if ('view' in source) return bindView(source.view, analysis);
  const declared = node.kind === 'table' ? analysis.environment.catalog.declaredColumns?.(node.name) : undefined;
  return withTextLengths(scan(source.table), declared ?? [], analysis.binding);
}

function scan(table: Table): Relation {
  const columns = table.fields.map(({ name, type }) => newColumn(name, type));
  return { plan: { kind: 'scan', table, columns, fields: columns.map((_, i) => i) }, scope: Scope.of(columns) };
}

export function tableNotFound(name: syntax.Name, known: readonly string[]): TsqlError {
  const looksLikeFile = name.length > 1 && /^(csv|tsv|txt|jsonl?|parquet|arrow)$/i.test(name[name.length - 1]);
  const choices = known.map((choice) => [choice]);
  return new TsqlError('TABLE_OR_VIEW_NOT_FOUND', {
    message: `There is no table or view named ${quotePath(name)}.`,
    hint: looksLikeFile ? `To read a file, quote its path: '${name.join('.')}'.` : didYouMean(name.slice(-1), choices),
  });
}
