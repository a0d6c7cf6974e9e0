import { partitionFolder } from '../../exec/formats/files/partition-names.js';
import { TsqlError } from '../../planner/errors.js';
import type * as syntax from '../../planner/sql/syntax.js';
import { BOOLEAN } from '../../planner/types.js';
import { CATALOG_NAME, formatName, type Namespace, type SessionCatalog } from '../catalog/catalog.js';
import type { Execution, Rows } from '../execution.js';
import { StoredResult } from '../result/result.js';
import { fieldsOf, lookUp } from './look-up.js';
import { reply } from './reply.js';

export function show(command: syntax.Show, { session, environment }: Execution): Rows {
  const listing = (column: string, names: readonly string[]): Rows =>
    reply(
      [column],
      matching(names, command.pattern).map((name) => [name]),
    );
  if (command.objects === 'catalogs') return listing('catalog', [CATALOG_NAME]);
  if (command.objects === 'databases') return listing('namespace', [...session.catalog.databases.keys()]);
  if (command.objects !== 'functions') return showTables(command, session.catalog);
  return listing('function', command.origin === 'user' ? [...session.udfs.keys()] : environment.functions.names());
}

function showTables({ objects, database, pattern }: syntax.Show, catalog: SessionCatalog): Rows {
  const chosen =
    (database && catalog.findNamespace(database)) ?? catalog.database(database ?? [catalog.currentDatabase]);
  const rowsOf = (namespace: Namespace): (string | boolean)[][] =>
    matching(namespace.names(), pattern)
      .filter((name) => objects === 'tables' || namespace.isTemporary || namespace.get(name)?.kind === 'view')
      .map((name) => [namespace.name, name, namespace.isTemporary]);
  const fields = ['namespace', objects === 'tables' ? 'tableName' : 'viewName', { name: 'isTemporary', type: BOOLEAN }];
  return reply(fields, [chosen, catalog.temporary].flatMap(rowsOf));
}

export async function showColumns({ name }: syntax.ShowOfTable, execution: Execution): Promise<Rows> {
  const rows = (await fieldsOf(name, execution)).map((field) => [field.name]);
  return reply(['col_name'], rows);
}

export async function showPartitions({ name }: syntax.ShowOfTable, execution: Execution): Promise<Rows> {
  const { entry } = lookUp(name, execution.session.catalog);
  if (entry.kind === 'view' || entry.partitionBy.length === 0) {
    const message = `${formatName(name)} is not a partitioned table.`;
    throw new TsqlError('INVALID_PARTITION_OPERATION.PARTITION_SCHEMA_IS_EMPTY', { message });
  }
  const items = entry.partitionBy.map((column) => ({ expression: { kind: 'reference', name: [column] } }) as const);
  const query = { kind: 'select', distinct: true, items, from: { kind: 'table', name } } as const;
  const values = new StoredResult(await execution.collect(execution.rowsOf(query)), execution, []).toText();
  const folders = values.map((row) => partitionFolder(row.map((text, i) => ({ column: entry.partitionBy[i], text }))));
  return reply(
    ['partition'],
    folders.sort().map((folder) => [folder]),
  );
}

function matching(names: readonly string[], pattern = '*'): string[] {
  const choices = pattern.trim().toLowerCase().split('|');
  return names.filter((name) => choices.some((choice) => matches(name.toLowerCase(), choice))).sort();
}

/** `*` stands for any text. */
function matches(name: string, pattern: string): boolean {
  const [first, ...middle] = pattern.split('*');
  const last = middle.pop();
  if (last === undefined) return name === first;
  if (!name.startsWith(first)) return false;
  let at = first.length;
  for (const part of middle) {
    const found = name.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return at + last.length <= name.length && name.endsWith(last);
}
