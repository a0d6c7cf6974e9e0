/** Exiting ends all work on this machine. Work on Spark would go on, so its server must be told first. */

interface Closable {
  close(): Promise<void>;
}

const open: Closable[] = [];
let hasBegun = false;

export function closeBeforeExit(engine: Closable): void {
  open.push(engine);
  // With no listener, these would end the process at once.
  process.once('SIGTERM', () => exit(143)).once('SIGHUP', () => exit(129));
}

export async function closeAll(): Promise<void> {
  await Promise.all(open.map((engine) => engine.close()));
}

/** Closing cancels the query, which is then no failure to report. */
export function isExiting(): boolean {
  return hasBegun;
}

/** A second call, as from a second Ctrl-C, does not wait. */
export function exit(status?: number): void {
  if (open.length === 0 || hasBegun) process.exit(status);
  hasBegun = true;
  void closeAll().finally(() => process.exit(status));
}
