/** Running out of JavaScript's own heap ends the process, so work that nears it is refused first. */
import type { HeapInfo } from 'node:v8';
import { limitExceeded } from '../../planner/errors.js';
import { loadV8 } from '../load-v8.js';

const USABLE_SHARE = 0.8;

function statistics(): HeapInfo {
  return loadV8().getHeapStatistics();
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
