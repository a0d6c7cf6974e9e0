/** What lasts from one statement to the next. The library and the command line are both thin layers over it. */
import { PathGuard } from '../exec/formats/files/path-guard.js';
import { PipeCopies } from '../exec/formats/files/plain-file.js';
import { Pacer } from '../exec/pacer.js';
import { Runtime } from '../exec/scheduler/runtime.js';
import { TempFolder } from '../exec/temp/temp-folder.js';
import { TsqlError } from '../planner/errors.js';
import { parseBytes } from '../planner/settings.js';
import type { Statement } from '../planner/sql/syntax.js';
import { Cache } from './cache.js';
import { SessionCatalog } from './catalog/catalog.js';
import { Configuration } from './configuration.js';
import { Execution, type Call, type Rows } from './execution.js';
import { textEntries, type EngineOptions } from './options.js';
import { Repeats } from './repeats/repeats.js';
import { Remote } from './remote/remote.js';
import type { Udf } from './udf/udf.js';

export class Session {
  readonly catalog: SessionCatalog;
  readonly configuration: Configuration;
  readonly guard: PathGuard;
  readonly runtime: Runtime;
  readonly cache: Cache;
  readonly repeats = new Repeats();
  /** Under names in lower case. Replaced, never changed, so that a running query keeps those it began with. */
  udfs: ReadonlyMap<string, Udf> = new Map();
  readonly tempDir?: string;
  readonly pipes: PipeCopies;
  readonly onProgress: EngineOptions['onProgress'];
  /** The Spark server that computes, if one does. */
  readonly remote?: Remote;
  private readonly temp: TempFolder;
  private readonly running = new Set<Execution>();
  private isClosed = false;

  constructor({ threads, memoryLimit, tempDir, conf = {}, allowedPaths, onProgress, remote }: EngineOptions) {
    this.configuration = new Configuration(new Map(textEntries(conf)));
    this.remote = remote === undefined ? undefined : new Remote(remote, allowedPaths);
    this.catalog = this.remote?.catalog ?? new SessionCatalog();
    this.guard = new PathGuard(this.remote ? this.remote.localFolders : allowedPaths);
    this.tempDir = tempDir;
    this.onProgress = onProgress;
    this.temp = new TempFolder(tempDir);
    this.pipes = new PipeCopies(this.temp);
    this.runtime = new Runtime({ threads, tempDir, memoryLimit: parseBytes(String(memoryLimit)) });
    this.cache = new Cache(this.runtime.memoryLimit, tempDir);
    this.temp.sweep();
  }

  /** Runs statements in turn, and lets `use` say what becomes of the last. */
  async run<T>(
    statements: readonly Statement[],
    call: Call,
    use: (rows: Rows, execution: Execution) => Promise<T>,
  ): Promise<T> {
    const last = await this.runAllButLast(statements, call);
    return this.within(call, async (execution) => use(await execution.perform(last), execution));
  }

  /** The same, for a result that is given out bit by bit. */
  async *stream<T>(
    statements: readonly Statement[],
    call: Call,
    use: (rows: Rows, execution: Execution) => AsyncIterable<T>,
  ): AsyncGenerator<T, void> {
    const last = await this.runAllButLast(statements, call);
    if (this.remote) await this.remote.load();
    const execution = this.begin(call);
    try {
      yield* use(await execution.perform(last), execution);
    } finally {
      this.end(execution);
    }
  }

  async within<T>(call: Call, work: (execution: Execution) => Promise<T>): Promise<T> {
    if (this.remote) await this.remote.load();
    const execution = this.begin(call);
    try {
      return await work(execution);
    } finally {
      this.end(execution);
    }
  }

  checkOpen(): void {
    if (this.isClosed) throw new TsqlError('ENGINE_CLOSED', { message: 'The engine has been closed.' });
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const execution of this.running) execution.cancel();
    await Promise.all([this.runtime.close(), this.remote?.close()]);
    for (const execution of this.running) this.end(execution);
    this.cache.close();
    this.repeats.clear();
    this.temp.remove();
  }

  private async runAllButLast(statements: readonly Statement[], call: Call): Promise<Statement> {
    const pacer = new Pacer(call.signal);
    for (const statement of statements.slice(0, -1)) {
      await this.within(call, async (execution) => {
        const rows = await execution.perform(statement);
        // Nobody sees the rows of a query in the middle, but it may fail.
        if (statement.kind === 'query') await execution.count(rows);
      });
      await pacer.pause();
    }
    return statements[statements.length - 1];
  }

  private begin(call: Call): Execution {
    this.checkOpen();
    const execution = this.remote?.begin(this, call) ?? new Execution(this, call);
    this.running.add(execution);
    return execution;
  }

  private end(execution: Execution): void {
    this.running.delete(execution);
    execution.end();
  }
}
