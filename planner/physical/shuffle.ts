/** How many partitions a shuffle makes, and how they are dealt out as morsels. */
import type { Column } from '../logical/expression.js';
import type { PlanningContext, Stored } from './context.js';
import type { Exchange, Operator, Slice } from './plan.js';
import { widthOfRow } from './sizes.js';
import { formatBytes, workingBytes, type Size } from './stages.js';

/** A partition's hash table should fit a core's share of the cache. */
const CACHE_BYTES = 2 ** 20;
const FEWEST_PARTITIONS = 16;
/** Beyond this, writing to so many places costs more than the cache saves. Only memory asks for more. */
const MOST_ROUTINE_PARTITIONS = 64;
export const MOST_PARTITIONS = 2048;
/** A morsel smaller than this costs more to start than to run. */
const SMALL_MORSEL_BYTES = 2 ** 17;
const SKEW_FACTOR = 4;

export const WHOLE: readonly Slice[] = [{ first: 0, end: 1, part: 0, parts: 1 }];

const nextPowerOfTwo = (n: number): number => 2 ** Math.ceil(Math.log2(Math.max(1, n)));

export function workingBytesOf({ runner }: PlanningContext): number {
  return workingBytes(runner.memoryLimit, runner.threads);
}

function partitionsToFit(bytes: number, context: PlanningContext): number {
  return Math.min(nextPowerOfTwo((1.25 * bytes) / workingBytesOf(context)), MOST_PARTITIONS);
}

function partitionCount(bytes: number, context: PlanningContext): number {
  const { shufflePartitions } = context.settings;
  if (shufflePartitions) return Math.min(shufflePartitions, MOST_PARTITIONS);
  const routine = Math.min(nextPowerOfTwo(bytes / CACHE_BYTES), MOST_ROUTINE_PARTITIONS);
  return Math.max(
    FEWEST_PARTITIONS,
    nextPowerOfTwo(4 * context.runner.threads),
    routine,
    partitionsToFit(bytes, context),
  );
}

export function shuffle(
  input: Operator,
  keys: readonly Column[],
  context: PlanningContext,
  count?: number,
): Promise<Stored> {
  const bytes = input.estimatedRows * widthOfRow(input.columns);
  const partitions = keys.length === 0 ? 1 : (count ?? partitionCount(bytes, context));
  return context.store(input, { kind: 'hash', keys, partitions });
}

/** Shuffles again, into more partitions, if the rows proved too many for those they have. */
export async function splitAgainIfLarge(stored: Stored, changes: string[], context: PlanningContext): Promise<Stored> {
  const { distribution, partitions, bytes } = stored;
  const count = partitionsToFit(bytes, context);
  if (distribution.kind !== 'hash' || distribution.keys.length === 0 || count <= 2 * partitions.length) return stored;
  changes.push(`Split ${formatBytes(bytes)} again, from ${partitions.length} partitions to ${count}, to fit memory.`);
  return shuffle(context.read(stored), distribution.keys, context, count);
}

/** Shuffles so that rows with equal keys share a morsel. */
export async function cluster(input: Operator, keys: readonly Column[], context: PlanningContext): Promise<Exchange> {
  if (keys.length === 0) return context.read(await context.store(input, { kind: 'single' }), WHOLE);
  const changes: string[] = [];
  const stored = await splitAgainIfLarge(await shuffle(input, keys, context), changes, context);
  const exchange = context.read(
    stored,
    stored.measured ? mergeSmall(stored.partitions, changes, context) : eachOf(stored),
  );
  context.noteAdaptations(exchange, changes);
  return exchange;
}

export function eachOf({ partitions }: Stored): Slice[] {
  return partitions.map((_, first) => ({ first, end: first + 1, part: 0, parts: 1 }));
}

export function mergeSmall(sizes: readonly Size[], changes: string[], context: PlanningContext): Slice[] {
  const target = Math.min(SMALL_MORSEL_BYTES, context.settings.morselBytes, workingBytesOf(context));
  const slices: Slice[] = [];
  for (let first = 0, end = 1; first < sizes.length; first = end++) {
    let { bytes } = sizes[first];
    while (end < sizes.length && bytes + sizes[end].bytes <= target) bytes += sizes[end++].bytes;
    slices.push({ first, end, part: 0, parts: 1 });
  }
  if (slices.length < sizes.length) changes.push(`Merged ${sizes.length} small partitions into ${slices.length}.`);
  return slices;
}

/** Cuts up probe partitions that would keep one thread busy long after the others. Each part meets the whole build side. */
export function splitSkewed(
  slices: readonly Slice[],
  probe: Stored,
  changes: string[],
  context: PlanningContext,
): Slice[] {
  const fair = Math.max(
    probe.bytes / (SKEW_FACTOR * Math.max(2, context.runner.threads)),
    context.settings.morselBytes,
  );
  return slices.flatMap((slice) => {
    const { bytes, rows } = probe.partitions[slice.first];
    const parts = slice.end === slice.first + 1 && bytes > 2 * fair ? Math.ceil(bytes / fair) : 1;
    if (parts > 1)
      changes.push(`Split skewed partition ${slice.first}, with ${rows} of ${probe.rows} rows, in ${parts}.`);
    return Array.from({ length: parts }, (_, part) => ({ ...slice, part, parts }));
  });
}
