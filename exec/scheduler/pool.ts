import { existsSync } from 'node:fs';
import type { Piscina } from 'piscina';
import { TsqlError } from '../../planner/errors.js';
import { sharingHeap } from '../memory/heap.js';
import { breakLockOf } from '../memory/pages.js';
import type { TaskReply, TaskRequest } from './messages.js';

/** Undefined in an application that was bundled without it. */
function findWorkerFile(): string | undefined {
  const file = import.meta.url ? new URL('tsql-worker.cjs', import.meta.url) : undefined;
  return file?.protocol === 'file:' && existsSync(file) ? file.href : undefined;
}

/** Piscina's threads, all on the one heap. A pool that has lost a thread is not used again. */
export class Pool {
  isBroken = false;
  private running = 0;
  private closing: Promise<void> | undefined;

  private constructor(private readonly piscina: Piscina) {
    piscina.on('error', () => this.retire());
    for (const thread of piscina.threads) {
      const { threadId } = thread;
      thread.once('exit', () => {
        breakLockOf(threadId);
        this.retire();
      });
    }
  }

  /** Resolves when every thread has loaded. */
  static async start(threads: number): Promise<Pool> {
    const filename = findWorkerFile();
    if (!filename) throw new Error('the file tsql-worker.cjs is not beside the library, as happens in a bundle');
    const { Piscina } = await import('piscina');
    const options = {
      filename,
      minThreads: threads,
      maxThreads: threads,
      // A task that waits for a slow consumer must not hold its thread.
      concurrentTasksPerWorker: 2 ** 20,
      atomics: 'disabled' as const,
      recordTiming: false,
      // A task's objects die with their batch, so V8's usual 48 MB for young ones would only add to resident memory.
      resourceLimits: { maxYoungGenerationSizeMb: 12 },
      // The application's own flags, such as --input-type or a loader, are not meant for this file.
      execArgv: process.execArgv.filter((flag) => flag.startsWith('--cpu-prof')),
    };
    const pool = new Pool(sharingHeap(() => new Piscina(options)));
    try {
      await Promise.all(Array.from({ length: threads }, () => pool.piscina.run(undefined)));
      return pool;
    } catch (error) {
      await pool.close();
      throw error;
    }
  }

  async run(request: TaskRequest): Promise<TaskReply> {
    this.running++;
    try {
      return (await this.piscina.run(request, { transferList: request.port ? [request.port] : [] })) as TaskReply;
    } catch (cause) {
      this.isBroken = true;
      // The query's memory is freed next, so threads that are being ended must be gone.
      await this.closing;
      const reason = cause instanceof Error ? cause.message : String(cause);
      throw new TsqlError('WORKER_FAILED', {
        message: `A worker thread stopped in the middle of the query: ${reason}.`,
        cause,
      });
    } finally {
      this.running--;
      if (this.isBroken) this.retire();
    }
  }

  close(): Promise<void> {
    this.isBroken = true;
    return (this.closing ??= this.piscina.destroy());
  }

  /** Tasks on the other threads may finish. */
  private retire(): void {
    this.isBroken = true;
    if (this.running === 0) void this.close();
  }
}

/** An engine's pool, which is started only when a query proves to need it, and again if it breaks. */
export class Threads {
  /** Why there can be no pool, once that is known. */
  obstacle: string | undefined;
  private pool: Pool | undefined;
  private starting: Promise<Pool | undefined> | undefined;

  constructor(readonly count: number) {}

  get ready(): Pool | undefined {
    return this.pool?.isBroken ? undefined : this.pool;
  }

  /** Undefined if work must stay on the calling thread. */
  async start(): Promise<Pool | undefined> {
    if (this.count === 0 || this.obstacle) return undefined;
    return this.ready ?? (this.starting ??= this.startAnew());
  }

  async close(): Promise<void> {
    await this.starting;
    await this.pool?.close();
  }

  private async startAnew(): Promise<Pool | undefined> {
    try {
      return (this.pool = await Pool.start(this.count));
    } catch (error) {
      this.obstacle = error instanceof Error ? error.message : String(error);
      return undefined;
    } finally {
      this.starting = undefined;
    }
  }
}
