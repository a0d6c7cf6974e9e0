/** Tasks on one thread take turns, one to each pass of the event loop, so that neither it nor a small query waits long. */
import type { Account } from '../memory/account.js';

const TURN_MILLISECONDS = 5;
const AMPLE_SHARE = 0.3;
/** A query that holds less than this goes on until the budget is overdrawn by that much. */
const SMALL_QUERY = { bytes: 2 ** 21, overdraft: 2 ** 24 };

const waiting: (() => void)[] = [];
let turnEnds = 0;

export function isTurnOver(): boolean {
  return performance.now() > turnEnds;
}

export function nextTurn(): Promise<void> {
  return new Promise((resume) => {
    if (waiting.push(resume) === 1) setImmediate(startTurn);
  });
}

function startTurn(): void {
  turnEnds = performance.now() + TURN_MILLISECONDS;
  waiting.shift()!();
  if (waiting.length > 0) setImmediate(startTurn);
}

/**
 * Queries that all went on at once would each need buffers, and could fill any budget. So when memory runs short only
 * one goes on, with the small ones, and the rest wait for what it frees.
 */
export function mayUseMemory(account: Account): boolean {
  const { freeBytes, limitBytes, usedBytes } = account;
  if (freeBytes > AMPLE_SHARE * limitBytes || account.takeLead()) return true;
  return usedBytes < SMALL_QUERY.bytes && freeBytes > -SMALL_QUERY.overdraft;
}
