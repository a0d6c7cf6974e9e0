/** Finds whatever can be found without running anything: bad references, cycles, and faults in SQL and schemas. */
import type { DataFrame } from '../dataframe/dataframe.js';
import { Frames } from './frames.js';
import { Graph } from './graph.js';
import type { Context, Pipeline, Sink, Step } from './model.js';
import { at } from './origin.js';

export interface CheckedPipeline {
  readonly graph: Graph;
  readonly sinks: readonly PlannedSink[];
}

export interface PlannedSink {
  readonly step: Step;
  readonly sink: Sink;
  /** It has not run, and reaches back through all earlier steps to the sources. */
  readonly frame: DataFrame;
}

export async function checkPipeline(pipeline: Pipeline, given: Omit<Context, 'phase'>): Promise<CheckedPipeline> {
  const context: Context = { ...given, phase: 'check' };
  const graph = new Graph(pipeline);
  await pipeline.setUp?.(context);
  const frames = new Frames(graph, context);
  const sinks: PlannedSink[] = [];
  for (const step of graph.steps) {
    await frames.build(step);
    for (const name of step.outputs) await at(step.origin, async () => (await frames.get(name)).schema());
    for (const sink of step.sinks) {
      const frame = await frames.get(sink.input);
      await at(sink.origin, () => sink.check?.(frame, context));
      sinks.push({ step, sink, frame });
    }
  }
  return { graph, sinks };
}
