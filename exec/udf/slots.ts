/**
 * The part of the heap through which workers reach the calling thread: a bell, and then slots for one request each.
 *
 * A worker claims a free slot, fills it, marks it ASKED, rings the bell and sleeps. The calling thread puts its reply
 * in the same slot and wakes the worker, which frees the slot. A request and an answer are both images of a batch.
 */
import type { Address } from '../memory/heap.js';

export const [FREE, CLAIMED, ASKED, ANSWERED, FAILED] = [0, 1, 2, 3, 4];

/** The words of a slot. */
export const [STATE, FUNCTION, ACCOUNT, ADDRESS, SIZE, SLOT_WORDS] = [0, 1, 2, 3, 4, 5];

/** A thread has one request at a time, and no engine has this many threads. */
const SLOTS = 512;

export const DESK_BYTES = 4 * (1 + SLOTS * SLOT_WORDS);

/** The bell and the slots are positions in the heap's 32-bit words. */
export function bellOf(desk: Address): number {
  return desk / 4;
}

export function findSlot(desk: Address, test: (slot: number) => boolean, after?: number): number | undefined {
  const end = bellOf(desk) + DESK_BYTES / 4;
  for (let slot = after === undefined ? bellOf(desk) + 1 : after + SLOT_WORDS; slot < end; slot += SLOT_WORDS) {
    if (test(slot)) return slot;
  }
  return undefined;
}
