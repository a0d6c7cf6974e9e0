import { idsOf, positionsOf, type Aggregate } from '../../../planner/physical/plan.js';
import type { JobTask } from '../../scheduler/job-task.js';
import { rowRange, sliceFlat } from '../../vector/select.js';
import type { Batch, Vector } from '../../vector/vector.js';
import { eachMorsel, flatMapBatches, IDLE, typesOf, UNORDERED, type Morsels } from '../morsel.js';
import { Accumulating } from './accumulate.js';
import { finishResult } from './finish.js';
import { GroupTable } from './group-table.js';
import { ONE_GROUP } from './states.js';

/** A partial aggregate empties its table at this many groups, while it still fits the cache. */
const MOST_PARTIAL_GROUPS = 2 ** 17;
/** If that took fewer rows than this for each group, it stops grouping for a while: the shuffle is cheaper. */
const LEAST_USEFUL_REDUCTION = 1.5;
const ROWS_TO_PASS_UNGROUPED = 32 * MOST_PARTIAL_GROUPS;

export function aggregate(operator: Aggregate, input: Morsels, task: JobTask): Morsels {
  const groups = new Groups(operator, task);
  if (operator.phase === 'partial') return partialAggregate(groups, operator, input, task);
  return eachMorsel(input, function* (morsel) {
    for (const batch of morsel.batches()) {
      groups.add(batch);
      yield IDLE;
    }
    yield* groups.drain();
  });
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

/** The groups seen so far, with their accumulators. Without keys there is always exactly one. */
class Groups {
  private readonly keys: readonly number[];
  private readonly table: GroupTable;
  private readonly accumulators: readonly Accumulating[];

  constructor(
    private readonly operator: Aggregate,
    private readonly task: JobTask,
  ) {
    const { groups, accumulators, input } = operator;
    const layout = idsOf(input.columns);
    this.keys = positionsOf(groups, input.columns);
    this.table = task.own(new GroupTable(typesOf(groups), task));
    this.accumulators = accumulators.map((accumulator) => new Accumulating(accumulator, layout, task));
  }

  get count(): number {
    return this.keys.length === 0 ? 1 : this.table.count;
  }

  get byteLength(): number {
    return this.accumulators.reduce((total, { byteLength }) => total + byteLength, this.table.byteLength);
  }

  add(batch: Batch): void {
    const hasKeys = this.keys.length > 0 && batch.length > 0;
    const groups = hasKeys ? this.table.groupsOf(this.keysOf(batch), batch.length) : ONE_GROUP;
    if (batch.length > 0) for (const accumulator of this.accumulators) accumulator.add(batch, groups, this.count);
  }

  /** Each row as a group of its own. There must be no groups yet. */
  ungrouped(batch: Batch): Batch {
    const { rows } = rowRange(0, batch.length, this.task.scratch);
    for (const accumulator of this.accumulators) accumulator.add(batch, rows, batch.length);
    const results = this.results(0, batch.length);
    for (const accumulator of this.accumulators) accumulator.clear();
    return { length: batch.length, columns: [...this.keysOf(batch), ...results] };
  }

  /** Gives every group, and forgets them. */
  *drain(): Iterable<Batch> {
    for (const accumulator of this.accumulators) accumulator.add(IDLE, ONE_GROUP, this.count);
    this.task.noteMemory(this.operator.id, this.byteLength);
    yield* this.task.recycling(this.batches());
    for (const part of [this.table, ...this.accumulators]) part.clear();
  }

  private *batches(): Iterable<Batch> {
    const keys = this.table.columns();
    const { batchRows } = this.task.settings;
    for (let start = 0; start < this.count; start += batchRows) {
      const length = Math.min(batchRows, this.count - start);
      yield { length, columns: [...keys.map((key) => sliceFlat(key, start, length)), ...this.results(start, length)] };
    }
  }

  private keysOf({ columns }: Batch): Vector[] {
    return this.keys.map((position) => columns[position]);
  }

  private results(start: number, length: number): Vector[] {
    const { results, columns } = this.operator;
    const states = this.accumulators.map((accumulator) => accumulator.states.read(start, length));
    return results.map(({ finish, accumulators }, i) =>
      finishResult(
        finish,
        accumulators.map((position) => states[position]),
        columns[this.keys.length + i].type,
        this.task,
      ),
    );
  }
}
