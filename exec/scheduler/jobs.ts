/** The kinds of work that a task can be given. A job is plain data, and runs the same on any thread. */
import type { Distribution } from '../../planner/physical/plan.js';
import type { StoredRows } from '../exchange/partition-writer.js';
import { sampleBoundaries } from '../exchange/partitioners.js';
import type { Encoding } from '../formats/format.js';
import { ChunkEncoder, CHUNKS } from '../formats/memory/pack.js';
import { loadEncoder, loadReader } from '../formats/registry.js';
import { allocateTable, buildTable, fillTable, finishTable } from '../operators/join/broadcast-table.js';
import type { Morsels } from '../operators/morsel.js';
import { openPipeline, type Pipeline } from '../operators/pipeline.js';
import { buildKeyFilter } from '../operators/scan/key-filter.js';
import type { JobTask } from './job-task.js';
import { deliverBatches, deliverPieces, storeRows, type Delivery } from './sinks.js';

/** It pauses often, with a delivery for the query's consumer or with nothing. */
export type Work<Result> = Generator<Delivery | void, Result>;

async function open(pipeline: Pipeline, task: JobTask): Promise<Morsels> {
  const splits = [...pipeline.bindings.values()].flatMap((binding) => (binding.kind === 'scan' ? binding.splits : []));
  const names = [...new Set(splits.map((split) => split.reader))];
  const readers = await Promise.all(names.map(async (name) => [name, await loadReader(name)] as const));
  return openPipeline(pipeline, new Map(readers), task);
}

interface StoreJob {
  readonly pipeline: Pipeline;
  readonly distribution: Distribution;
  readonly boundaries?: Uint8Array;
}

interface DeliverJob {
  readonly pipeline: Pipeline;
  readonly encoding?: Encoding;
}

async function store(job: StoreJob, task: JobTask): Promise<Work<StoredRows>> {
  return storeRows(await open(job.pipeline, task), job.pipeline.root, job, task);
}

async function deliver({ pipeline, encoding }: DeliverJob, task: JobTask): Promise<Work<void>> {
  const morsels = await open(pipeline, task);
  if (!encoding) return deliverBatches(morsels, pipeline.root, task);
  if (encoding.format === CHUNKS) return deliverPieces(morsels, new ChunkEncoder(encoding, task));
  return deliverPieces(morsels, (await loadEncoder(encoding.format))(encoding, task));
}

const JOBS = {
  store,
  deliver,
  buildTable,
  allocateTable,
  fillTable,
  finishTable,
  buildKeyFilter,
  sampleBoundaries,
};

export type JobKind = keyof typeof JOBS;
export type JobInput<K extends JobKind> = Parameters<(typeof JOBS)[K]>[0];
export type JobResult<K extends JobKind> =
  Awaited<ReturnType<(typeof JOBS)[K]>> extends Generator<unknown, infer R> ? R : never;

export interface Job<K extends JobKind = JobKind> {
  readonly kind: K;
  readonly input: JobInput<K>;
}

export async function startJob({ kind, input }: Job, task: JobTask): Promise<Work<unknown>> {
  return JOBS[kind](input as never, task);
}
