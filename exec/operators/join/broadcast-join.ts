import type { Join } from '../../../planner/physical/plan.js';
import { int32, type Address } from '../../memory/heap.js';
import type { JobTask } from '../../scheduler/job-task.js';
import { slicesOf } from '../../vector/select.js';
import type { Batch } from '../../vector/vector.js';
import { eachMorsel, flatMapBatches, UNORDERED, type Morsels } from '../morsel.js';
import { Prober } from './prober.js';
import type { JoinTable } from './table.js';

export interface BroadcastBinding {
  readonly kind: 'broadcast';
  readonly table: JoinTable;
  /** A mask of the table's rows that have a partner. */
  readonly marks: Address;
  /** Two words: how many tasks are probing, and the `Progress` of all. */
  readonly probing: Address;
}

const Progress = { morselsLeft: 0, allClaimed: 1, buildRowsTaken: 2 } as const;

/** Every task probes the one table. The last to finish gives the build rows, if the join has any to give. */
export function* broadcastJoin(
  join: Join,
  probe: Morsels,
  { table, marks, probing }: BroadcastBinding,
  task: JobTask,
): Morsels {
  const prober = new Prober(join, task);
  const { probeRows, buildRows } = prober.output;
  const word = probing / 4;
  Atomics.add(int32, word, 1);
  const givesNothing = table.rows.length === 0 && probeRows !== 'unmatched' && probeRows !== 'marked';
  yield* givesNothing
    ? eachMorsel(probe, () => [])
    : flatMapBatches(probe, (batch) => prober.joinBatch(batch, table, marks));

  const advance = (from: number, to: number): boolean => Atomics.compareExchange(int32, word + 1, from, to) === from;
  if (!task.hasLeftWork) advance(Progress.morselsLeft, Progress.allClaimed);
  const isLast = Atomics.sub(int32, word, 1) === 1 && advance(Progress.allClaimed, Progress.buildRowsTaken);
  if (!isLast || buildRows === 'none') return;
  const batches = (): Iterable<Batch> =>
    prober.buildRows(task.recycling(slicesOf(table.rows, task.settings.batchRows)), marks);
  yield { ordinal: UNORDERED, batches };
}
