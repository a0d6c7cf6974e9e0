/** Decides for each statement whether the engine carries it out, as it would alone, or sends it to Spark. */
import { isFormatName } from '../../exec/formats/files/detect-format.js';
import { StoredRows } from '../../exec/formats/memory/stored-rows.js';
import { memoryTable } from '../../exec/formats/memory/table.js';
import { printName } from '../../planner/sql/print.js';
import type * as syntax from '../../planner/sql/syntax.js';
import { DEFAULT_DATABASE, type SessionCatalog } from '../catalog/catalog.js';
import { allOf } from '../dataframe/sources.js';
import type { Rows } from '../execution.js';
import { done, reply } from '../statements/reply.js';
import { isInOwnDatabase, isOwnDatabase, qualified } from './catalog.js';
import { clusterTableOf, scanOf } from './cluster-table.js';
import { rowsOfStream, valuesIn } from './download.js';
import type { ClusterExecution } from './execution.js';
import { clusterPath, notAllowed } from './files/paths.js';
import { change } from './files/write.js';

type PerformHere = (statement: syntax.Statement) => Promise<Rows>;

export async function performOnCluster(
  statement: syntax.Statement,
  execution: ClusterExecution,
  performHere: PerformHere,
): Promise<Rows> {
  const { catalog } = execution.session;
  const forCluster = addressedToCluster(statement, catalog);
  if (forCluster) return rowsFrom(await send(forCluster, execution));
  switch (statement.kind) {
    case 'use':
      return isOwnDatabase(statement.name) ? performHere(statement) : use(statement, execution);
    case 'show':
      return statement.objects === 'functions' ? performHere(statement) : showTables(statement, execution, performHere);
    case 'explain':
      return explain(statement, execution) ?? performHere(statement);
    case 'cacheTable':
      return cacheTable(statement, execution, performHere);
    default:
      return performHere(statement);
  }
}

/** The statement with its names in full, if what it concerns is the cluster's. */
function addressedToCluster(statement: syntax.Statement, catalog: SessionCatalog): syntax.Statement | undefined {
  const database = catalog.currentDatabase;
  const unlessOwn = <T extends { name: syntax.Name }>(command: T, isOwn: unknown): T | undefined =>
    isOwn ? undefined : { ...command, name: qualified(command.name, database) };

  switch (statement.kind) {
    case 'createDatabase':
    case 'describeDatabase':
      return isOwnDatabase(statement.name) ? undefined : statement;
    case 'drop':
      if (statement.object === 'database') return isOwnDatabase(statement.name) ? undefined : statement;
      // A script that drops a table and makes it anew must not swap a lasting one for one that ends with the engine.
      return unlessOwn(statement, catalog.find(statement.name) ?? isInOwnDatabase(statement.name, database));
    case 'createView':
      return unlessOwn(statement, statement.scope !== 'permanent' || isInOwnDatabase(statement.name, database));
    case 'createTable':
      return unlessOwn(statement, isInOwnDatabase(statement.name, database));
    case 'cacheTable':
      return unlessOwn(statement, statement.query ?? catalog.find(statement.name));
    case 'describeTable':
    case 'insert':
    case 'truncateTable':
    case 'uncacheTable':
    case 'refreshTable':
    case 'analyzeTable':
    case 'showColumns':
    case 'showPartitions':
      return unlessOwn(statement, catalog.find(statement.name) ?? isFile(statement.name));
    case 'show':
      return statement.objects === 'databases' || statement.objects === 'catalogs' ? statement : undefined;
    default:
      return undefined;
  }
}

function isFile(name: syntax.Name): boolean {
  return name.length === 2 && isFormatName(name[0]);
}

async function send(statement: syntax.Statement, execution: ClusterExecution): Promise<StoredRows> {
  const checked = statement.kind === 'createTable' ? withClusterPaths(statement, execution) : statement;
  const { link, settings } = execution;
  const input = await execution.retrying(async () => (await execution.translate(checked)).load());
  // If the session has expired, this finds out and begins another.
  await link.fieldsOf({ sql: { text: 'SELECT 1' } });
  const outcomes = await change({ statement: { input } }, link);
  const data = outcomes.find((outcome) => outcome.reply)?.reply?.rows.inlineRows.data;
  return data?.length ? rowsOfStream(data, settings) : new StoredRows([]);
}

function withClusterPaths(command: syntax.CreateTable, { link, session }: ClusterExecution): syntax.CreateTable {
  const rules = { allowedPaths: link.cluster.allowedPaths, guard: session.guard };
  const check = (options: syntax.Options): syntax.Options =>
    new Map(
      Array.from(options, ([key, value]) => [key, /^(path|location)$/i.test(key) ? clusterPath(value, rules) : value]),
    );
  const { name, location, options, properties } = command;
  if (rules.allowedPaths && [...options.keys()].some((key) => /^paths$/i.test(key))) {
    throw notAllowed(printName(name), 'Under allowedPaths, give a LOCATION.');
  }
  return {
    ...command,
    location: location && clusterPath(location, rules),
    options: check(options),
    properties: check(properties),
  };
}

function rowsFrom(rows: StoredRows): Rows {
  return rows.fields.length === 0 ? done() : () => Promise.resolve(scanOf(memoryTable('the reply', rows)));
}

async function use({ name }: syntax.Use, execution: ClusterExecution): Promise<Rows> {
  await send({ kind: 'describeDatabase', name }, execution);
  execution.session.catalog.currentDatabase = printName(name);
  return done();
}

/** The cluster's tables, and then the engine's. */
async function showTables(command: syntax.Show, execution: ClusterExecution, performHere: PerformHere): Promise<Rows> {
  const { session, settings } = execution;
  const database = command.database ?? qualified([''], session.catalog.currentDatabase).slice(0, -1);
  const isOwn = database.length === 0 || isOwnDatabase(database);
  const own = await execution.collect(
    await performHere(isOwn ? command : { ...command, database: [DEFAULT_DATABASE] }),
  );
  const theirs = await send({ ...command, database: database.length > 0 ? database : undefined }, execution);
  const lasting = valuesIn(theirs, settings).filter(([, , isTemporary]) => !isTemporary);
  return reply(own.fields, lasting.concat(valuesIn(own, settings).filter(([, , isTemporary]) => isOwn || isTemporary)));
}

/** Spark has no EXPLAIN ANALYZE, so that is left to the engine. */
function explain({ mode, statement }: syntax.Explain, execution: ClusterExecution): Promise<Rows> | undefined {
  if (mode === 'analyze' || !('query' in statement) || !statement.query) return undefined;
  const query = { kind: 'query', query: statement.query } as const;
  return execution.retrying(async () => {
    const source = await execution.translate(query);
    return reply(['plan'], [[await execution.link.explain(await source.load(), mode)]]);
  });
}

/** Analyzing a query fills no cache on the cluster, but loading it does. */
async function cacheTable(
  command: syntax.CacheTable,
  execution: ClusterExecution,
  performHere: PerformHere,
): Promise<Rows> {
  const rows = await performHere(command);
  const { name, lazy } = command;
  if (lazy || execution.session.catalog.find(name)?.entry.kind === 'memory') return rows;
  const all = execution.rowsOf(allOf({ kind: 'table', name }));
  try {
    await execution.retrying(async () => clusterTableOf((await all()).plan)?.source.load());
    return rows;
  } catch (error) {
    await performHere(
      command.query
        ? { kind: 'drop', object: 'view', name, ifExists: true, cascade: false }
        : { kind: 'uncacheTable', name },
    );
    throw error;
  }
}
