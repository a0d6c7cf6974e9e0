/**
 * A closure cannot leave the thread that made it, so the calling thread computes a query's UDFs for all its tasks. It
 * never blocks for a worker, and answers every request, if only with an error, so no worker is left waiting.
 */
import { setImmediate } from 'node:timers/promises';
import type { Settings } from '../../planner/settings.js';
import type { DataType, Value } from '../../planner/types.js';
import { loadV8 } from '../load-v8.js';
import { Account, type Block } from '../memory/account.js';
import { type Address, bytes, int32, uint32 } from '../memory/heap.js';
import { failureOf } from '../scheduler/messages.js';
import { cancelledError, startLocalTask, Task } from '../task.js';
import { prepareImage, readImage } from '../vector/image.js';
import { type RowReader, vectorOf } from '../vector/values.js';
import type { Vector } from '../vector/vector.js';
import {
  ACCOUNT,
  ADDRESS,
  ANSWERED,
  ASKED,
  bellOf,
  DESK_BYTES,
  FAILED,
  findSlot,
  FUNCTION,
  SIZE,
  STATE,
} from './slots.js';

/** A UDF, for arguments of known types. */
export interface HostedFunction {
  readonly parameters: readonly DataType[];
  readonly type: DataType;
  /** Gives the function's value for each row of these arguments. */
  over(args: readonly Vector[]): RowReader;
}

const ROWS_BETWEEN_CHECKS = 256;
/** After this long, the application's timers and signals get a turn. */
const TURN_MILLISECONDS = 20;

/** Empty on a worker. */
const desks = new Map<Address, Desk>();

export function deskOnThisThread(address: Address): Desk | undefined {
  return desks.get(address);
}

export class Desk {
  readonly address: Address;
  private readonly functions: HostedFunction[] = [];
  private readonly own: Task;

  constructor(private readonly settings: Settings) {
    this.own = startLocalTask(settings);
    this.address = this.own.arena.allocateFilled(DESK_BYTES, 0);
    desks.set(this.address, this);
    void this.serve();
  }

  /** Gives the number that calls know it by. */
  add(hosted: HostedFunction): number {
    return this.functions.push(hosted) - 1;
  }

  /** For a task on the calling thread. */
  call(number: number, batch: { args: readonly Vector[]; length: number }, task: Task): Vector {
    const hosted = this.functions[number];
    const results = new Array<Value>(batch.length);
    const compute = hosted.over(batch.args);
    for (let row = 0; row < results.length; row = computeSome(compute, results, row)) task.checkpoint();
    return vectorOf(hosted.type, results, task.scratch);
  }

  /** Call it only once no thread works for the query any more. */
  close(): void {
    if (!this.isOpen) return;
    desks.delete(this.address);
    Atomics.notify(int32, bellOf(this.address));
    this.own.end();
  }

  private get isOpen(): boolean {
    return desks.get(this.address) === this;
  }

  private async serve(): Promise<void> {
    const bell = bellOf(this.address);
    const nextAsked = (after?: number): number | undefined =>
      this.isOpen ? findSlot(this.address, (slot) => Atomics.load(int32, slot + STATE) === ASKED, after) : undefined;
    while (this.isOpen) {
      const rings = Atomics.load(int32, bell);
      for (let slot = nextAsked(); slot !== undefined; slot = nextAsked(slot)) await this.answer(slot);
      if (!this.isOpen) return;
      const waiting = Atomics.waitAsync(int32, bell, rings);
      await (waiting.async ? waiting.value : setImmediate());
    }
  }

  /** An answer is a block of the query's, which the worker frees. */
  private async answer(slot: number): Promise<void> {
    const task = new Task(this.settings, new Account(int32[slot + ACCOUNT]));
    try {
      const result = await this.compute(slot, task);
      const image = prepareImage({ length: result.length, columns: [result] }, task.scratch);
      const block = task.account.allocate(image.size);
      image.writeTo(block.address);
      task.end();
      reply(slot, ANSWERED, block);
    } catch (error) {
      task.end();
      if (this.isOpen) reply(slot, FAILED, this.store(serializeFailure(error)));
    }
  }

  /** A failure stays the desk's, since the query's own memory may be what has run out. */
  private store(failure: Uint8Array): Block {
    const address = this.own.arena.allocate(failure.length);
    bytes.set(failure, address);
    return { address, size: failure.length };
  }

  private async compute(slot: number, task: Task): Promise<Vector> {
    task.throwIfCancelled();
    const hosted = this.functions[int32[slot + FUNCTION]];
    const { length, columns } = readImage(uint32[slot + ADDRESS], hosted.parameters);
    const results = new Array<Value>(length);
    const compute = hosted.over(columns);
    let turnEnd = performance.now() + TURN_MILLISECONDS;
    for (let row = 0; row < length; row = computeSome(compute, results, row)) {
      if (performance.now() < turnEnd) continue;
      await setImmediate();
      if (!this.isOpen) throw cancelledError();
      task.throwIfCancelled();
      turnEnd = performance.now() + TURN_MILLISECONDS;
    }
    return vectorOf(hosted.type, results, task.scratch);
  }
}

function reply(slot: number, state: number, { address, size }: Block): void {
  uint32[slot + ADDRESS] = address;
  uint32[slot + SIZE] = size;
  Atomics.store(int32, slot + STATE, state);
  Atomics.notify(int32, slot + STATE);
}

/** Gives the row to go on from. */
function computeSome(compute: RowReader, results: Value[], start: number): number {
  const end = Math.min(start + ROWS_BETWEEN_CHECKS, results.length);
  for (let row = start; row < end; row++) results[row] = compute(row);
  return end;
}

function serializeFailure(error: unknown): Uint8Array {
  const { serialize } = loadV8();
  const { code, details } = failureOf(error);
  try {
    return serialize({ code, details });
  } catch {
    return serialize({ code, details: { ...details, cause: undefined } });
  }
}
