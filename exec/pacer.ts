/** Lets long work on the calling thread give way to the event loop, and hear its signal. */
import { cancelledError } from './task.js';

const SLICE_MS = 10;

export async function pause(signal?: AbortSignal): Promise<void> {
  await new Promise(setImmediate);
  if (signal?.aborted) throw cancelledError(signal.reason);
}

/** For loops of short steps, which pause only now and then. */
export class Pacer {
  private sliceEnd = performance.now() + SLICE_MS;

  constructor(private readonly signal?: AbortSignal) {}

  async pause(): Promise<void> {
    if (performance.now() < this.sliceEnd && !this.signal?.aborted) return;
    await pause(this.signal);
    this.sliceEnd = performance.now() + SLICE_MS;
  }
}
