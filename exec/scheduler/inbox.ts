/** Carries a result from the tasks to its consumer: in row order, and no faster than it is consumed. */
import { UNORDERED } from '../operators/morsel.js';
import type { Delivery } from './sinks.js';

/** How far a task may run ahead of the consumer: enough to finish a morsel while an earlier one is still being read. */
export function creditOf(workingBytes: number): number {
  return Math.min(workingBytes, 2 ** 24);
}

export function bytesOf({ image, piece }: Delivery): number {
  return image?.size ?? piece?.bytes.length ?? 0;
}

/** A task's count of the bytes that it has sent and the consumer has not finished with. */
export class Credit {
  private resume: (() => void) | undefined;

  constructor(private left: number) {}

  spend(bytes: number): Promise<void> | undefined {
    this.left -= bytes;
    return this.left > 0 ? undefined : new Promise((resume) => (this.resume = resume));
  }

  /** Infinity lets the task go on for good, so that it can see a cancel. */
  repay(bytes: number): void {
    this.left += bytes;
    if (this.left > 0) this.resume?.();
  }
}

interface Letter {
  readonly delivery: Delivery;
  repay(bytes: number): void;
}

export class Inbox {
  hasHadRows = false;
  private readonly byOrdinal = new Map<number, Letter[]>();
  private next = 0;
  private isClosed = false;
  private wake: (() => void) | undefined;

  put(delivery: Delivery, repay: Letter['repay']): void {
    const letters = this.byOrdinal.get(delivery.ordinal) ?? [];
    this.byOrdinal.set(delivery.ordinal, letters);
    letters.push({ delivery, repay });
    this.hasHadRows ||= bytesOf(delivery) > 0;
    this.wake?.();
  }

  /** Nothing more will come. */
  close(): void {
    this.isClosed = true;
    this.wake?.();
  }

  async *deliveries(): AsyncIterable<Delivery> {
    for (;;) {
      const letter = this.byOrdinal.get(this.next)?.shift() ?? this.byOrdinal.get(UNORDERED)?.shift();
      if (letter) {
        const { delivery } = letter;
        const bytes = bytesOf(delivery);
        if (delivery.image || delivery.piece) yield delivery;
        else if (delivery.ordinal === this.next) this.byOrdinal.delete(this.next++);
        if (bytes > 0) letter.repay(bytes);
      } else if (!this.isClosed) {
        await new Promise<void>((wake) => (this.wake = wake));
      } else if (!this.skipToNextMorsel()) {
        return;
      }
    }
  }

  /** A limit may leave morsels unread, and so a gap in the ordinals. */
  private skipToNextMorsel(): boolean {
    this.byOrdinal.delete(this.next);
    this.byOrdinal.delete(UNORDERED);
    this.next = [...this.byOrdinal.keys()].reduce((a, b) => Math.min(a, b), Infinity);
    return this.byOrdinal.size > 0;
  }
}
