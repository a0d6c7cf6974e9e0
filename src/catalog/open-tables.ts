/** The tables that one statement reads. Each is opened once, and again with wider types if a sample misled. */
import { isFormatName } from '../../exec/formats/files/detect-format.js';
import { openFiles, type FileContext, type FileSource } from '../../exec/formats/files/open.js';
import { lowerCaseKeys } from '../../exec/formats/files/options.js';
import type { FileTable } from '../../exec/formats/files/table.js';
import { TYPE_WIDENED, type ReadableTable } from '../../exec/formats/format.js';
import { StoredRows } from '../../exec/formats/memory/stored-rows.js';
import { memoryTable } from '../../exec/formats/memory/table.js';
import type { Catalog, TableSource, View } from '../../planner/analyzer/catalog.js';
import { TsqlError } from '../../planner/errors.js';
import type { TableName } from '../../planner/sql/syntax.js';
import { formatType, structType } from '../../planner/types.js';
import type { Found, Scope, SessionCatalog } from './catalog.js';
import type { Entry, TableEntry } from './entry.js';

/** Errors that may be the fault of a type that was too narrow, as when `code = 'A1'` meets a sample of numbers. */
const TYPE_ERRORS = /^(CAST_INVALID_INPUT|DATATYPE_MISMATCH|INVALID_EXTRACT_BASE_FIELD_TYPE)/;
/** In JSON, a field may first appear past the sample. */
const NAME_ERRORS = /^(UNRESOLVED_COLUMN|FIELD_NOT_FOUND)/;

type Mention = Pick<TableName, 'name' | 'pinned'>;

export type TablesContext = Omit<FileContext, 'name'>;

export class OpenTables {
  /** Everything that a name has led to. */
  readonly used: Found[] = [];
  /** The same, and what DataFrames have pinned. */
  readonly read = new Set<Entry>();
  private readonly files = new Map<string, FileTable>();

  constructor(
    private readonly catalog: SessionCatalog,
    protected readonly context: TablesContext,
  ) {}

  /** The catalog as the analyzer sees it. */
  inScope(scope: Scope): Catalog {
    return {
      findView: (name, pinned) => this.findView({ name, pinned }, scope),
      openTable: (source) => this.openSource(source, scope),
      fullName: (name) => this.catalog.fullName(name, scope),
      declaredColumns: (name) => this.catalog.find(name, scope)?.entry.columns,
      names: () => this.catalog.visibleNames(),
    };
  }

  async openEntry(name: string, entry: TableEntry, options?: ReadonlyMap<string, string>): Promise<ReadableTable> {
    if (entry.kind === 'memory') {
      for (const warning of entry.warnings ?? []) this.context.warn(warning);
      return memoryTable(name, entry.rows);
    }
    const { source } = entry;
    try {
      return await this.openFiles(name, { ...source, options: lowerCaseKeys([...source.options, ...(options ?? [])]) });
    } catch (error) {
      const isMissing = error instanceof TsqlError && error.code === 'PATH_NOT_FOUND';
      if (!isMissing || !entry.mayBeMissing || !source.schema) throw error;
      this.context.warn(`The table ${name} is empty, since '${source.paths[0]}' does not exist.`);
      return memoryTable(name, new StoredRows(source.schema));
    }
  }

  /** Looks harder at the tables that may have caused `error`. Says whether the statement is worth another try. */
  async widenAfter(error: unknown): Promise<boolean> {
    if (!(error instanceof TsqlError)) return false;
    if (TYPE_ERRORS.test(error.code)) return this.settle(() => true);
    if (NAME_ERRORS.test(error.code)) return this.settle((table) => table.format === 'json');
    if (error.code !== TYPE_WIDENED) return false;
    const suspects = [...this.files].filter(([, table]) => error.file === undefined || table.includes(error.file));
    const sampled = suspects.filter(([, table]) => table.isSampled);
    let hasWidened = false;
    for (const [key, table] of sampled.length > 0 ? sampled : suspects) {
      const wider = await table.widened(this.context.signal);
      if (wider) this.files.set(key, wider);
      hasWidened ||= wider !== undefined;
    }
    return hasWidened;
  }

  hasSampled(isChosen: (table: FileTable) => boolean): boolean {
    return [...this.files.values()].some((table) => table.isSampled && isChosen(table));
  }

  /** Bases the types of the chosen tables on all their values. Says whether that changed anything. */
  async settle(isChosen: (table: FileTable) => boolean): Promise<boolean> {
    const shapeOf = ({ fields, detected }: FileTable): string => formatType(structType(fields)) + [...detected].join();
    let hasChanged = false;
    for (const [key, table] of this.files) {
      if (!table.isSampled || !isChosen(table)) continue;
      const settled = await table.settled(this.context.signal);
      this.files.set(key, settled);
      hasChanged ||= shapeOf(settled) !== shapeOf(table);
    }
    return hasChanged;
  }

  private find({ name, pinned }: Mention, scope: Scope): Entry | undefined {
    const found = pinned ? undefined : this.catalog.find(name, scope);
    if (found) this.used.push(found);
    const entry = found?.entry ?? (pinned as Entry | undefined);
    if (!entry) return undefined;
    this.read.add(entry);
    return this.catalog.cached.get(entry) ?? entry;
  }

  private findView(mention: Mention, scope: Scope): View | undefined {
    const entry = this.find(mention, scope);
    if (entry?.kind !== 'view') return undefined;
    const { query, columnNames, columns, settings, parameters } = entry;
    const environment = { catalog: this.inScope(entry), settings, parameters };
    return { query, columnNames, columnAliases: columns?.map((column) => column.name), environment };
  }

  private async openSource(source: TableSource, scope: Scope): Promise<ReadableTable | undefined> {
    if (source.kind === 'path') {
      return this.openFiles(source.path, { paths: [source.path], options: new Map(), defaults: 'tsql' });
    }
    const options = lowerCaseKeys(source.options ?? []);
    if (source.kind === 'reader') {
      const { paths, format } = source;
      return this.openFiles(paths.join(', '), { paths, format, options, defaults: 'tsql' });
    }
    const entry = this.find(source, scope);
    if (entry && entry.kind !== 'view') return this.openEntry(source.name.join('.'), entry, options);
    const [format, path] = source.name;
    if (source.name.length !== 2 || !isFormatName(format)) return undefined;
    return this.openFiles(path, { paths: [path], format, options, defaults: 'spark' });
  }

  protected async openFiles(name: string, source: FileSource): Promise<ReadableTable> {
    const key = JSON.stringify([name, { ...source, options: [...source.options] }]);
    const table = this.files.get(key) ?? (await openFiles(source, { ...this.context, name }));
    this.files.set(key, table);
    return table;
  }
}
