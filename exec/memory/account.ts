import { limitExceeded, type TsqlError } from '../../planner/errors.js';
import { int32, PAGE_BYTES, type Address } from './heap.js';
import { ACCOUNTS, HEAP_BYTES, locked, returnPages, takePages } from './pages.js';

/** Whole pages of the heap. A block is plain data, so one thread may allocate it and another free it. */
export interface Block {
  readonly address: Address;
  readonly size: number;
}

const MOST_ACCOUNTS = 16_384;
/** An account's words in the heap. Sizes are in pages. */
const [OPEN, BUDGET, LIMIT, USED, PEAK, CANCELLED, LEADER, LED_AT, WORDS] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
/** Operators spill as the limit nears, but they need buffers to do it with. This much more is lent before failing. */
const OVERDRAFT_PAGES = (96 * 2 ** 20) / PAGE_BYTES;

/** A leader that has not stirred for this long waits for its consumer, who may be waiting for another query. */
const LEAD_MILLISECONDS = 1000;

const wordsOf = (id: number): number => ACCOUNTS / 4 + id * WORDS;

/**
 * Memory charged to one query, within the budget of its engine. A budget is an account that other accounts draw on.
 * The state is in the heap, so `new Account(id)` is the same account on any thread.
 */
export class Account {
  private readonly words: number;

  constructor(readonly id: number) {
    this.words = wordsOf(id);
  }

  static openBudget(limitBytes = HEAP_BYTES): Account {
    const budget = Account.open();
    int32[budget.words + BUDGET] = budget.id;
    int32[budget.words + LIMIT] = Math.ceil(Math.min(limitBytes, HEAP_BYTES) / PAGE_BYTES);
    return budget;
  }

  static openWithin(budget: Account): Account {
    const account = Account.open();
    int32[account.words + BUDGET] = budget.id;
    return account;
  }

  private static open(): Account {
    return locked(() => {
      for (let id = 1; id < MOST_ACCOUNTS; id++) {
        const words = wordsOf(id);
        if (int32[words + OPEN]) continue;
        int32.fill(0, words, words + WORDS);
        int32[words + OPEN] = 1;
        return new Account(id);
      }
      throw limitExceeded({ message: `More than ${MOST_ACCOUNTS} queries and engines are open at once.` });
    });
  }

  private get budget(): number {
    return wordsOf(int32[this.words + BUDGET]);
  }

  get usedBytes(): number {
    return int32[this.words + USED] * PAGE_BYTES;
  }

  get peakBytes(): number {
    return int32[this.words + PEAK] * PAGE_BYTES;
  }

  get limitBytes(): number {
    return int32[this.budget + LIMIT] * PAGE_BYTES;
  }

  /** What is left of the budget, which other queries share. Negative while overdrawn. */
  get freeBytes(): number {
    return this.limitBytes - int32[this.budget + USED] * PAGE_BYTES;
  }

  get cancelled(): boolean {
    return Atomics.load(int32, this.words + CANCELLED) !== 0;
  }

  resetPeak(): void {
    int32[this.words + PEAK] = int32[this.words + USED];
  }

  /** Tells the query's tasks, on every thread, to stop at their next batch. */
  cancel(): void {
    Atomics.store(int32, this.words + CANCELLED, 1);
  }

  /** Makes this the one query of its budget that may go on while memory is short, unless another is. */
  takeLead(): boolean {
    const { budget } = this;
    const now = Date.now() % 2 ** 31;
    return locked(() => {
      const isVacant = int32[budget + LEADER] === 0 || Math.abs(now - int32[budget + LED_AT]) > LEAD_MILLISECONDS;
      if (!isVacant && int32[budget + LEADER] !== this.id) return false;
      int32[budget + LEADER] = this.id;
      int32[budget + LED_AT] = now;
      return true;
    });
  }

  /** The block's contents are whatever was there before. */
  allocate(size: number): Block {
    const pages = Math.max(1, Math.ceil(size / PAGE_BYTES));
    const first = locked(() => {
      const { budget } = this;
      if (!(int32[budget + USED] + pages <= int32[budget + LIMIT] + OVERDRAFT_PAGES)) return undefined;
      const taken = takePages(pages, this.id);
      if (taken !== undefined) this.charge(pages);
      return taken;
    });
    if (first === undefined) throw this.outOfMemory(size);
    return { address: first * PAGE_BYTES, size: pages * PAGE_BYTES };
  }

  free({ address, size }: Block): void {
    locked(() => this.charge(-returnPages(this.id, address / PAGE_BYTES, (address + size) / PAGE_BYTES)));
  }

  /** Frees every block. Call it only once no thread works for the query any more. */
  close(): void {
    locked(() => {
      if (this.usedBytes > 0) this.charge(-returnPages(this.id));
      if (int32[this.budget + LEADER] === this.id) int32[this.budget + LEADER] = 0;
      int32[this.words + OPEN] = 0;
    });
  }

  private charge(pages: number): void {
    const { words, budget } = this;
    int32[words + USED] += pages;
    int32[words + PEAK] = Math.max(int32[words + PEAK], int32[words + USED]);
    if (budget !== words) int32[budget + USED] += pages;
  }

  private outOfMemory(wanted: number): TsqlError {
    const megabytes = (size: number): string => `${Math.ceil(size / 2 ** 20)} MB`;
    return limitExceeded({
      message:
        `The query needs ${megabytes(wanted)} more than the ${megabytes(this.usedBytes)} that it holds, ` +
        `for data that cannot go to disk, and the memory limit is ${megabytes(this.limitBytes)}.`,
      hint: 'Raise memoryLimit (--memory).',
    });
  }
}
