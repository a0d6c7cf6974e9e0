/** Where a stage's rows go: into chunks for a later stage, or to the query's consumer. */
import { operatorsOf, type Distribution, type Operator } from '../../planner/physical/plan.js';
import { PartitionWriter, type Partitioner, type StoredRows } from '../exchange/partition-writer.js';
import { hashPartitioner, rangePartitioner } from '../exchange/partitioners.js';
import type { Encoder, Piece } from '../formats/format.js';
import type { Block } from '../memory/account.js';
import { typesOf, type Morsels } from '../operators/morsel.js';
import { BatchBuilder } from '../vector/builder.js';
import { prepareImage } from '../vector/image.js';
import type { Batch } from '../vector/vector.js';
import type { JobTask } from './job-task.js';

/** Results are gathered into batches of about this size, unless rows are slow to come. */
const DELIVERY_BYTES = 2 ** 19;
const LONGEST_WAIT_MILLISECONDS = 100;

/** Part of the result: the image of a batch, which the consumer frees, or an encoded piece. With neither, a morsel's end. */
export interface Delivery {
  readonly ordinal: number;
  readonly image?: Block;
  readonly piece?: Piece;
}

interface Destination {
  readonly distribution: Distribution;
  readonly boundaries?: Uint8Array;
}

function partitionerFor(
  { columns }: Operator,
  { distribution, boundaries }: Destination,
  task: JobTask,
): Partitioner | undefined {
  if (distribution.kind === 'range') return rangePartitioner(columns, distribution.keys, boundaries!, task);
  if (distribution.kind !== 'hash' || distribution.partitions === 1) return undefined;
  return hashPartitioner(columns, distribution, task);
}

export function* storeRows(
  morsels: Morsels,
  root: Operator,
  destination: Destination,
  task: JobTask,
): Generator<void, StoredRows> {
  const writer = new PartitionWriter(typesOf(root.columns), partitionerFor(root, destination, task), task);
  // A chunk that holds rows of one morsel only can be put back in its place. People count on that after a sort.
  const keepsOrder =
    destination.distribution.kind === 'single' || operatorsOf(root).some(({ kind }) => kind === 'sort');
  for (const morsel of morsels) {
    for (const batch of morsel.batches()) yield writer.write(batch, morsel.ordinal);
    if (keepsOrder) writer.flush();
    yield;
  }
  return writer.finish();
}

export function* deliverBatches(
  morsels: Morsels,
  { columns }: Operator,
  task: JobTask,
): Generator<Delivery | void, void> {
  const { account, scratch } = task;
  const gathered = task.own(new BatchBuilder(typesOf(columns), account));
  let due = performance.now() + LONGEST_WAIT_MILLISECONDS;

  function imageOf(batch: Batch): Block {
    const mark = scratch.mark();
    const { size, writeTo } = prepareImage(batch, scratch);
    const block = account.allocate(size);
    writeTo(block.address);
    scratch.release(mark);
    gathered.clear();
    due = performance.now() + LONGEST_WAIT_MILLISECONDS;
    return block;
  }

  for (const { ordinal, batches } of morsels) {
    for (const batch of batches()) {
      gathered.append(batch, scratch);
      const isReady =
        gathered.length > 0 && (gathered.byteLength + gathered.length >= DELIVERY_BYTES || performance.now() > due);
      yield isReady ? { ordinal, image: imageOf(gathered.batch()) } : undefined;
    }
    if (gathered.length > 0) yield { ordinal, image: imageOf(gathered.batch()) };
    yield { ordinal };
  }
}

export function* deliverPieces(morsels: Morsels, encoder: Encoder): Generator<Delivery | void, void> {
  for (const { ordinal, batches } of morsels) {
    for (const batch of batches()) {
      if (batch.length > 0) for (const piece of encoder.write(batch)) yield { ordinal, piece };
      yield;
    }
    for (const piece of encoder.flush()) yield { ordinal, piece };
    yield { ordinal };
  }
}
