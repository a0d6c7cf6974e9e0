/** What an engine runs its plans on: a memory budget and a pool of threads. */
import { availableParallelism, totalmem } from 'node:os';
import { outputOf, type Plan } from '../../planner/logical/plan.js';
import { reportOf, type PlanReport } from '../../planner/physical/report.js';
import type { Encoding, Piece } from '../formats/format.js';
import { Account } from '../memory/account.js';
import { HEAP_BYTES } from '../memory/pages.js';
import { typesOf } from '../operators/morsel.js';
import { cancelledError } from '../task.js';
import { readImage } from '../vector/image.js';
import type { Batch } from '../vector/vector.js';
import type { Placement } from './dispatcher.js';
import { Threads } from './pool.js';
import { Query, type EngineResources, type RunOptions } from './query.js';
import type { Delivery } from './sinks.js';

export type { Placement, RunOptions };

export interface RuntimeOptions {
  readonly threads?: number;
  /** In bytes. */
  readonly memoryLimit?: number;
  readonly tempDir?: string;
}

/** Blocks of many sizes cannot fill the heap to its end. */
const USABLE_HEAP_BYTES = 0.85 * HEAP_BYTES;
const SHARE_OF_MACHINE = 0.6;
/** Each thread needs buffers of its own, and a JS heap beside them. */
const LEAST_BYTES_PER_THREAD = 2 ** 25;

function defaultMemoryLimit(): number {
  return SHARE_OF_MACHINE * Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

async function release({ threads, budget }: EngineResources): Promise<void> {
  await threads.close();
  budget.close();
}

/** Gives back the threads of an engine that was dropped and never closed. */
const dropped = new FinalizationRegistry((resources: EngineResources) => void release(resources));

export class Runtime {
  readonly memoryLimit: number;
  private readonly resources: EngineResources;
  private readonly queries = new Set<Query>();
  private closing: Promise<void> | undefined;

  constructor({ threads, memoryLimit = defaultMemoryLimit(), tempDir }: RuntimeOptions = {}) {
    this.memoryLimit = Math.floor(Math.min(memoryLimit, USABLE_HEAP_BYTES));
    const affordable = Math.max(2, Math.floor(this.memoryLimit / LEAST_BYTES_PER_THREAD));
    const count = threads ?? Math.min(availableParallelism(), affordable);
    this.resources = { budget: Account.openBudget(this.memoryLimit), threads: new Threads(count), tempDir };
    dropped.register(this, this.resources, this);
  }

  /** Where to run a query again that was too slow for `placement`. */
  placementAfter(placement: Placement): Placement | undefined {
    if (placement === 'apart') return undefined;
    return placement === 'anywhere' && this.resources.threads.count > 0 ? 'pool' : 'apart';
  }

  /** The plan's rows in order. Each batch is valid until the next is asked for, and leaving the loop stops the query. */
  async *batches(plan: Plan, options: RunOptions): AsyncIterable<Batch> {
    const types = typesOf(outputOf(plan));
    for await (const { image } of this.deliveries(plan, options)) if (image) yield readImage(image.address, types);
  }

  /** The plan's rows in order, encoded on the threads that made them. */
  async *pieces(plan: Plan, encoding: Encoding, options: RunOptions): AsyncIterable<Piece> {
    for await (const { piece } of this.deliveries(plan, options, encoding)) if (piece) yield piece;
  }

  async explain(plan: Plan, options: RunOptions): Promise<PlanReport> {
    const query = this.begin(options);
    try {
      const planned = await query.plan(plan, { dryRun: !options.analyze });
      if (!options.analyze) return reportOf(planned);
      for await (const delivery of query.deliveries(planned)) void delivery;
      return reportOf(planned, query.metrics);
    } finally {
      await this.end(query);
    }
  }

  /** Cancels the queries that are running. */
  close(): Promise<void> {
    return (this.closing ??= this.release());
  }

  private async release(): Promise<void> {
    await Promise.all([...this.queries].map((query) => this.end(query)));
    dropped.unregister(this);
    await release(this.resources);
  }

  private async *deliveries(plan: Plan, options: RunOptions, encoding?: Encoding): AsyncIterable<Delivery> {
    const query = this.begin(options);
    try {
      yield* query.deliveries(await query.plan(plan), encoding);
    } finally {
      await this.end(query);
    }
  }

  private begin(options: RunOptions): Query {
    if (this.closing) throw cancelledError();
    const query = new Query(options, this.resources);
    this.queries.add(query);
    return query;
  }

  private async end(query: Query): Promise<void> {
    await query.end();
    this.queries.delete(query);
  }
}
