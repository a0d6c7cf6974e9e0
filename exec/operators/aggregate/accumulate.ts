import type { ColumnId } from '../../../planner/logical/expression.js';
import { isDistinct, isMergeable } from '../../../planner/physical/accumulators.js';
import type { Accumulator } from '../../../planner/physical/plan.js';
import { INT } from '../../../planner/types.js';
import { compilePredicate, compileProjection } from '../../expression/compile.js';
import { kernels, type Address } from '../../memory/heap.js';
import type { JobTask } from '../../scheduler/job-task.js';
import type { Task } from '../../task.js';
import { bothValid, rowsWhereSet, validityOf } from '../../vector/masks.js';
import { composeRows, selectBatch, selectVectors } from '../../vector/select.js';
import { ALL_VALID, flatVector, type Batch, type Selection } from '../../vector/vector.js';
import { needsEncoding } from '../keys/keys.js';
import { ComomentStates } from './comoment-states.js';
import { GatheredStates } from './gathered-states.js';
import { GroupTable } from './group-table.js';
import { KernelStates, ONE_GROUP, type GroupedRows, type States } from './states.js';
import type { Tally } from './tally.js';
import { foldOf, ValueStates } from './value-states.js';

function statesFor(accumulator: Accumulator, task: Task): States {
  if (accumulator.operation === 'comoments') return new ComomentStates(accumulator, task);
  const hasKernel = isMergeable(accumulator) && !needsEncoding(accumulator.type);
  return hasKernel ? new KernelStates(accumulator, task) : new ValueStates(accumulator, task);
}

/** Feeds an accumulator's states the rows that count: those that pass its FILTER, are not NULL, and are DISTINCT. */
export class Accumulating {
  readonly states: States;
  private readonly filter: ((batch: Batch) => Selection) | undefined;
  private readonly evaluate: (batch: Batch) => Batch;
  private readonly distinct: GroupTable | undefined;

  constructor(
    accumulator: Accumulator,
    layout: readonly ColumnId[],
    private readonly task: JobTask,
  ) {
    const { operation, filter } = accumulator;
    const gathering = operation === 'call' ? foldOf(accumulator, task.settings).gathering : undefined;
    const args = gathering ? accumulator.args.slice(0, 1) : accumulator.args;
    this.states = task.own(
      gathering ? new GatheredStates(gathering, args[0].type, task) : statesFor(accumulator, task),
    );
    this.filter = filter && compilePredicate(filter, layout, task);
    this.evaluate = compileProjection(args, layout, task);
    if (isDistinct(accumulator) || gathering?.isDistinct)
      this.distinct = task.own(new GroupTable([INT, ...args.map((arg) => arg.type)], task));
  }

  get byteLength(): number {
    return this.states.byteLength + (this.distinct?.byteLength ?? 0);
  }

  add(batch: Batch, groups: Address, groupCount: number, tally?: Tally): void {
    let rows = this.filtered(batch, groups);
    if (!this.states.takesNulls) rows = this.withoutNulls(rows);
    if (this.distinct && rows.length > 0) rows = this.unseen(rows, this.distinct);
    const isWhole = rows.length === batch.length;
    this.states.add(isWhole && tally ? { ...rows, tally } : rows, groupCount, isWhole);
  }

  clear(): void {
    this.states.clear();
    this.distinct?.clear();
  }

  private filtered(batch: Batch, groups: Address): GroupedRows {
    const passing = batch.length > 0 ? this.filter?.(batch) : undefined;
    const length = passing?.count ?? batch.length;
    if (length === 0) return { groups, length, args: [] };
    if (!passing) return { groups, length, args: this.evaluate(batch).columns };
    const { columns: args } = this.evaluate(selectBatch(batch, passing, this.task.scratch));
    return { groups: this.groupsAt(groups, passing), length, args };
  }

  private withoutNulls(rows: GroupedRows): GroupedRows {
    const { scratch } = this.task;
    const validity = rows.args.reduce(
      (mask, arg) => bothValid(mask, validityOf(arg, scratch), rows.length, scratch),
      ALL_VALID,
    );
    return validity === ALL_VALID ? rows : this.keep(rows, rowsWhereSet(validity, rows.length, scratch));
  }

  private unseen(rows: GroupedRows, table: GroupTable): GroupedRows {
    const { scratch } = this.task;
    const { length } = rows;
    const groups = flatVector(
      INT,
      length,
      rows.groups === ONE_GROUP ? scratch.allocateFilled(4 * length, 0) : rows.groups,
    );
    const known = table.count;
    const numbers = table.groupsOf([groups, ...rows.args], length);
    const isNew = scratch.allocate(length);
    kernels.maskFounders(numbers, length, known, scratch.allocateFilled(table.count - known, 0), isNew);
    return this.keep(rows, rowsWhereSet(isNew, length, scratch));
  }

  private keep(rows: GroupedRows, selection: Selection): GroupedRows {
    if (selection.count === rows.length) return rows;
    const args = selectVectors(rows.args, selection, this.task.scratch);
    return { groups: this.groupsAt(rows.groups, selection), length: selection.count, args };
  }

  private groupsAt(groups: Address, selection: Selection): Address {
    return groups === ONE_GROUP ? ONE_GROUP : composeRows(groups, selection, this.task.scratch).rows;
  }
}
