/**
 * A server that hangs, or a network that drops everything, looks just like a long query. So while an answer is
 * awaited, a trivial question is asked now and then. Spark would take HTTP/2 pings this frequent for abuse.
 */

const INTERVAL_MS = 1000;
/** Counted in ticks and not by the clock, so that a busy or suspended client does not blame the server. */
export const PATIENCE_SECONDS = 10;

interface Duties {
  /** Settles when the server has answered in any way. */
  probe(): Promise<unknown>;
  giveUp(): void;
}

export class Watchdog {
  private waiters = 0;
  private silentTicks = 0;
  private isProbing = false;
  private timer?: NodeJS.Timeout;

  constructor(private readonly duties: Duties) {}

  async during<T>(answer: Promise<T>): Promise<T> {
    if (this.waiters++ === 0) this.timer = setInterval(() => this.tick(), INTERVAL_MS).unref();
    try {
      const value = await answer;
      this.silentTicks = 0;
      return value;
    } finally {
      if (--this.waiters === 0) clearInterval(this.timer);
    }
  }

  private tick(): void {
    if (++this.silentTicks >= PATIENCE_SECONDS) {
      this.silentTicks = 0;
      return this.duties.giveUp();
    }
    if (this.isProbing) return;
    this.isProbing = true;
    const heard = (): void => {
      this.isProbing = false;
      this.silentTicks = 0;
    };
    this.duties.probe().then(heard, heard);
  }
}
