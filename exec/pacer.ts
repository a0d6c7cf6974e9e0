import { setImmediate as nextTurn } from 'node:timers/promises';
import { cancelledError } from './task.js';

const SLICE_MS = 10;

/** Lets a long loop on the calling thread give way to the event loop, and hear its signal. */
export class Pacer {
  private sliceEnd = performance.now() + SLICE_MS;

  constructor(private readonly signal?: AbortSignal) {}

  async pause(): Promise<void> {
    if (performance.now() >= this.sliceEnd) {
      await nextTurn();
      this.sliceEnd = performance.now() + SLICE_MS;
    }
    if (this.signal?.aborted) throw cancelledError(this.signal.reason);
  }
}
