/** Values that aggregates keep in JavaScript's own heap count against the memory limit like any others. */
import { limitExceeded } from '../../../planner/errors.js';
import type { Value } from '../../../planner/types.js';
import type { Accumulator as Fold } from '../../functions/registry.js';
import type { Account, Block } from '../../memory/account.js';
import { checkJsHeap } from '../../memory/js-heap.js';
import type { Task } from '../../task.js';

const STEP_BYTES = 2 ** 20;
/** What one aggregate may keep under any limit. */
const LEAST_ALLOWED_BYTES = 2 ** 25;

/** A guess, with room for lists that grow by copying, and for sorting them at the end. */
function bytesOf(value: Value): number {
  if (typeof value === 'string') return 48 + 2 * value.length;
  if (typeof value === 'bigint') return 56;
  if (typeof value !== 'object' || value === null) return 32;
  if (value instanceof Uint8Array) return 200 + value.length;
  return (value as readonly Value[]).reduce<number>((total, part) => total + bytesOf(part), 64);
}

export function checkKeptBytes(bytes: number, { limitBytes }: Account): void {
  if (bytes <= Math.max(limitBytes / 2, LEAST_ALLOWED_BYTES)) return;
  throw limitExceeded({
    message: 'An aggregate that keeps its values, such as collect_list or percentile, needs over half of the memory.',
    hint: 'Raise memoryLimit (--memory), or aggregate smaller groups.',
  });
}

/** Takes blocks from the query's account, and leaves them untouched, to stand for values. */
export class ValueCharge {
  byteLength = 0;
  private readonly blocks: Block[] = [];

  constructor(private readonly task: Task) {}

  add(value: Value): void {
    this.byteLength += bytesOf(value);
    while (this.byteLength >= (this.blocks.length + 1) * STEP_BYTES) this.takeBlock();
  }

  free(): void {
    this.byteLength = 0;
    while (this.blocks.length > 0) this.task.account.free(this.blocks.pop()!);
  }

  private takeBlock(): void {
    const { account } = this.task;
    checkJsHeap();
    checkKeptBytes(this.byteLength, account);
    this.blocks.push(account.allocate(STEP_BYTES));
  }
}

/** A fold that is charged for each value that its states come to hold. */
export class ChargedFold {
  private readonly charge: ValueCharge;

  constructor(
    private readonly fold: Fold,
    task: Task,
  ) {
    this.charge = new ValueCharge(task);
  }

  get byteLength(): number {
    return this.charge.byteLength;
  }

  start(): unknown {
    return this.fold.start();
  }

  add(state: unknown, args: readonly Value[]): unknown {
    const before = this.heldIn(state);
    const next = this.fold.add(state, args);
    if (this.heldIn(next) > before) this.charge.add(args[0]);
    return next;
  }

  finish(state: unknown): Value {
    return this.fold.finish(state);
  }

  heldIn(state: unknown): number {
    return this.fold.held?.(state) ?? 0;
  }

  /** Call this when the states have been dropped. */
  free(): void {
    this.charge.free();
  }
}
