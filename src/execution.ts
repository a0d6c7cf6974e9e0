/** One statement on its way from syntax to rows. */
import { setImmediate } from 'node:timers/promises';
import { evaluateQuickConstant } from '../exec/expression/compile.js';
import type { FileTable } from '../exec/formats/files/table.js';
import { TYPE_WIDENED, type Encoding, type Piece } from '../exec/formats/format.js';
import { chunkEncoding } from '../exec/formats/memory/pack.js';
import { StoredRows } from '../exec/formats/memory/stored-rows.js';
import { functionCatalog } from '../exec/functions/registry.js';
import { isTooSlow } from '../exec/patience.js';
import type { Placement, RunOptions } from '../exec/scheduler/runtime.js';
import { cancelledError, startLocalTask } from '../exec/task.js';
import { TempFolder } from '../exec/temp/temp-folder.js';
import type { Batch } from '../exec/vector/vector.js';
import type { Arena } from '../exec/memory/arena.js';
import type { Analyzed } from '../planner/analyzer/analyze.js';
import type { Environment } from '../planner/analyzer/catalog.js';
import { createBindContext } from '../planner/coercion/bind-context.js';
import { limitExceeded, TsqlError } from '../planner/errors.js';
import type { BindContext } from '../planner/functions.js';
import { outputOf, passThrough, type Plan } from '../planner/logical/plan.js';
import { optimize } from '../planner/optimizer/optimize.js';
import type { PlanReport, Progress } from '../planner/physical/report.js';
import type { Settings } from '../planner/settings.js';
import type { Query, Statement } from '../planner/sql/syntax.js';
import type { Table } from '../planner/table.js';
import type { Field } from '../planner/types.js';
import { onAbort, unlessAborted } from './abort.js';
import type { SessionCatalog } from './catalog/catalog.js';
import { OpenTables, type TablesContext } from './catalog/open-tables.js';
import type { QueryOptions } from './options.js';
import type { FolderOutput } from './output.js';
import { bindParameters } from './parameters.js';
import { Prerequisites } from './prerequisites.js';
import type { Session } from './session.js';
import { UdfCatalog } from './udf/catalog.js';

/** What the statements of one text have in common. */
export interface Call extends Pick<QueryOptions, 'params' | 'signal' | 'dialect'> {
  readonly warn: (message: string) => void;
}

export interface Planned extends Analyzed {
  /** The same as `plan`, if that has been optimized already. */
  readonly optimized?: Plan;
}

/** Rows that are yet to be computed. It is a function because a column that widens means analyzing anew. */
export type Rows = () => Promise<Planned>;

/** A query that is ready to run. */
export interface Runnable {
  readonly fields: readonly Field[];
  /** Each is valid until the next is asked for. `scratch` is emptied between them. */
  batches(): AsyncIterable<{ batch: Batch; scratch: Arena }>;
  pieces(encoding: Encoding): AsyncIterable<Piece>;
}

/** Even under a tiny memory limit, a result of this size may be collected. */
const LEAST_COLLECT_BYTES = 2 ** 26;
/** How much of a stream is held back, in the hope that it ends before its types must be made certain. */
const HOLD_BACK = { bytes: 2 ** 22, milliseconds: 250 };

/** Each morsel ends a row group, and small ones are slow to read. */
const PARQUET_MORSEL_BYTES = 2 ** 24;

/** It computes on this machine. `remote/execution.ts` extends it to have Spark compute. */
export class Execution {
  readonly settings: Settings;
  readonly environment: Environment;
  readonly tables: OpenTables;
  readonly warn: Call['warn'];
  readonly prerequisites: Prerequisites = new Prerequisites(this);
  readonly functions: UdfCatalog;
  hasWarned = false;
  private readonly temp: TempFolder;
  protected readonly controller = new AbortController();
  private readonly stopListening?: () => void;
  /** The tables that are read while the output is made, and so may still surprise a stream. */
  private outputTables: readonly Table[] = [];
  private placement: Placement = 'anywhere';
  private isStream = false;
  /** Whether the current attempt got past planning, which takes the same time wherever the tasks run. */
  private hasRun = false;

  constructor(
    readonly session: Session,
    call: Call,
  ) {
    const { catalog, guard, pipes, configuration } = session;
    const settings = { ...configuration.settings, database: catalog.currentDatabase };
    const warn = (message: string): void => {
      this.hasWarned = true;
      call.warn(message);
    };
    const { signal } = this.controller;
    if (call.signal?.aborted) throw cancelledError(call.signal.reason);
    this.settings = settings;
    this.warn = warn;
    this.temp = new TempFolder(session.tempDir);
    this.tables = this.openTables(catalog, { guard, pipes, temp: this.temp, settings, signal, warn });
    this.functions = new UdfCatalog(session.udfs, settings);
    this.environment = {
      catalog: this.tables.inScope(catalog.scope),
      functions: this.functions,
      dataFrames: this.prerequisites,
      parameters: bindParameters(call.params, { settings, warn }),
      startedAt: BigInt(Date.now()) * 1000n,
      settings,
      warn,
    };
    this.stopListening = call.signal && onAbort(call.signal, (reason) => this.controller.abort(reason));
  }

  get binding(): BindContext {
    return createBindContext(this.environment.functions, this.settings, this.environment);
  }

  /** A command takes effect now. A query is only named, and runs when its rows are used. */
  async perform(statement: Statement): Promise<Rows> {
    if (statement.kind === 'query') return this.rowsOf(statement.query);
    return (await import('./statements/perform.js')).performCommand(statement, this);
  }

  rowsOf(query: Query): Rows {
    return () => this.session.repeats.plan(query, this);
  }

  optimize({ plan, columns, optimized }: Planned): Plan {
    if (plan === optimized) return plan;
    const output = outputOf(plan);
    const isExact = output.length === columns.length && columns.every(({ id }, i) => id === output[i].id);
    const exact: Plan = isExact ? plan : { kind: 'project', input: plan, items: columns.map(passThrough) };
    const functions = { ...functionCatalog, evaluate: evaluateQuickConstant };
    return optimize(exact, { functions, settings: this.settings, warn: this.warn }).plan;
  }

  runnable(analyzed: Analyzed): Runnable {
    this.throwIfCancelled();
    const plan = this.optimize(analyzed);
    return {
      fields: analyzed.columns.map(({ name, type }) => ({ name, type })),
      batches: () => this.batchesOf(plan),
      pieces: (encoding) => this.session.runtime.pieces(plan, encoding, this.runOptions(encoding)),
    };
  }

  /**
   * Does `work` again whenever a column turns out wider than its sample, or a step too slow for its thread.
   * It must leave nothing behind if it fails.
   */
  async retrying<T>(work: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        this.hasRun = false;
        return await work();
      } catch (error) {
        if (!(await this.moveAfter(error)) && !(await this.tables.widenAfter(error))) throw error;
      }
    }
  }

  use<T>(rows: Rows, work: (query: Runnable) => Promise<T>): Promise<T> {
    return this.retrying(async () => work(this.runnable(await this.prerequisites.meet(rows))));
  }

  collect(rows: Rows): Promise<StoredRows> {
    return this.retrying(() => this.collectOnce(rows));
  }

  /** For a caller that does its own `retrying`. */
  async collectOnce(rows: Rows): Promise<StoredRows> {
    const limit = Math.max(LEAST_COLLECT_BYTES, this.session.runtime.memoryLimit / 2);
    const query = this.runnable(await this.prerequisites.meet(rows));
    const stored = new StoredRows(query.fields);
    for await (const piece of query.pieces(chunkEncoding(query.fields, { inSlabs: true }))) {
      stored.appendPiece(piece);
      if (stored.byteLength > limit) throw tooLarge(limit);
    }
    return stored;
  }

  /** Runs the query, and keeps none of its rows. */
  count(rows: Rows): Promise<number> {
    return this.use(rows, async (query) => {
      let count = 0;
      for await (const { batch } of query.batches()) count += batch.length;
      return count;
    });
  }

  report(rows: Rows, { analyze }: { analyze: boolean }): Promise<PlanReport> {
    return this.retrying(async () =>
      this.session.runtime.explain(this.optimize(await (analyze ? this.prerequisites.meet(rows) : rows())), {
        ...this.runOptions(),
        analyze,
      }),
    );
  }

  /**
   * What has been given out cannot be taken back, so types must be certain first. That costs a pass over the files,
   * which a short result avoids by ending while it is still held back.
   */
  async *stream<T>(
    rows: Rows,
    produce: (query: Runnable) => AsyncIterable<T>,
    sizeOf: (item: T) => number,
  ): AsyncIterable<T> {
    this.isStream = true;
    for (;;) {
      const started = await this.use(rows, (query) => this.holdBack(produce(query)[Symbol.asyncIterator](), sizeOf));
      if (!started) continue;
      try {
        for (const item of started.held.splice(0)) {
          this.throwIfCancelled();
          yield item;
        }
        return yield* { [Symbol.asyncIterator]: () => started.rest };
      } catch (error) {
        throw error instanceof TsqlError && error.code === TYPE_WIDENED ? widenedTooLate(error) : error;
      } finally {
        await started.rest.return?.();
      }
    }
  }

  /** Writes the rows if the folder is on another machine, and gives their number. */
  saveElsewhere?(rows: Rows, output: FolderOutput): Promise<number> | undefined;

  /** Runs another query on behalf of this one, and stops it if this one is cancelled. */
  aside<T>({ warn }: Pick<Call, 'warn'>, work: (execution: Execution) => Promise<T>): Promise<T> {
    return this.session.within({ warn, signal: this.controller.signal }, work);
  }

  /** Waits for the work of another query. */
  async unlessCancelled(work: Promise<unknown>): Promise<void> {
    await unlessAborted(work, this.controller.signal);
  }

  cancel(): void {
    this.controller.abort();
  }

  end(): void {
    this.stopListening?.();
    this.functions.close();
    this.prerequisites.end();
    this.temp.remove();
  }

  protected openTables(catalog: SessionCatalog, context: TablesContext): OpenTables {
    return new OpenTables(catalog, context);
  }

  private async moveAfter(error: unknown): Promise<boolean> {
    const next = isTooSlow(error) && this.hasRun && this.session.runtime.placementAfter(this.placement);
    if (!next) return false;
    this.placement = next;
    // The slow step may have kept a signal waiting.
    await setImmediate();
    return true;
  }

  /** Gives undefined if a type changed, so that the query must start again. */
  private async holdBack<T>(
    rest: AsyncIterator<T>,
    sizeOf: (item: T) => number,
  ): Promise<{ held: T[]; rest: AsyncIterator<T> } | undefined> {
    const isRead = (table: FileTable): boolean => this.outputTables.includes(table);
    const held: T[] = [];
    let [bytes, deadline] = [0, Infinity];
    do {
      const next = await rest.next();
      if (next.done) return { held, rest };
      held.push(next.value);
      bytes += sizeOf(next.value);
      deadline = Math.min(deadline, performance.now() + HOLD_BACK.milliseconds);
    } while (this.tables.hasSampled(isRead) && bytes < HOLD_BACK.bytes && performance.now() < deadline);

    let mayGoOn = false;
    try {
      mayGoOn = !(await this.tables.settle(isRead));
    } finally {
      if (!mayGoOn) await rest.return?.();
    }
    return mayGoOn ? { held, rest } : undefined;
  }

  private async *batchesOf(plan: Plan): ReturnType<Runnable['batches']> {
    const task = startLocalTask(this.settings);
    try {
      for await (const batch of this.session.runtime.batches(plan, this.runOptions())) {
        if (batch.length > 0) yield { batch, scratch: task.scratch };
        task.scratch.release();
      }
    } finally {
      task.end();
    }
  }

  private runOptions(encoding?: Encoding): RunOptions {
    const { settings, placement, isStream } = this;
    this.hasRun = true;
    const wantsLargeMorsels = encoding?.format === 'parquet' && !('tsql.morselBytes' in settings.conf);
    return {
      settings: wantsLargeMorsels ? { ...settings, morselBytes: PARQUET_MORSEL_BYTES } : settings,
      signal: this.controller.signal,
      placement,
      isStream,
      warn: this.warn,
      onProgress: this.session.onProgress && ((progress) => this.tellProgress(progress)),
      beforeOutput: async (tables) => void (this.outputTables = tables),
    };
  }

  /** The listener is called from a timer, where nothing could catch its error. So that cancels the query. */
  protected tellProgress(progress: Progress): void {
    try {
      this.session.onProgress?.(progress);
    } catch (error) {
      this.controller.abort(error);
    }
  }

  private throwIfCancelled(): void {
    if (this.controller.signal.aborted) throw cancelledError(this.controller.signal.reason);
  }
}

/** Each file's types are certain by then, but not that its integers fit the DOUBLE of another file. */
function widenedTooLate({ file }: TsqlError): Error {
  return new TsqlError('CANNOT_MERGE_SCHEMAS', {
    message: 'A value here does not fit the type that the other files gave its column, and rows have already gone out.',
    hint: 'State the types with the option schema, or write the result to a file.',
    file,
  });
}

function tooLarge(limit: number): Error {
  return limitExceeded({
    message: `The result is larger than ${Math.round(limit / 2 ** 20)} MB, too large to keep in memory.`,
    hint: 'Read it with engine.stream(), write it to files, or raise memoryLimit.',
  });
}
