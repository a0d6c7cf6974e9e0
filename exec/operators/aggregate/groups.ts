import { idsOf, positionsOf, type Aggregate } from '../../../planner/physical/plan.js';
import type { Address } from '../../memory/heap.js';
import type { JobTask } from '../../scheduler/job-task.js';
import { rowRange } from '../../vector/select.js';
import type { Batch, Vector } from '../../vector/vector.js';
import { IDLE, typesOf } from '../morsel.js';
import { Accumulating } from './accumulate.js';
import { finishResult } from './finish.js';
import { GroupTable, type Numbering } from './group-table.js';
import { InternedTable } from './interned-table.js';
import { ONE_GROUP } from './states.js';
import { Tally } from './tally.js';

/** The groups seen so far, with their accumulators. Without keys there is always exactly one. */
export class Groups {
  private readonly keys: readonly number[];
  private readonly plain: GroupTable;
  /** It is chosen on seeing the first rows. */
  private chosen?: Numbering;
  private readonly accumulators: readonly Accumulating[];

  constructor(
    private readonly operator: Aggregate,
    private readonly task: JobTask,
  ) {
    const { groups, accumulators, input } = operator;
    const layout = idsOf(input.columns);
    this.keys = positionsOf(groups, input.columns);
    this.plain = task.own(new GroupTable(typesOf(groups), task));
    this.accumulators = accumulators.map((accumulator) => new Accumulating(accumulator, layout, task));
  }

  get count(): number {
    return this.keys.length === 0 ? 1 : this.table.count;
  }

  get byteLength(): number {
    return this.accumulators.reduce((total, { byteLength }) => total + byteLength, this.table.byteLength);
  }

  add(batch: Batch): void {
    if (batch.length === 0) return;
    const groups = this.keys.length > 0 ? this.groupsOf(batch) : ONE_GROUP;
    const tally = groups === ONE_GROUP ? undefined : Tally.of(groups, batch.length, this.count, this.task.scratch);
    for (const accumulator of this.accumulators) accumulator.add(batch, groups, this.count, tally);
  }

  /** A mask of the rows that belong to a group so far. Only a final aggregate may ask. */
  knownRows(batch: Batch): Address {
    return this.plain.knownRows(this.keysOf(batch), batch.length);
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

  private get table(): Numbering {
    return this.chosen ?? this.plain;
  }

  private groupsOf(batch: Batch): Address {
    const [{ phase, input }, keys] = [this.operator, this.keysOf(batch)];
    this.chosen ??= (phase === 'partial' && InternedTable.suiting(keys, input.estimatedRows, this.task)) || this.plain;
    return this.chosen.groupsOf(keys, batch.length);
  }

  private *batches(): Iterable<Batch> {
    const { batchRows } = this.task.settings;
    for (let start = 0; start < this.count; start += batchRows) {
      const length = Math.min(batchRows, this.count - start);
      yield { length, columns: [...this.table.keysOf(start, length), ...this.results(start, length)] };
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
