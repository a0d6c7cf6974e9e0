import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import { KERNELS_BASE64, type Kernels } from '../kernels/compiled.js';

/** A byte offset in the heap. It may pass 2^31, so never apply `>>` or `|` to one. Zero means "none". */
export type Address = number;

export const PAGE_BYTES = 65_536;
/** One page short of Wasm's 4 GiB, so that the end of every block is still a 32-bit number. */
const MOST_PAGES = 65_535;
const FEWEST_PAGES = 1024;
const SHARING_KEY = 'tsql-engine heap';

interface Heap {
  readonly memory: WebAssembly.Memory;
  readonly module: WebAssembly.Module;
}

/**
 * The memory has its full size from the start. Pages cost nothing until they are touched, and a memory that never
 * grows leaves no thread with a short view of it.
 */
function reserveMemory(pages: number): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  } catch (error) {
    if (pages <= FEWEST_PAGES) throw error;
    return reserveMemory(pages >>> 1);
  }
}

const inherited = getEnvironmentData(SHARING_KEY) as Heap | undefined;

export const isHeapShared = inherited !== undefined;

/** One heap serves every engine and thread of the process, because Node is slow to collect shared memory. */
const heap = inherited ?? {
  memory: reserveMemory(MOST_PAGES),
  module: new WebAssembly.Module(Buffer.from(KERNELS_BASE64, 'base64')),
};

/** Threads that start during `start` use this heap. */
export function sharingHeap<T>(start: () => T): T {
  setEnvironmentData(SHARING_KEY, heap);
  try {
    return start();
  } finally {
    setEnvironmentData(SHARING_KEY, undefined as never);
  }
}

export const kernels = new WebAssembly.Instance(heap.module, { env: { memory: heap.memory } })
  .exports as unknown as Kernels;

const { buffer } = heap.memory;

export const bytes = Buffer.from(buffer);
export const int32 = new Int32Array(buffer);
export const uint32 = new Uint32Array(buffer);
export const int64 = new BigInt64Array(buffer);
export const uint64 = new BigUint64Array(buffer);
export const float32 = new Float32Array(buffer);
export const float64 = new Float64Array(buffer);

/** A window on the heap, for `fs` and other code that wants a buffer. It copies nothing. */
export function bytesAt(address: Address, length: number): Buffer {
  return Buffer.from(buffer, address, length);
}
