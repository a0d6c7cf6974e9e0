import { TsqlError } from '../planner/errors.js';
import type { Settings } from '../planner/settings.js';
import { Account } from './memory/account.js';
import { Arena } from './memory/arena.js';
import { CANCELLABLE, StepTimer, watch, type Interruptible, type Patience } from './patience.js';

/** Each warning, with the rows that it concerns, or 0 where it does not count rows. */
export type WarningCounts = Map<string, number>;

/** One thread's share of one stage: what operators, expressions and readers need while they run. */
export class Task {
  /** For the batch in flight. Whoever makes batches in a loop releases it before each: see `recycling`. */
  readonly scratch: Arena;
  /** For what lasts until the task ends, such as constants. */
  readonly arena: Arena;
  readonly warnings: WarningCounts = new Map();
  private readonly cleanups: (() => void)[] = [];
  private timer = new StepTimer(CANCELLABLE);

  constructor(
    readonly settings: Settings,
    readonly account: Account,
    /** Its number among the tasks of its stage, which keeps their random numbers and ids apart. */
    readonly partition = 0,
  ) {
    this.scratch = this.own(new Arena(account));
    this.arena = this.own(new Arena(account));
  }

  /** Frees an arena, a builder or the like when the task ends, however it ends. */
  own<T extends { free(): void }>(resource: T): T {
    this.cleanups.push(() => resource.free());
    return resource;
  }

  /** The same message is shown once. With `rows`, the counts of all tasks are added up and shown after it. */
  warn(message: string, rows = 0): void {
    this.warnings.set(message, (this.warnings.get(message) ?? 0) + rows);
  }

  /** Pipelines check between batches. Call this inside any loop that can run for long within one batch. */
  throwIfCancelled(): void {
    if (this.account.cancelled) throw cancelledError();
  }

  beginStep(patience: Patience): void {
    this.timer = new StepTimer(patience);
  }

  /** As `throwIfCancelled`, for loops whose length the user's values decide. It also ends a step that is too slow. */
  checkpoint(): void {
    this.throwIfCancelled();
    this.timer.check();
  }

  /** Runs work that has no checkpoints, and may take any time. This costs about 0.1 ms. */
  watch(work: Interruptible): void {
    watch(work, this.timer.patience, () => this.checkpoint());
  }

  /** Passes on what `items` makes, and takes back the scratch memory of each before making the next. */
  *recycling<T>(items: Iterable<T>): Iterable<T> {
    const mark = this.scratch.mark();
    for (const item of items) {
      yield item;
      this.scratch.release(mark);
    }
  }

  end(): void {
    for (const cleanup of this.cleanups.splice(0).reverse()) cleanup();
  }
}

export function cancelledError(cause?: unknown): TsqlError {
  return new TsqlError('CANCELLED', { message: 'The query was cancelled.', cause });
}

let localBudget: Account | undefined;

/** A task outside any query, to fold a constant, sample a file or convert a result. The caller must `end` it. */
export function startLocalTask(settings: Settings): Task {
  localBudget ??= Account.openBudget();
  return new Task(settings, localBudget);
}

export function withLocalTask<T>(settings: Settings, work: (task: Task) => T): T {
  const task = startLocalTask(settings);
  try {
    return work(task);
  } finally {
    task.end();
  }
}
