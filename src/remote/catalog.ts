/** The engine keeps its temporary views and the database `default`, as it does alone. Other databases are Spark's. */
import { parseName } from '../../planner/sql/parse.js';
import type { Name } from '../../planner/sql/syntax.js';
import { CATALOG_NAME, DEFAULT_DATABASE, GLOBAL_TEMP, SessionCatalog, type Namespace } from '../catalog/catalog.js';

export class RemoteCatalog extends SessionCatalog {
  override findNamespace(parts: Name): Namespace | undefined {
    return isOwnDatabase(parts) ? super.findNamespace(parts) : undefined;
  }
}

export function isOwnDatabase(parts: Name): boolean {
  const own = parts.length === 2 && parts[0].toLowerCase() === CATALOG_NAME ? parts.slice(1) : parts;
  return own.length === 1 && [DEFAULT_DATABASE, GLOBAL_TEMP].includes(own[0].toLowerCase());
}

/** The server is never told of a USE, since each view keeps the database in which it was made. */
export function qualified(name: Name, database = DEFAULT_DATABASE): Name {
  return name.length > 1 || database === DEFAULT_DATABASE ? name : [...parseName(database), ...name];
}

/** Whether a table of this name, if it were created, would be the engine's. */
export function isInOwnDatabase(name: Name, database: string): boolean {
  const parts = qualified(name, database);
  return parts.length === 1 || isOwnDatabase(parts.slice(0, -1));
}
