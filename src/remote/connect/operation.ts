/** A plan that the server is carrying out: its answers, and how to stop it. */
import { unlessAborted } from '../../abort.js';
import type { Outcome, Plan } from './messages.js';

/** How long a query that is to be stopped may take to start its first tasks. */
const PLANNING_MS = 5000;

interface Requests {
  execute(signal: AbortSignal): AsyncIterator<Outcome, void>;
  interrupt(): Promise<unknown>;
}

export class Operation {
  private readonly call = new AbortController();
  private readonly outcomes: AsyncIterator<Outcome, void>;
  private latest?: Promise<unknown>;
  private hasTasks = false;
  private isOver = false;

  constructor(
    private readonly plan: Plan,
    private readonly requests: Requests,
  ) {
    this.outcomes = requests.execute(this.call.signal);
  }

  /** Undefined after the last. */
  next(): Promise<Outcome | undefined> {
    return (this.latest = this.read());
  }

  /**
   * Spark cancels only the jobs that exist, and a query that is interrupted while it is planned still starts its first
   * stages, which nothing can then stop. So a query is given time to start them. A command is not, lest it commit.
   */
  async stop(): Promise<void> {
    if (this.isOver) return;
    this.isOver = true;
    if ('query' in this.plan) await unlessAborted(this.firstTasks(), AbortSignal.timeout(PLANNING_MS)).catch(() => {});
    const interrupted = this.requests.interrupt();
    this.call.abort();
    await interrupted;
  }

  private async read(): Promise<Outcome | undefined> {
    const { value: outcome, done } = await this.outcomes.next();
    this.isOver ||= done === true;
    this.hasTasks ||= done === true || outcome.batch !== null || Boolean(outcome.progress?.stages.length);
    return outcome ?? undefined;
  }

  private async firstTasks(): Promise<void> {
    await this.latest;
    while (!this.hasTasks) await this.read();
  }
}
