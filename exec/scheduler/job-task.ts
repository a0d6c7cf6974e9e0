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
import { Task } from '../task.js';

/** What a task is told of its query. */
export interface Assignment {
  readonly settings: Settings;
  readonly account: number;
  readonly workingBytes: number;
  /** Its number among the tasks of its job. */
  readonly index: number;
}

export interface TaskHost {
  spillFolder(): string;
  /** Whether other tasks have taken over, so that this one should take no more morsels. */
  isRelieved(): boolean;
}

let spillFiles = 0;

export function discard({ blocks, files }: Holdings, account: Account): void {
  for (const block of blocks) account.free(block);
  for (const file of files) rmSync(file, { force: true });
}

/** A task that is part of a query, and so shares morsels with others, can spill, and is measured. */
export class JobTask extends Task {
  /** The bytes of rows that one operator may hold. */
  readonly workingBytes: number;
  /** For results that outlive the task. */
  readonly kept: Arena;
  readonly metrics = new Map<OperatorId, OperatorMetrics>();

  constructor(
    { settings, account, workingBytes, index }: Assignment,
    private readonly host: TaskHost,
  ) {
    super(settings, new Account(account), index);
    this.workingBytes = workingBytes;
    this.kept = new Arena(this.account);
  }

  /** The numbers below `count` that this task wins from a counter that all tasks share. */
  *claim(counter: Address, count: number): Iterable<number> {
    while (!this.host.isRelieved()) {
      const index = Atomics.add(int32, counter / 4, 1);
      if (index >= count) return;
      yield index;
    }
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
