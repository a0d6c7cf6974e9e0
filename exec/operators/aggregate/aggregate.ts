import type { Aggregate } from '../../../planner/physical/plan.js';
import { ChunkReader } from '../../exchange/chunks.js';
import { PartitionWriter } from '../../exchange/partition-writer.js';
import { hashPartitioner } from '../../exchange/partitioners.js';
import type { JobTask } from '../../scheduler/job-task.js';
import { rowsWhereClear, rowsWhereSet } from '../../vector/masks.js';
import type { Batch } from '../../vector/vector.js';
import { eachMorsel, flatMapBatches, IDLE, typesOf, UNORDERED, type Morsels } from '../morsel.js';
import { keepRows } from '../streaming.js';
import { Groups } from './groups.js';

/** A partial aggregate empties its table at this many groups, while it still fits the cache. */
const MOST_PARTIAL_GROUPS = 2 ** 17;
/** If that took fewer rows than this for each group, it stops grouping for a while: the shuffle is cheaper. */
const LEAST_USEFUL_REDUCTION = 1.5;
const ROWS_TO_PASS_UNGROUPED = 32 * MOST_PARTIAL_GROUPS;
const PARTS_SET_ASIDE = 16;
/** However little memory there is, a smaller table is not worth setting rows aside for. */
const LEAST_TABLE_BYTES = 2 ** 12;

export function aggregate(operator: Aggregate, input: Morsels, task: JobTask): Morsels {
  const groups = new Groups(operator, task);
  if (operator.phase === 'partial') return partialAggregate(groups, operator, input, task);

  /** Once memory is full, rows with new keys are set aside, in partitions that are aggregated in turn afterwards. */
  function* finalAggregate(batches: Iterable<Batch>, depth: number): Iterable<Batch> {
    const { scratch } = task;
    const types = typesOf(operator.input.columns);
    let aside: PartitionWriter | undefined;
    for (const batch of batches) {
      if (!aside && groups.count > 1 && groups.byteLength > Math.max(2 * task.workingBytes, LEAST_TABLE_BYTES)) {
        task.note(operator.id, 'The groups did not fit memory, and were aggregated in parts.');
        const distribution = { keys: operator.groups, partitions: PARTS_SET_ASIDE, seed: depth };
        aside = new PartitionWriter(types, hashPartitioner(operator.input.columns, distribution, task), task);
      }
      const known = aside && batch.length > 0 ? groups.knownRows(batch) : undefined;
      if (known) aside?.write(keepRows(batch, rowsWhereClear(known, batch.length, scratch), task), 0);
      groups.add(known ? keepRows(batch, rowsWhereSet(known, batch.length, scratch), task) : batch);
      yield IDLE;
    }
    const stored = aside?.finish();
    yield* groups.drain();
    if (!stored) return;
    const reader = task.own(new ChunkReader(types, task));
    for (const chunks of stored.partitions) yield* finalAggregate(reader.batches(chunks), depth + 1);
    reader.free();
    task.discard(stored);
  }
  return eachMorsel(input, (morsel) => finalAggregate(morsel.batches(), 1));
}

function* partialAggregate(groups: Groups, { id }: Aggregate, input: Morsels, task: JobTask): Morsels {
  let [rowsGrouped, rowsToPass] = [0, 0];
  yield* flatMapBatches(input, function* (batch) {
    if (rowsToPass > 0) {
      rowsToPass -= batch.length;
      return yield groups.ungrouped(batch);
    }
    groups.add(batch);
    rowsGrouped += batch.length;
    if (groups.count < MOST_PARTIAL_GROUPS && groups.byteLength < task.workingBytes) return yield IDLE;
    if (groups.count > 1 && rowsGrouped < LEAST_USEFUL_REDUCTION * groups.count) {
      rowsToPass = ROWS_TO_PASS_UNGROUPED;
      task.note(id, 'Passed rows on ungrouped, since few shared a key.');
    }
    rowsGrouped = 0;
    yield* groups.drain();
  });
  yield { ordinal: UNORDERED, batches: () => groups.drain() };
}
