/**
 * Shared memory outside the heap, for large results and tables. Ordinary buffers would serve them badly: V8 runs a full
 * collection for each 64 MB of those, their pages are new every time, and only one thread can read them.
 *
 * A thread writes into slabs of its own. It uses one again once the calling thread has collected every view of it.
 */
import { threadId } from 'node:worker_threads';

const SLAB_BYTES = 2 ** 24;
/** A thread lets go of a slab that it has not written to for this long. */
const IDLE_MILLISECONDS = 10_000;
/** More than V8 lets buffers grow between collections. */
const PROMPT_BYTES = 2 ** 27;

/** Plain data, which goes to the reader with the bytes. */
export interface Slab {
  readonly id: string;
  readonly memory: SharedArrayBuffer;
  /** One word, which counts the writer and the reader. */
  readonly holders: Int32Array;
}

/** This thread's slabs, and when each was last taken. */
const takenAt = new Map<Slab, number>();
let slabsMade = 0;
let tidying: NodeJS.Timeout | undefined;

const letGo = (holders: Int32Array): void => void Atomics.sub(holders, 0, 1);
const unread = new FinalizationRegistry(letGo);

/** V8 does not count shared memory, so it is shown a buffer instead, whose pages are never touched. */
export function promptCollection(): void {
  void new ArrayBuffer(PROMPT_BYTES);
}

function forgetIdleSlabs(): void {
  for (const [slab, time] of takenAt) if (performance.now() - time > IDLE_MILLISECONDS) takenAt.delete(slab);
}

/** A slab goes back to the system only when every thread that has seen it has run a collection. */
export function collectSlabsLater(): void {
  tidying ??= setTimeout(() => {
    tidying = undefined;
    forgetIdleSlabs();
    promptCollection();
    if (takenAt.size > 0) collectSlabsLater();
  }, IDLE_MILLISECONDS).unref();
}

function newSlab(): Slab {
  forgetIdleSlabs();
  const holders = new Int32Array(new SharedArrayBuffer(4));
  return { id: `${threadId} ${slabsMade++}`, memory: new SharedArrayBuffer(SLAB_BYTES), holders };
}

function takeSlab(): Slab {
  const slab = [...takenAt.keys()].find(({ holders }) => Atomics.load(holders, 0) === 0) ?? newSlab();
  Atomics.store(slab.holders, 0, 2);
  takenAt.set(slab, performance.now());
  collectSlabsLater();
  return slab;
}

export interface SlabSpace {
  readonly slab: Slab;
  readonly bytes: Buffer;
}

/** All that one writer fills must go to one reader. */
export class SlabWriter {
  private slab: Slab | undefined;
  private used = 0;

  /** The contents are whatever was there before. Undefined if no slab is that large. */
  allocate(size: number): SlabSpace | undefined {
    if (size > SLAB_BYTES) return undefined;
    if (this.used + size > SLAB_BYTES) this.free();
    const slab = (this.slab ??= takeSlab());
    const bytes = Buffer.from(slab.memory, this.used, size);
    this.used += size;
    return { slab, bytes };
  }

  free(): void {
    if (this.slab) letGo(this.slab.holders);
    this.slab = undefined;
    this.used = 0;
  }
}

export class SlabReader {
  private readonly held = new Map<string, SharedArrayBuffer>();

  /** A view that keeps its bytes from being overwritten, as does any view made from it on this thread. */
  hold(slab: Slab, bytes: Uint8Array): Uint8Array {
    // The last large result may be garbage by now, and its slabs are wanted.
    if (this.held.size === 0) promptCollection();
    let memory = this.held.get(slab.id);
    if (!memory) {
      // The clone is the same memory under an object of its own, whose end can be watched.
      this.held.set(slab.id, (memory = structuredClone(slab.memory)));
      unread.register(memory, slab.holders);
    }
    return new Uint8Array(memory, bytes.byteOffset, bytes.length);
  }
}
