/**
 * Who owns each page of the heap. The table lives in the heap itself, so any thread can allocate, and a query's pages
 * can be found and taken back however it ended.
 *
 *     0            1 MiB                                2 MiB
 *     | kernel data | lock, hint | owners | accounts    | pages …
 */
import { threadId } from 'node:worker_threads';
import { bytes, int32, PAGE_BYTES } from './heap.js';

const CONTROL = 2 ** 20;
const LOCK = CONTROL / 4;
/** No page below this one is free. */
const FIRST_FREE = LOCK + 1;
/** No page from this one on has ever been used. */
const HIGH_WATER = LOCK + 2;
const OWNERS = CONTROL + 64;
export const ACCOUNTS = OWNERS + 2 * 65_536;
const FIRST_PAGE = 2 ** 21 / PAGE_BYTES;
const NOBODY = 0;

const owners = new Uint16Array(bytes.buffer, OWNERS, bytes.length / PAGE_BYTES);

export const HEAP_BYTES = (owners.length - FIRST_PAGE) * PAGE_BYTES;

/** A spin lock: it is held for microseconds, and never across a call that can block. */
export function locked<T>(work: () => T): T {
  while (Atomics.compareExchange(int32, LOCK, 0, threadId + 1) !== 0);
  try {
    return work();
  } finally {
    Atomics.store(int32, LOCK, 0);
  }
}

/** Frees the lock if a thread died holding it. */
export function breakLockOf(deadThreadId: number): void {
  Atomics.compareExchange(int32, LOCK, deadThreadId + 1, 0);
}

/** Takes the lowest run of free pages that is long enough, which keeps resident memory small. Hold the lock. */
export function takePages(count: number, owner: number): number | undefined {
  let first = owners.indexOf(NOBODY, Math.max(int32[FIRST_FREE], FIRST_PAGE));
  if (first >= 0) int32[FIRST_FREE] = first;
  while (first >= 0 && first + count <= owners.length) {
    let end = first + 1;
    while (end < first + count && owners[end] === NOBODY) end++;
    if (end === first + count) {
      owners.fill(owner, first, end);
      int32[HIGH_WATER] = Math.max(int32[HIGH_WATER], end);
      return first;
    }
    first = owners.indexOf(NOBODY, end);
  }
  return undefined;
}

/** Frees those of the pages that `owner` still has, and returns how many they were. Hold the lock. */
export function returnPages(owner: number, first = FIRST_PAGE, end = int32[HIGH_WATER]): number {
  let returned = 0;
  for (let page = first; page < end; page++) {
    if (owners[page] !== owner) continue;
    owners[page] = NOBODY;
    if (returned++ === 0) int32[FIRST_FREE] = Math.min(int32[FIRST_FREE], page);
  }
  return returned;
}
