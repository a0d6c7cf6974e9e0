/** One query from its logical plan to its last row. It owns all memory and files that its tasks make. */
import { createBindContext } from '../../planner/coercion/bind-context.js';
import type { Plan } from '../../planner/logical/plan.js';
import { operatorsOf, type Distribution } from '../../planner/physical/plan.js';
import { planQuery, type PlannedQuery } from '../../planner/physical/planner.js';
import { withBatchesToFit } from '../../planner/physical/sizes.js';
import type { Progress } from '../../planner/physical/report.js';
import { workingBytes, type Stage, type StageRunner, type StoredSize } from '../../planner/physical/stages.js';
import type { Settings } from '../../planner/settings.js';
import type { Encoding, ReadableTable } from '../formats/format.js';
import { functionCatalog } from '../functions/registry.js';
import { Account } from '../memory/account.js';
import type { Pipeline } from '../operators/pipeline.js';
import type { KeyFilter } from '../operators/scan/key-filter.js';
import { cancelledError, type WarningCounts } from '../task.js';
import { TempFolder } from '../temp/temp-folder.js';
import { Dispatcher, type JobSize, type Placement, type QueryResources, type TaskOutcome } from './dispatcher.js';
import { Inbox } from './inbox.js';
import type { Job, JobKind, JobResult } from './jobs.js';
import { Metrics } from './metrics.js';
import { Threads } from './pool.js';
import { withProgress } from './progress.js';
import type { Delivery } from './sinks.js';
import { StageBinder } from './stage-binder.js';
import { StoredStages } from './stored-stages.js';

export interface RunOptions {
  readonly settings: Settings;
  readonly signal?: AbortSignal;
  warn(message: string): void;
  /** Called before the last stage, with the tables that it scans. */
  beforeOutput?(tables: readonly ReadableTable[]): Promise<void>;
  readonly onProgress?: (progress: Progress) => void;
  /** Counts the rows and time of each operator. */
  readonly analyze?: boolean;
  readonly placement?: Placement;
  /** The consumer hands rows on as they come. */
  readonly isStream?: boolean;
}

/** What the queries of one engine share. */
export interface EngineResources {
  readonly budget: Account;
  readonly threads: Threads;
  readonly tempDir: string | undefined;
}

export class Query implements QueryResources {
  /** Those of the stage that is running. */
  settings: Settings;
  readonly signal: AbortSignal | undefined;
  readonly account: Account;
  readonly threads: Threads;
  readonly temp: TempFolder;
  readonly placement: Placement;
  readonly stored: StoredStages;
  readonly keyFilters = new Map<string, KeyFilter>();
  readonly metrics = new Metrics();
  private readonly dispatcher = new Dispatcher(this);
  private readonly inbox = new Inbox();
  private readonly warned = new Set<string>();
  /** Settles when no task is running. */
  private idle: Promise<unknown> = Promise.resolve();
  private ending: Promise<void> | undefined;
  private readonly onAbort = (): void => this.dispatcher.stop(cancelledError(this.signal?.reason));

  constructor(
    private readonly options: RunOptions,
    { budget, threads, tempDir }: EngineResources,
  ) {
    ({ settings: this.settings, signal: this.signal } = options);
    this.account = Account.openWithin(budget);
    this.placement = options.placement ?? 'anywhere';
    this.threads = this.placement === 'apart' ? new Threads(1) : threads;
    this.temp = new TempFolder(tempDir);
    this.stored = new StoredStages(this.account);
    if (this.signal?.aborted) this.onAbort();
    this.signal?.addEventListener('abort', this.onAbort);
  }

  get isCommitted(): boolean {
    return this.options.isStream === true && this.inbox.hasHadRows;
  }

  readonly warn = (message: string): void => {
    if (!this.warned.has(message)) this.options.warn(message);
    this.warned.add(message);
  };

  /** Less than usual while other queries, or this one's tables, hold most of the budget. */
  workingBytes(): number {
    const { limitBytes, freeBytes } = this.account;
    return workingBytes(Math.min(limitBytes, Math.max(limitBytes / 8, 2.5 * freeBytes)), this.threads.count);
  }

  /** Runs every stage but the last, or with `dryRun` only plans them. */
  plan(plan: Plan, { dryRun = false } = {}): Promise<PlannedQuery> {
    const runner: StageRunner = {
      threads: this.threads.count,
      memoryLimit: this.account.limitBytes,
      isDryRun: dryRun,
      freeBytes: () => this.account.freeBytes,
      store: (stage) => (dryRun ? Promise.resolve(undefined) : this.store(stage)),
    };
    const binder = createBindContext(functionCatalog, this.settings);
    return this.busyWith(planQuery(plan, { runner, binder, warn: this.warn }));
  }

  /** Runs the last stage. An image is valid until the next delivery is asked for. */
  async *deliveries({ stages }: PlannedQuery, encoding?: Encoding): AsyncIterable<Delivery> {
    const stage = stages[stages.length - 1];
    const tables = operatorsOf(stage.root).flatMap(({ id }) => stage.tables.get(id) ?? []);
    await this.options.beforeOutput?.(tables as ReadableTable[]);
    this.dispatcher.throwIfStopped();
    const { inbox } = this;
    const running = this.runStage(stage, (pipeline, size) =>
      this.run({ kind: 'deliver', input: { pipeline, encoding } }, size, inbox),
    );
    void this.busyWith(running.catch((error: unknown) => this.dispatcher.stop(error)).then(() => inbox.close()));
    for await (const delivery of inbox.deliveries()) {
      this.dispatcher.throwIfStopped();
      yield delivery;
      this.dispatcher.throwIfStopped();
      if (delivery.image) this.account.free(delivery.image);
    }
    this.dispatcher.throwIfStopped();
  }

  async run<K extends JobKind>(job: Job<K>, size: JobSize, inbox?: Inbox): Promise<TaskOutcome<JobResult<K>>[]> {
    const outcomes = await this.dispatcher.run(job, size, inbox);
    const totals: WarningCounts = new Map();
    for (const { warnings, metrics } of outcomes) {
      for (const [message, rows] of warnings) totals.set(message, (totals.get(message) ?? 0) + rows);
      if (this.options.analyze) for (const [id, measured] of metrics) this.metrics.add(id, measured);
    }
    for (const [message, rows] of totals) this.warn(rows > 0 ? `${message} Rows affected: ${rows}.` : message);
    return outcomes;
  }

  /** Stops whatever still runs, and gives back everything. */
  end(): Promise<void> {
    return (this.ending ??= this.release());
  }

  private async release(): Promise<void> {
    this.signal?.removeEventListener('abort', this.onAbort);
    this.dispatcher.stop();
    await this.idle;
    if (this.placement === 'apart') await this.threads.close();
    this.account.close();
    this.temp.remove();
  }

  private busyWith<T>(work: Promise<T>): Promise<T> {
    this.idle = work.catch(() => {});
    return work;
  }

  private async store(stage: Stage): Promise<StoredSize> {
    const distribution = stage.distribution!;
    const outcomes = await this.runStage(stage, async (pipeline, size) => {
      const boundaries = distribution.kind === 'range' ? await this.boundariesFor(stage, distribution) : undefined;
      return this.run({ kind: 'store', input: { pipeline, distribution, boundaries } }, size);
    });
    const byTask = outcomes.map(({ result }) => result);
    const size = this.stored.add(stage, byTask);
    const spilledBytes = byTask.reduce((total, rows) => total + rows.spilledBytes, 0);
    this.metrics.stages.set(stage.id, {
      ...this.metrics.stages.get(stage.id)!,
      shuffledBytes: size.bytes,
      spilledBytes,
    });
    return size;
  }

  private async boundariesFor(
    { root }: Stage,
    { keys, partitions, sampled }: Extract<Distribution, { kind: 'range' }>,
  ): Promise<Uint8Array> {
    const input = { columns: root.columns, keys, chunks: this.stored.chunksOf(sampled), ranges: (partitions + 1) / 2 };
    const [{ result }] = await this.run({ kind: 'sampleBoundaries', input }, { bytes: 0, morsels: 1 });
    return result;
  }

  private async runStage<R>(
    stage: Stage,
    run: (pipeline: Pipeline, size: JobSize) => Promise<TaskOutcome<R>[]>,
  ): Promise<TaskOutcome<R>[]> {
    const startedAt = performance.now();
    this.account.resetPeak();
    this.settings = withBatchesToFit(this.options.settings, stage.root, this.workingBytes());
    const binder = new StageBinder(stage, this);
    await binder.bindAll();
    const { bindings } = binder;
    const { analyze = false, onProgress } = this.options;
    const outcomes = await withProgress({ stage, bindings, threads: this.threads.count, onProgress }, () =>
      run({ root: stage.root, bindings, measures: analyze }, binder.size),
    );
    binder.free();
    this.metrics.stages.set(stage.id, {
      milliseconds: performance.now() - startedAt,
      tasks: outcomes.length,
      pooledTasks: outcomes.filter(({ pooled }) => pooled).length,
      memoryBytes: this.account.peakBytes,
      shuffledBytes: 0,
      spilledBytes: 0,
    });
    return outcomes;
  }
}
