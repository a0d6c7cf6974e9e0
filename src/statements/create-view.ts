import { lowerCaseKeys } from '../../exec/formats/files/options.js';
import { FileTable } from '../../exec/formats/files/table.js';
import { TsqlError } from '../../planner/errors.js';
import type * as syntax from '../../planner/sql/syntax.js';
import { formatName, type SessionCatalog, type Slot } from '../catalog/catalog.js';
import { isRegistered, type FilesEntry } from '../catalog/entry.js';
import type { Execution } from '../execution.js';
import { checkDistinctNames, nameTaken } from './look-up.js';

type Heading = Pick<syntax.CreateView, 'name' | 'scope' | 'whenExists'>;

export async function createView(command: syntax.CreateView, execution: Execution): Promise<void> {
  const { catalog } = execution.session;
  const { query, columns, comment } = command;
  const slot = freeSlot(command, catalog);
  if (!slot) return;
  const analyzed = await execution.retrying(execution.rowsOf(query));
  if (columns) checkArity(command.name, columns.length, analyzed.columns.length);
  checkDistinctNames(columns ?? analyzed.columns);
  checkReferences(command.name, slot, execution);

  const { settings, parameters } = execution.environment;
  const scope = { database: catalog.currentDatabase, isTemporary: slot.namespace.isTemporary };
  // A field of JSON may first appear past the sample, and `*` must not lose it.
  const mayGrow = execution.tables.hasSampled((table) => table.format === 'json');
  const columnNames = mayGrow ? undefined : analyzed.columns.map(({ name }) => name);
  slot.namespace.set(slot.name, { kind: 'view', query, columnNames, columns, comment, settings, parameters, ...scope });
}

export async function createViewUsing(command: syntax.CreateViewUsing, execution: Execution): Promise<void> {
  const slot = freeSlot(command, execution.session.catalog);
  if (!slot) return;
  const { columns, format } = command;
  checkDistinctNames(columns ?? []);
  const options = lowerCaseKeys(command.options);
  const path = options.get('path');
  const schema = columns?.map(({ name, type }) => ({ name, type }));
  const source = { paths: path === undefined ? [] : [path], format, options, schema, defaults: 'spark' } as const;
  const entry: FilesEntry = { kind: 'files', source, columns, partitionBy: [] };
  const table = await execution.tables.openEntry(slot.name, entry);
  slot.namespace.set(slot.name, table instanceof FileTable ? { ...entry, partitionBy: table.partitionBy } : entry);
}

/** Gives undefined when there is nothing to do. */
function freeSlot({ name, scope, whenExists }: Heading, catalog: SessionCatalog): Slot | undefined {
  const slot = scope === 'permanent' ? catalog.slot(name) : temporarySlot({ name, scope }, catalog);
  const existing = slot.namespace.get(slot.name);
  if (!existing) return slot;
  if (whenExists === 'ignore') return undefined;
  if (whenExists === 'fail' && scope === 'permanent') throw nameTaken(name);
  if (whenExists === 'fail') {
    throw new TsqlError('TEMP_TABLE_OR_VIEW_ALREADY_EXISTS', {
      message: `A temporary view named ${formatName(name)} already exists.`,
      hint: 'Write CREATE OR REPLACE.',
    });
  }
  if (scope !== 'permanent' || existing.kind === 'view') return slot;
  const message = `${formatName(name)} is a table, which a view cannot replace.`;
  throw new TsqlError('EXPECT_VIEW_NOT_TABLE.NO_ALTERNATIVE', { message });
}

function temporarySlot({ name, scope }: Pick<Heading, 'name' | 'scope'>, catalog: SessionCatalog): Slot {
  if (name.length > 1) {
    const message = `A temporary view belongs to no database, so it cannot be named ${formatName(name)}.`;
    throw new TsqlError('TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS', { message });
  }
  return { namespace: scope === 'global' ? catalog.globalTemporary : catalog.temporary, name: name[0] };
}

function checkArity(view: syntax.Name, named: number, given: number): void {
  if (named === given) return;
  const reason = given < named ? 'NOT_ENOUGH_DATA_COLUMNS' : 'TOO_MANY_DATA_COLUMNS';
  throw new TsqlError(`CREATE_VIEW_COLUMN_ARITY_MISMATCH.${reason}`, {
    message: `The view ${formatName(view)} names ${named} columns, but its query gives ${given}.`,
  });
}

function checkReferences(view: syntax.Name, slot: Slot, { tables }: Execution): void {
  for (const { namespace, name, entry } of tables.used) {
    if (entry === slot.namespace.get(slot.name)) {
      const message = `The view ${formatName(view)} would read itself.`;
      throw new TsqlError('RECURSIVE_VIEW', { message, hint: 'Give the new view another name.' });
    }
    if (slot.namespace.isTemporary || !namespace.isTemporary || isRegistered(entry)) continue;
    throw new TsqlError('INVALID_TEMP_OBJ_REFERENCE', {
      message: `The permanent view ${formatName(view)} cannot read the temporary view ${formatName([name])}.`,
      hint: 'Write CREATE TEMP VIEW.',
    });
  }
}
