/** Tells how far a stage has come. Its tasks do nothing for that: a timer reads the counters that they claim work from. */
import { operatorsOf } from '../../planner/physical/plan.js';
import type { Stage } from '../../planner/physical/stages.js';
import type { Progress } from '../../planner/physical/report.js';
import { int32 } from '../memory/heap.js';
import type { Pipeline } from '../operators/pipeline.js';

const INTERVAL_MS = 100;
/** A sort or an aggregate has work left when its input has all been read. */
const MOST_BEFORE_END = 0.99;

interface Watch {
  readonly stage: Stage;
  readonly bindings: Pipeline['bindings'];
  readonly threads: number;
  readonly onProgress?: (progress: Progress) => void;
}

/** Reports at the start of `work`, while it runs, and when it has succeeded. The bindings must outlast it. */
export async function withProgress<T>(watch: Watch, work: () => Promise<T>): Promise<T> {
  const { stage, onProgress } = watch;
  if (!onProgress) return work();
  const tables = [...new Set(operatorsOf(stage.root).flatMap((it) => (it.kind === 'scan' ? it.name : [])))];
  const report = (fraction: number): void => onProgress({ stage: stage.id, tables, fraction });
  report(0);
  const timer = setInterval(() => report(fractionDone(watch)), INTERVAL_MS).unref();
  const result = await work().finally(() => clearInterval(timer));
  report(1);
  return result;
}

/** Each thread is still busy with the last morsel that it claimed. */
function fractionDone({ bindings, threads }: Watch): number {
  let [done, total] = [0, 0];
  for (const source of bindings.values()) {
    if (!('counter' in source)) continue;
    const claimed = Atomics.load(int32, source.counter / 4);
    done += Math.max(0, Math.min(source.morsels, claimed - Math.max(1, threads)));
    total += source.morsels;
  }
  return Math.min(MOST_BEFORE_END, done / Math.max(1, total));
}
