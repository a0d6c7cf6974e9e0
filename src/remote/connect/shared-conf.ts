/**
 * A query runs under the settings that it began with, but the server has one set for the whole session. So requests
 * with equal settings go together, and one with others waits until those have been planned.
 */

export type Conf = ReadonlyMap<string, string>;

export class SharedConf {
  private key?: string;
  private applied: Promise<void> = Promise.resolve();
  private readonly holders = new Set<Promise<void>>();

  /** Gives a function that lets the settings change again. */
  async hold(conf: Conf, apply: () => Promise<void>): Promise<() => void> {
    const key = JSON.stringify([...conf]);
    while (key !== this.key && this.holders.size > 0) await Promise.all(this.holders);
    let resolve: () => void;
    const holder = new Promise<void>((settle) => (resolve = settle));
    const release = (): void => {
      this.holders.delete(holder);
      resolve();
    };
    this.holders.add(holder);
    if (key !== this.key) [this.key, this.applied] = [key, apply()];
    try {
      await this.applied;
      return release;
    } catch (error) {
      this.key = undefined;
      release();
      throw error;
    }
  }
}
