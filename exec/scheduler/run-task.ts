import { setTimeout as sleep } from 'node:timers/promises';
import type { OperatorId } from '../../planner/physical/plan.js';
import type { OperatorMetrics } from '../../planner/physical/report.js';
import type { Block } from '../memory/account.js';
import type { WarningCounts } from '../task.js';
import { JobTask, type Assignment, type TaskHost } from './job-task.js';
import { startJob, type Job } from './jobs.js';
import type { Delivery } from './sinks.js';
import { isTurnOver, mayUseMemory, nextTurn } from './turns.js';

const MEMORY_POLL_MILLISECONDS = 20;

export interface Outcome<Result = unknown> {
  readonly result: Result;
  /** The memory that the result lives in. */
  readonly kept: readonly Block[];
  readonly warnings: WarningCounts;
  readonly metrics: ReadonlyMap<OperatorId, OperatorMetrics>;
}

/** Hands a delivery on. It gives a promise if the task has run too far ahead of the consumer and must wait. */
export type Outlet = (delivery: Delivery) => Promise<void> | undefined;

/** Runs one task of a job to its end. This is the same on the calling thread and on a worker. */
export async function runTask(job: Job, assignment: Assignment, host: TaskHost, outlet: Outlet): Promise<Outcome> {
  const task = new JobTask(assignment, host);
  let work;
  try {
    work = await startJob(job, task);
    for (;;) {
      if (isTurnOver()) await nextTurn();
      task.throwIfCancelled();
      if (!mayUseMemory(task.account)) {
        await sleep(MEMORY_POLL_MILLISECONDS);
        continue;
      }
      task.beginStep(host.patience());
      const step = work.next();
      if (step.done)
        return { result: step.value, kept: task.kept.detach(), warnings: task.warnings, metrics: task.metrics };
      const room = step.value && outlet(step.value);
      if (room) await room;
    }
  } finally {
    work?.return(undefined);
    task.end();
  }
}
