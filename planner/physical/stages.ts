/**
 * Planning and running take turns. The planner cuts a stage where rows must be exchanged, has it run, and plans what
 * follows with the true size in hand. EXPLAIN takes the same path with a runner that runs nothing.
 */
import type { Table } from '../table.js';
import type { Distribution, Operator, OperatorId, StageId } from './plan.js';

export interface Stage {
  readonly id: StageId;
  readonly root: Operator;
  /** The last stage has none: its rows are the result. */
  readonly distribution?: Distribution;
  /** The table of each scan. */
  readonly tables: ReadonlyMap<OperatorId, Table>;
  /** Its rows are read more than once, so they are kept until the query ends. */
  readonly retained: boolean;
}

export interface Size {
  readonly rows: number;
  readonly bytes: number;
}

export interface StoredSize extends Size {
  readonly partitions: readonly Size[];
}

export interface StageRunner {
  readonly threads: number;
  readonly memoryLimit: number;
  /** The query is only being explained. */
  readonly isDryRun: boolean;
  /** How much of the limit is free just now. */
  freeBytes(): number;
  /** Runs a stage and keeps its rows. Undefined where the query is only being explained. */
  store(stage: Stage): Promise<StoredSize | undefined>;
}

/**
 * The bytes of rows that one task may hold in a table or a sort. Half of the limit is for stored rows, and indexes
 * and growing buffers take about three times the rows that they hold.
 */
export function workingBytes(memoryLimit: number, threads: number): number {
  return memoryLimit / 8 / Math.max(1, threads);
}

export function formatBytes(bytes: number): string {
  const unit = Math.min(Math.floor(Math.log2(Math.max(1, bytes)) / 10), 4);
  const amount = bytes / 1024 ** unit;
  return `${amount.toFixed(unit > 0 && amount < 10 ? 1 : 0)} ${['B', 'KB', 'MB', 'GB', 'TB'][unit]}`;
}
