import { TsqlError } from '../../planner/errors.js';
import type * as syntax from '../../planner/sql/syntax.js';
import {
  CATALOG_NAME,
  databaseName,
  DEFAULT_DATABASE,
  formatName,
  Namespace,
  type SessionCatalog,
} from '../catalog/catalog.js';
import type { Rows } from '../execution.js';
import { reply } from './reply.js';

export function createDatabase({ name, whenExists }: syntax.CreateDatabase, catalog: SessionCatalog): void {
  if (!catalog.findNamespace(name)) catalog.databases.set(databaseName(name), new Namespace(databaseName(name)));
  else if (whenExists === 'fail') {
    throw new TsqlError('SCHEMA_ALREADY_EXISTS', {
      message: `A database named ${formatName(name)} already exists.`,
      hint: 'Add IF NOT EXISTS.',
    });
  }
}

export function dropDatabase({ name, ifExists, cascade }: syntax.Drop, catalog: SessionCatalog): void {
  if (ifExists && !catalog.findNamespace(name)) return;
  const database = catalog.database(name);
  if (database.name === DEFAULT_DATABASE) {
    throw new TsqlError('UNSUPPORTED_FEATURE.DROP_DATABASE', { message: 'The default database cannot be dropped.' });
  }
  if (!cascade && database.names().length > 0) {
    throw new TsqlError('SCHEMA_NOT_EMPTY', {
      message: `The database ${formatName(name)} still has tables or views.`,
      hint: 'Add CASCADE to drop them too.',
    });
  }
  catalog.databases.delete(database.name);
}

export function use({ name }: syntax.Use, catalog: SessionCatalog): void {
  if (databaseName(name) !== CATALOG_NAME) catalog.currentDatabase = catalog.database(name).name;
}

export function showCurrentDatabase(catalog: SessionCatalog): Rows {
  return reply(['catalog', 'namespace'], [[CATALOG_NAME, catalog.currentDatabase]]);
}

export function describeDatabase({ name }: syntax.DescribeDatabase, catalog: SessionCatalog): Rows {
  const facts = [
    ['Catalog Name', CATALOG_NAME],
    ['Namespace Name', catalog.database(name).name],
  ];
  return reply(['info_name', 'info_value'], facts);
}
