/** Running out of JavaScript's own heap ends the process, so work that nears it is refused first. */
import { createRequire } from 'node:module';
import type { HeapInfo } from 'node:v8';
import { limitExceeded } from '../../planner/errors.js';

const USABLE_SHARE = 0.8;

let v8: typeof import('node:v8') | undefined;

function statistics(): HeapInfo {
  // Loaded late, since few queries get here.
  v8 ??= createRequire(process.execPath)('node:v8') as typeof import('node:v8');
  return v8.getHeapStatistics();
}

export function usableJsHeapBytes(): number {
  return USABLE_SHARE * statistics().heap_size_limit;
}

export function checkJsHeap(): void {
  const { used_heap_size: used, heap_size_limit: limit } = statistics();
  if (used < USABLE_SHARE * limit) return;
  throw limitExceeded({
    message: "The query's values are about to fill JavaScript's heap.",
    hint: 'Work with smaller values or groups, or give Node a larger --max-old-space-size.',
  });
}
