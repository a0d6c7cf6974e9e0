/** Carries out every statement that is not a query. */
import { atSpan, TsqlError } from '../../planner/errors.js';
import type * as syntax from '../../planner/sql/syntax.js';
import type { Execution, Rows } from '../execution.js';
import { cacheTable, clearCache, refresh, uncache } from './cache.js';
import { createView, createViewUsing } from './create-view.js';
import { createTable } from './create-table.js';
import { createDatabase, describeDatabase, dropDatabase, showCurrentDatabase, use } from './databases.js';
import { describeFunction, describeQuery, describeTable } from './describe.js';
import { drop } from './drop.js';
import { explain } from './explain.js';
import { insert, insertDirectory, truncate } from './insert.js';
import { lookUp } from './look-up.js';
import { done } from './reply.js';
import { set } from './set.js';
import { show, showColumns, showPartitions } from './show.js';

type Command = Exclude<syntax.Statement, syntax.QueryStatement>;

export async function performCommand(command: Command, execution: Execution): Promise<Rows> {
  try {
    return (await dispatch(command, execution)) ?? done();
  } catch (error) {
    // A fault that has no place of its own is put down to the statement, unless the caller asked for it.
    if (error instanceof TsqlError && error.code === 'CANCELLED') throw error;
    return atSpan(command.span, () => {
      throw error;
    });
  }
}

function dispatch(command: Command, execution: Execution): Rows | void | Promise<Rows | void> {
  const { session } = execution;
  const { catalog, configuration } = session;
  switch (command.kind) {
    case 'set':
      return set(command, configuration);
    case 'reset':
      return configuration.reset(command.key);
    case 'createView':
      return createView(command, execution);
    case 'createViewUsing':
      return createViewUsing(command, execution);
    case 'createTable':
      return createTable(command, execution);
    case 'createDatabase':
      return createDatabase(command, catalog);
    case 'use':
      return use(command, catalog);
    case 'drop':
      return command.object === 'database' ? dropDatabase(command, catalog) : drop(command, session);
    case 'insert':
      return insert(command, execution);
    case 'insertDirectory':
      return insertDirectory(command, execution);
    case 'truncateTable':
      return truncate(command, execution);
    case 'show':
      return show(command, execution);
    case 'showColumns':
      return showColumns(command, execution);
    case 'showPartitions':
      return showPartitions(command, execution);
    case 'showCurrentDatabase':
      return showCurrentDatabase(catalog);
    case 'describeDatabase':
      return describeDatabase(command, catalog);
    case 'describeTable':
      return describeTable(command, execution);
    case 'describeQuery':
      return describeQuery(command, execution);
    case 'describeFunction':
      return describeFunction(command, execution);
    case 'explain':
      return explain(command, execution);
    case 'cacheTable':
      return cacheTable(command, execution);
    case 'uncacheTable':
      if (command.ifExists && !catalog.find(command.name)) return;
      return uncache(lookUp(command.name, catalog).entry, session);
    case 'refreshTable':
      return refresh(lookUp(command.name, catalog).entry, session);
    case 'clearCache':
      return clearCache(session);
    // Every query reads the statistics of its files anew.
    case 'analyzeTable':
      return void lookUp(command.name, catalog);
  }
}
