import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import type { OperatorId } from '../../planner/physical/plan.js';
import type { OperatorMetrics } from '../../planner/physical/report.js';
import type { Settings } from '../../planner/settings.js';
import type { Holdings } from '../exchange/chunks.js';
import { Account } from '../memory/account.js';
import { Arena } from '../memory/arena.js';
import { int32, type Address } from '../memory/heap.js';
import type { Patience } from '../patience.js';
import { Task } from '../task.js';

/** What a task is told of its query. */
export interface Assignment {
  readonly settings: Settings;
  readonly account: number;
  readonly workingBytes: number;
  /** The most rows to sort in one step, during which the thread does nothing else. */
  readonly sortRows: number;
  /** Its number among the tasks of its job. */
  readonly index: number;
}

export interface TaskHost {
  spillFolder(): string;
  /** Whether other tasks have taken over, so that this one should take no more morsels. */
  isRelieved(): boolean;
  /** How long the next step may take. */
  patience(): Patience;
}

let spillFiles = 0;

export function discard({ blocks, files }: Holdings, account: Account): void {
  for (const block of blocks) account.free(block);
  for (const file of files) rmSync(file, { force: true });
}

/** A task that is part of a query, and so shares morsels with others, can spill, and is measured. */
export class JobTask extends Task {
  /** It was relieved, and so has left morsels to tasks that may not have begun yet. */
  hasLeftWork = false;
  /** The bytes of rows that one operator may hold. */
  readonly workingBytes: number;
  /** For results that outlive the task. */
  readonly kept: Arena;
  readonly metrics = new Map<OperatorId, OperatorMetrics>();
  private readonly sortRows: number;

  constructor(
    { settings, account, workingBytes, sortRows, index }: Assignment,
    private readonly host: TaskHost,
  ) {
    super(settings, new Account(account), index);
    this.workingBytes = workingBytes;
    this.sortRows = sortRows;
    this.beginStep(host.patience());
    this.kept = new Arena(this.account);
  }

  /** The numbers below `count` that this task wins from a counter that all tasks share. */
  *claim(counter: Address, count: number): Iterable<number> {
    while (!this.host.isRelieved()) {
      const index = Atomics.add(int32, counter / 4, 1);
      if (index >= count) return;
      yield index;
    }
    this.hasLeftWork = true;
  }

  /** How many times these rows are what the task can sort in memory and in one step. */
  loadOf(rows: number, bytes: number): number {
    return Math.max(rows / this.sortRows, bytes / this.workingBytes);
  }

  canSortAtOnce(rows: number, bytes: number): boolean {
    return this.loadOf(rows, bytes) <= 1;
  }

  newSpillFile(): string {
    return join(this.host.spillFolder(), `spill-${threadId}-${spillFiles++}`);
  }

  discard(holdings: Holdings): void {
    discard(holdings, this.account);
  }

  metricsOf(id: OperatorId): OperatorMetrics {
    const metrics = this.metrics.get(id) ?? { rows: 0, milliseconds: 0, memoryBytes: 0, notes: [] };
    this.metrics.set(id, metrics);
    return metrics;
  }

  noteMemory(id: OperatorId, bytes: number): void {
    const metrics = this.metricsOf(id);
    metrics.memoryBytes = Math.max(metrics.memoryBytes, bytes);
  }

  /** Records, for EXPLAIN ANALYZE, something that an operator decided as it ran. */
  note(id: OperatorId, text: string): void {
    const { notes } = this.metricsOf(id);
    if (!notes.includes(text)) notes.push(text);
  }
}
