/** Runs the steps of a checked pipeline, one after the other. Each has all the threads. */
import type { TsqlError } from '../../planner/errors.js';
import type { DataFrame } from '../dataframe/dataframe.js';
import { Frames } from './frames.js';
import type { Graph } from './graph.js';
import { NoData, type Context, type Step } from './model.js';
import { at, placeAt } from './origin.js';

export interface Outcome {
  readonly step: Step;
  /** A step is `stopped` by a failure before it, and `skipped` for lack of data. */
  readonly status: 'succeeded' | 'failed' | 'stopped' | 'skipped';
  /** Those that reached its sinks. */
  readonly rows: number;
  readonly milliseconds: number;
  readonly error?: TsqlError;
}

type Result = Pick<Outcome, 'status' | 'rows' | 'error'>;

/** Gives the outcome of each step as it ends. A failure stops only the steps that depend on it. */
export async function* runPipeline(graph: Graph, given: Omit<Context, 'phase'>): AsyncIterable<Outcome> {
  const run = new Run(graph, { ...given, phase: 'run' });
  for (const step of graph.steps) yield await run.attempt(step);
}

class Run {
  private readonly frames: Frames;
  private readonly statuses = new Map<Step, Outcome['status']>();
  private readonly lastUses: ReadonlyMap<string, Step>;
  private readonly cached = new Map<string, DataFrame>();

  constructor(
    private readonly graph: Graph,
    private readonly context: Context,
  ) {
    this.frames = new Frames(graph, context);
    this.lastUses = sharedResults(graph.steps);
  }

  async attempt(step: Step): Promise<Outcome> {
    const started = performance.now();
    const before = this.graph.producersOf(step).map((producer) => this.statuses.get(producer));
    const isStopped = before.includes('failed') || before.includes('stopped');
    const obstacle = isStopped ? 'stopped' : before.find((status) => status === 'skipped');
    const result: Result = obstacle ? { status: obstacle, rows: 0 } : await this.perform(step);
    this.statuses.set(step, result.status);
    this.releaseAfter(step);
    return { step, ...result, milliseconds: performance.now() - started };
  }

  private async perform(step: Step): Promise<Result> {
    let rows = 0;
    const work = async (): Promise<void> => {
      await this.frames.build(step, (frame, name) => this.cacheIfShared(frame, name));
      for (const sink of step.sinks) {
        const frame = await this.frames.get(sink.input);
        rows += await at(sink.origin, () => sink.write(frame, this.context));
      }
    };
    try {
      await (step.around ? step.around(work, this.context) : work());
      return { status: 'succeeded', rows };
    } catch (error) {
      if (!(error instanceof NoData)) return { status: 'failed', rows, error: placeAt(step.origin, error) };
      this.context.warn(`${step.name} is skipped. ${error.message}`);
      return { status: 'skipped', rows };
    }
  }

  private cacheIfShared(frame: DataFrame, name: string): DataFrame {
    if (!this.lastUses.has(name)) return frame;
    const cached = frame.cache();
    this.cached.set(name, cached);
    return cached;
  }

  private releaseAfter(step: Step): void {
    for (const [name, frame] of this.cached) {
      if (this.lastUses.get(name) !== step) continue;
      frame.unpersist();
      this.cached.delete(name);
    }
  }
}

/** The results that have several consumers, each with the last step whose sinks may need it. */
function sharedResults(steps: readonly Step[]): Map<string, Step> {
  const uses = new Map<string, { count: number; last: number }>();
  // DataFrames are lazy, so an input is needed for as long as any output made from it.
  for (let position = steps.length - 1; position >= 0; position--) {
    const { inputs, outputs, sinks } = steps[position];
    const last = outputs.reduce((latest, name) => Math.max(latest, uses.get(name)?.last ?? 0), position);
    const read = outputs.length === 0 ? [] : inputs.filter(({ readsBack }) => !readsBack).map(({ name }) => name);
    for (const name of [...read, ...sinks.map(({ input }) => input)]) {
      const use = uses.get(name) ?? { count: 0, last };
      uses.set(name, { count: use.count + 1, last: Math.max(use.last, last) });
    }
  }
  return new Map([...uses].filter(([, { count }]) => count > 1).map(([name, { last }]) => [name, steps[last]]));
}
