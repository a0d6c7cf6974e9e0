/** What an engine keeps on Spark from one statement to the next: a session, and the rows of its caches. */
import type { Cache, Slot } from '../cache.js';
import type { Call } from '../execution.js';
import type { Session } from '../session.js';
import type { Address } from './connect/address.js';
import type { Text } from './connect/messages.js';
import { SparkSession } from './connect/spark-session.js';
import { ClusterExecution } from './execution.js';

export class Cluster {
  readonly #address: Address;
  private current?: SparkSession;
  private isClosed = false;
  /** The executors hold these rows. */
  private readonly checkpoints = new Map<Slot, Promise<Text>>();

  constructor(
    address: Address,
    readonly allowedPaths?: readonly string[],
  ) {
    this.#address = address;
  }

  /** Tables, views and settings are kept by the engine, so a session that was lost can simply be replaced. */
  get spark(): SparkSession {
    if (this.current && (!this.current.isLost || this.isClosed)) return this.current;
    void this.current?.close();
    this.checkpoints.clear();
    return (this.current = new SparkSession(this.#address));
  }

  begin(session: Session, call: Call): ClusterExecution {
    this.forgetUncached(session.cache);
    return new ClusterExecution(session, call, this);
  }

  /** Computes a cache's rows, unless that has been done or begun. */
  async checkpointOf(slot: Slot, compute: () => Promise<Text>): Promise<Text> {
    for (;;) {
      const known = this.checkpoints.get(slot);
      // The query that began it may fail or be cancelled.
      const checkpoint = await known?.catch(() => undefined);
      if (checkpoint) return checkpoint;
      if (this.checkpoints.get(slot) === known) break;
    }
    const work = compute();
    this.checkpoints.set(slot, work);
    return work;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.current?.close();
  }

  private forgetUncached(cache: Cache): void {
    for (const [slot, work] of this.checkpoints) {
      if (cache.find(slot.frame) === slot) continue;
      this.checkpoints.delete(slot);
      work.then(
        (checkpoint) => this.current?.forget(checkpoint),
        () => {},
      );
    }
  }
}
