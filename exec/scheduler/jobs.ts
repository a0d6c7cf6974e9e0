/** The kinds of work that a task can be given. A job is plain data, and runs the same on any thread. */
import type { Distribution } from '../../planner/physical/plan.js';
import type { Chunk } from '../exchange/chunks.js';
import { sampleBoundaries, type RangeSample } from '../exchange/partitioners.js';
import type { Encoding } from '../formats/format.js';
import { loadEncoder, loadReader } from '../formats/registry.js';
import type { Address } from '../memory/heap.js';
import {
  allocateTable,
  fillTable,
  finishTable,
  type OpenTable,
  type TablePart,
} from '../operators/join/broadcast-table.js';
import type { TableSpec } from '../operators/join/table.js';
import type { Morsels } from '../operators/morsel.js';
import { openPipeline, type Pipeline } from '../operators/pipeline.js';
import { buildKeyFilter, type StoredKeys } from '../operators/scan/key-filter.js';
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

export const JOBS = {
  async store(job: { pipeline: Pipeline; distribution: Distribution; boundaries?: Uint8Array }, task: JobTask) {
    return storeRows(await open(job.pipeline, task), job.pipeline.root, job, task);
  },
  async deliver({ pipeline, encoding }: { pipeline: Pipeline; encoding?: Encoding }, task: JobTask) {
    const morsels = await open(pipeline, task);
    if (!encoding) return deliverBatches(morsels, pipeline.root, task);
    return deliverPieces(morsels, (await loadEncoder(encoding.format))(encoding, task));
  },
  allocateTable: (job: { spec: TableSpec; chunks: readonly Chunk[] }, task: JobTask) =>
    allocateTable(job.spec, job.chunks, task),
  fillTable: (job: { table: OpenTable; parts: readonly TablePart[]; counter: Address }, task: JobTask) =>
    fillTable(job.table, job.parts, job.counter, task),
  finishTable: (table: OpenTable, task: JobTask) => finishTable(table, task),
  buildKeyFilter: (keys: StoredKeys, task: JobTask) => buildKeyFilter(keys, task.kept, task),
  sampleBoundaries: (sample: RangeSample, task: JobTask) => sampleBoundaries(sample, task),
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
