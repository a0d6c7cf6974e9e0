/**
 * A task gives way only between batches, and nothing else on its thread runs until it does: not the application, not
 * a signal, not another query. A step that takes too long for its thread therefore fails with TOO_SLOW, and the query
 * is run again where it holds up less: first on the pool, then on a thread of its own, which can be ended by force.
 */
import { createContext, Script } from 'node:vm';
import { TsqlError } from '../planner/errors.js';
import { checkJsHeap } from './memory/js-heap.js';

/** Milliseconds of work that a thread can spare. */
export interface Patience {
  /** For one step of a task. */
  readonly step: number;
  /** For one value, in code that cannot look for a cancel. */
  readonly value: number;
}

export const ENDLESS: Patience = { step: Infinity, value: Infinity };
/** For a thread that need only hear a cancel in time. */
export const CANCELLABLE: Patience = { step: Infinity, value: 400 };

export function patienceFor(milliseconds: number): Patience {
  return { step: milliseconds, value: Math.min(milliseconds, CANCELLABLE.value) };
}

const TOO_SLOW = 'LIMIT_EXCEEDED.TOO_SLOW';
const LOOK_MILLISECONDS = 5;

function tooSlow(): TsqlError {
  return new TsqlError(TOO_SLOW, {
    message: 'One value takes too long to compute here. A regular expression may be backtracking.',
    hint: 'Simplify it, or store the rows with CREATE TABLE … AS SELECT, which may take any time.',
  });
}

export function isTooSlow(error: unknown): error is TsqlError {
  return error instanceof TsqlError && error.code === TOO_SLOW;
}

/** Times work by the lesser of the clock and the processor, so that a busy machine does not make it seem slow. */
class Stopwatch {
  private readonly startedAt = performance.now();
  private readonly usage = process.cpuUsage();

  get milliseconds(): number {
    const { user, system } = process.cpuUsage(this.usage);
    return Math.min(performance.now() - this.startedAt, (user + system) / 1000);
  }
}

/** Times one step. For one that ends soon, it only reads the clock. */
export class StepTimer {
  private nextLook: number | undefined;
  private stopwatch: Stopwatch | undefined;

  constructor(readonly patience: Patience) {}

  check(): void {
    const now = performance.now();
    if (now < (this.nextLook ??= now + LOOK_MILLISECONDS)) return;
    this.nextLook = now + LOOK_MILLISECONDS;
    checkJsHeap();
    if ((this.stopwatch ??= new Stopwatch()).milliseconds > this.patience.step) throw tooSlow();
  }
}

/** Work that may be broken off at any instruction, and goes on when it is called again. It must not allocate. */
export interface Interruptible {
  run(): void;
  /** A number that changes when a value is done. */
  progress(): number;
}

const WATCH_DEMANDED = Symbol('watch demanded');

let isWatched = false;
let sandbox: { readonly script: Script; readonly context: { run?: () => void } } | undefined;

/** Call this before code that may run for long and cannot look for a cancel. Watching costs too much to be the rule. */
export function demandWatch(): void {
  if (!isWatched) throw WATCH_DEMANDED;
}

/** False if `run` was broken off by `demandWatch`, and must go on under `watch`. */
export function runsUnwatched(run: () => void): boolean {
  try {
    run();
    return true;
  } catch (error) {
    if (error === WATCH_DEMANDED) return false;
    throw error;
  }
}

/** Runs `work` to its end, and interrupts it for `check` as often as `patience` asks. */
export function watch(work: Interruptible, { value: milliseconds }: Patience, check: () => void): void {
  let [reached, stuck] = [work.progress(), new Stopwatch()];
  while (!finishesWithin(milliseconds, work.run)) {
    check();
    if (work.progress() !== reached) [reached, stuck] = [work.progress(), new Stopwatch()];
    else if (stuck.milliseconds > milliseconds / 2) throw tooSlow();
  }
}

/** The timeout of a script is the one thing that interrupts a regular expression or a kernel, short of ending the thread. */
function finishesWithin(milliseconds: number, run: () => void): boolean {
  const { script, context } = (sandbox ??= { script: new Script('run()'), context: createContext() });
  const timeout = milliseconds === Infinity ? undefined : Math.ceil(milliseconds);
  [context.run, isWatched] = [run, true];
  try {
    script.runInContext(context, { timeout, displayErrors: false });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return false;
    throw error;
  } finally {
    [context.run, isWatched] = [undefined, false];
  }
}
