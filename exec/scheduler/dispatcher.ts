/** Decides where the tasks of one query's jobs run, and gathers what they report. */
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { toTsqlError } from '../../planner/errors.js';
import type { Settings } from '../../planner/settings.js';
import type { Account } from '../memory/account.js';
import { CANCELLABLE, ENDLESS, patienceFor, type Patience } from '../patience.js';
import { cancelledError } from '../task.js';
import type { TempFolder } from '../temp/temp-folder.js';
import { bytesOf, Credit, creditOf, type Inbox } from './inbox.js';
import type { Assignment } from './job-task.js';
import type { Job, JobKind, JobResult } from './jobs.js';
import { TextsLeftBehind } from './messages.js';
import type { Pool, Threads } from './pool.js';
import { runTask, type Outcome } from './run-task.js';
import type { Delivery } from './sinks.js';

/** The pool is started for a job this many times `parallelBytes`, or once a query has run this long. */
const STARTING_FACTOR = 16;
const LONG_QUERY_MILLISECONDS = 40;
/** How long one step may hold the calling thread. The more work that running again would lose, the longer. */
const [LEAST_STEP_MILLISECONDS, MOST_STEP_MILLISECONDS] = [40, 250];
/** About 20 ms of sorting on the calling thread, and half a second on a worker. */
const SORT_ROWS = { here: 2 ** 18, pooled: 2 ** 22 };
/** The event loop waits for each batch on the calling thread. */
const MOST_BATCH_ROWS_HERE = 8192;
/** A thread of the query's own is ended if it has not stopped by itself this soon. */
const GRACE_MILLISECONDS = 100;

/** Where a query's tasks may run. One that proves too slow is run again with the next. See patience.ts. */
export type Placement = 'anywhere' | 'pool' | 'apart';

export interface JobSize {
  readonly bytes: number;
  readonly morsels: number;
}

export interface QueryResources {
  readonly settings: Settings;
  readonly account: Account;
  readonly threads: Threads;
  readonly temp: TempFolder;
  readonly placement: Placement;
  /** Whether rows may have left the engine, so that the query cannot be run again. */
  readonly isCommitted: boolean;
  workingBytes(): number;
  warn(message: string): void;
}

export interface TaskOutcome<Result> extends Outcome<Result> {
  readonly pooled: boolean;
}

export class Dispatcher {
  private readonly startedAt = performance.now();
  private readonly texts = new TextsLeftBehind();
  private readonly releases = new Set<() => void>();
  private isStopped = false;
  private reason: unknown;

  constructor(private readonly query: QueryResources) {}

  /** Stops every task at its next batch. The first reason given is the query's error. */
  stop(reason?: unknown): void {
    if (this.isStopped) return;
    this.isStopped = true;
    this.reason = reason;
    this.query.account.cancel();
    for (const release of this.releases) release();
    if (this.query.placement === 'apart') setTimeout(() => void this.query.threads.close(), GRACE_MILLISECONDS).unref();
  }

  throwIfStopped(): void {
    if (this.isStopped) throw toTsqlError(this.reason ?? cancelledError());
  }

  /** Settles only when no task of the job is running any more, so that its memory can be freed. */
  async run<K extends JobKind>(job: Job<K>, size: JobSize, inbox?: Inbox): Promise<TaskOutcome<JobResult<K>>[]> {
    this.throwIfStopped();
    const tasks: Promise<TaskOutcome<unknown> | void>[] = [];
    const launch = (task: (index: number) => Promise<TaskOutcome<unknown>>): void =>
      void tasks.push(task(tasks.length).catch((error: unknown) => this.stop(error)));
    const launchOn = (pool: Pool): void => {
      const portable = this.portable(job);
      const count = Math.max(1, Math.min(this.query.threads.count, size.morsels));
      for (let i = 0; i < count; i++) launch((index) => this.runOnPool(pool, portable, index, inbox));
    };

    const pool = await this.poolFor(size);
    this.throwIfStopped();
    if (pool) {
      launchOn(pool);
    } else {
      let isRunning = true;
      launch(() => this.runHere(job, () => tasks.length > 1, inbox));
      const timer = this.callForHelp(size, (help) => isRunning && !this.isStopped && launchOn(help));
      await tasks[0];
      isRunning = false;
      clearTimeout(timer);
    }
    const outcomes = await Promise.all(tasks);
    this.throwIfStopped();
    return outcomes as TaskOutcome<JobResult<K>>[];
  }

  /** The pool, if the job is to begin there. While the pool starts, the calling thread gets on with the morsels. */
  private async poolFor({ bytes, morsels }: JobSize): Promise<Pool | undefined> {
    const { threads, settings, placement } = this.query;
    if (placement !== 'anywhere') return this.startPool();
    if (bytes < settings.parallelBytes) return undefined;
    const mustWait =
      settings.parallelBytes === 0 || (morsels <= 1 && bytes >= STARTING_FACTOR * settings.parallelBytes);
    return mustWait ? this.startPool() : threads.ready;
  }

  private callForHelp({ bytes, morsels }: JobSize, onReady: (pool: Pool) => void): NodeJS.Timeout | undefined {
    const { threads, settings } = this.query;
    if (threads.count === 0 || morsels <= 1) return undefined;
    const call = (): void => void this.startPool().then((pool) => pool && onReady(pool));
    if (bytes >= STARTING_FACTOR * settings.parallelBytes) return void call();
    const delay = threads.ready ? 1 : Math.max(1, this.startedAt + LONG_QUERY_MILLISECONDS - performance.now());
    return setTimeout(call, delay).unref();
  }

  private async startPool(): Promise<Pool | undefined> {
    const { threads, warn } = this.query;
    const pool = await threads.start();
    if (threads.obstacle)
      warn(`The query ran on the calling thread alone, because worker threads cannot start: ${threads.obstacle}.`);
    return pool;
  }

  private assignment(index: number, sortRows: number): Assignment {
    const { settings, account } = this.query;
    return { settings, account: account.id, workingBytes: this.query.workingBytes(), sortRows, index };
  }

  private patienceHere(): Patience {
    const { placement, isCommitted, threads } = this.query;
    // Such a query gets here only if threads cannot start.
    if (placement === 'apart') return ENDLESS;
    if (isCommitted) return CANCELLABLE;
    const earned = threads.count === 0 ? Infinity : (performance.now() - this.startedAt) / 4;
    return patienceFor(Math.min(Math.max(LEAST_STEP_MILLISECONDS, earned), MOST_STEP_MILLISECONDS));
  }

  private async runHere(job: Job, isRelieved: () => boolean, inbox: Inbox | undefined): Promise<TaskOutcome<unknown>> {
    const usual = this.assignment(0, SORT_ROWS.here);
    const batchRows = Math.min(usual.settings.batchRows, MOST_BATCH_ROWS_HERE);
    const assignment = { ...usual, settings: { ...usual.settings, batchRows } };
    const credit = new Credit(creditOf(assignment.workingBytes) / 4);
    const repay = (bytes: number): void => credit.repay(bytes);
    const outlet = (delivery: Delivery): Promise<void> | undefined => {
      inbox?.put(delivery, repay);
      return credit.spend(bytesOf(delivery));
    };
    const host = { spillFolder: () => this.query.temp.path, isRelieved, patience: () => this.patienceHere() };
    return { ...(await this.releasingOnStop(repay, runTask(job, assignment, host, outlet))), pooled: false };
  }

  private async runOnPool(
    pool: Pool,
    job: Job,
    index: number,
    inbox: Inbox | undefined,
  ): Promise<TaskOutcome<unknown>> {
    const channel = inbox && new MessageChannel();
    const repay = (bytes: number): void => channel?.port1.postMessage(bytes);
    const drained = channel && receiveAll(channel.port1, (delivery) => inbox.put(delivery, repay));
    try {
      const request = {
        job,
        assignment: this.assignment(index, SORT_ROWS.pooled),
        patience: this.query.placement === 'apart' ? ENDLESS : CANCELLABLE,
        spillFolder: this.query.temp.reservedPath,
        port: channel?.port2,
      };
      const reply = await this.releasingOnStop(repay, pool.run(request));
      if ('failure' in reply) throw this.texts.errorOf(reply.failure);
      await drained;
      return { ...reply.outcome, pooled: true };
    } finally {
      channel?.port1.close();
    }
  }

  private async releasingOnStop<T>(repay: (bytes: number) => void, task: Promise<T>): Promise<T> {
    const release = (): void => repay(Infinity);
    this.releases.add(release);
    try {
      return await task;
    } finally {
      this.releases.delete(release);
    }
  }

  private portable({ kind, input }: Job): Job {
    if (!('pipeline' in input)) return { kind, input };
    return {
      kind,
      input: { ...input, pipeline: { ...input.pipeline, root: this.texts.takeFrom(input.pipeline.root) } },
    };
  }
}

function receiveAll(port: MessagePort, receive: (delivery: Delivery) => void): Promise<void> {
  return new Promise((resolve) =>
    port.on('message', (delivery: Delivery | null) => (delivery ? receive(delivery) : resolve())),
  );
}
