import type * as syntax from '../../planner/sql/syntax.js';
import { BOOLEAN } from '../../planner/types.js';
import type { Namespace, SessionCatalog } from '../catalog/catalog.js';
import type { Execution, Rows } from '../execution.js';
import { fieldsOf } from './look-up.js';
import { reply } from './reply.js';

export function show(command: syntax.Show, { session, environment }: Execution): Rows {
  const listing = (column: string, names: readonly string[]): Rows =>
    reply(
      [column],
      matching(names, command.pattern).map((name) => [name]),
    );
  if (command.objects === 'databases') return listing('namespace', [...session.catalog.databases.keys()]);
  if (command.objects !== 'functions') return showTables(command, session.catalog);
  return listing('function', command.origin === 'user' ? [] : environment.functions.names());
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

export async function showColumns({ name }: syntax.ShowColumns, execution: Execution): Promise<Rows> {
  const rows = (await fieldsOf(name, execution)).map((field) => [field.name]);
  return reply(['col_name'], rows);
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
  let at = name.startsWith(first) ? first.length : Infinity;
  for (const part of middle)
    at = name.includes(part, at) && at <= name.length ? name.indexOf(part, at) + part.length : Infinity;
  return at + last.length <= name.length && name.endsWith(last);
}
