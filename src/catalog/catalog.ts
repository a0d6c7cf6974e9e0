/** An engine's databases, tables and views. All of it lasts as long as the engine, and names ignore letter case. */
import { quoteName, TsqlError } from '../../planner/errors.js';
import type { Name } from '../../planner/sql/syntax.js';
import { isRegistered, type Entry, type ViewEntry } from './entry.js';

export const CATALOG_NAME = 'spark_catalog';
export const DEFAULT_DATABASE = 'default';
export const GLOBAL_TEMP = 'global_temp';

/** A database, or the home of temporary views, whose name is empty. */
export class Namespace {
  private readonly entries = new Map<string, Entry>();

  constructor(readonly name: string) {}

  get isTemporary(): boolean {
    return this.name === '' || this.name === GLOBAL_TEMP;
  }

  get(name: string): Entry | undefined {
    return this.entries.get(name.toLowerCase());
  }

  set(name: string, entry: Entry): void {
    this.entries.set(name.toLowerCase(), entry);
  }

  delete(name: string): void {
    this.entries.delete(name.toLowerCase());
  }

  names(): string[] {
    return [...this.entries.keys()].sort();
  }
}

/** Where an entry is, or would go. */
export interface Slot {
  readonly namespace: Namespace;
  readonly name: string;
}

export interface Found extends Slot {
  readonly entry: Entry;
}

/** Where names are looked up. A view is its own scope, and inside it does not hide the table of the same name. */
export interface Scope {
  readonly database: string;
  /** False inside a permanent view. */
  readonly isTemporary: boolean;
}

export function formatName(name: Name): string {
  return name.map(quoteName).join('.');
}

export class SessionCatalog {
  currentDatabase = DEFAULT_DATABASE;
  readonly temporary = new Namespace('');
  readonly globalTemporary = new Namespace(GLOBAL_TEMP);
  readonly databases = new Map([[DEFAULT_DATABASE, new Namespace(DEFAULT_DATABASE)]]);
  /** For each entry of a CACHE TABLE, the view that is read in its place. */
  readonly cached = new Map<Entry, ViewEntry>();

  get scope(): Scope {
    return { database: this.currentDatabase, isTemporary: true };
  }

  find(parts: Name, scope: Scope = this.scope): Found | undefined {
    const name = parts[parts.length - 1];
    const namespaces =
      parts.length === 1
        ? [this.temporary, this.databases.get(scope.database)]
        : [this.findNamespace(parts.slice(0, -1))];
    for (const namespace of namespaces) {
      const entry = namespace?.get(name);
      if (!namespace || !entry || entry === scope) continue;
      if (scope.isTemporary || !namespace.isTemporary || isRegistered(entry)) {
        return { namespace, name, entry };
      }
    }
    return undefined;
  }

  fullName(parts: Name, scope: Scope): Name {
    const found = this.find(parts, scope);
    return found && !found.namespace.isTemporary ? [CATALOG_NAME, found.namespace.name, found.name] : parts;
  }

  /** The place for a permanent table or view. */
  slot(parts: Name): Slot {
    const database = parts.length > 1 ? parts.slice(0, -1) : [this.currentDatabase];
    return { namespace: this.database(database), name: parts[parts.length - 1] };
  }

  findNamespace(parts: Name): Namespace | undefined {
    const name = databaseName(parts);
    return name === GLOBAL_TEMP ? this.globalTemporary : this.databases.get(name);
  }

  database(parts: Name): Namespace {
    const database = this.databases.get(databaseName(parts));
    if (database) return database;
    throw new TsqlError('SCHEMA_NOT_FOUND', {
      message: `There is no database named ${formatName(parts)}.`,
      hint: 'SHOW DATABASES lists them.',
    });
  }

  /** Those that need no database in front. */
  visibleNames(): string[] {
    return [...this.temporary.names(), ...(this.databases.get(this.currentDatabase)?.names() ?? [])];
  }
}

export function databaseName(parts: Name): string {
  const own = parts.length > 1 && parts[0].toLowerCase() === CATALOG_NAME ? parts.slice(1) : parts;
  if (own.length === 1) return own[0].toLowerCase();
  throw new TsqlError('REQUIRES_SINGLE_PART_NAMESPACE', {
    message: `A database has a name of one part, unlike ${formatName(own)}.`,
  });
}
