/** Finds whatever can be found without running anything: bad references, cycles, and faults in SQL and schemas. */
import { fieldsOf } from './columns.js';
import { Frames } from './frames.js';
import { Graph } from './graph.js';
import type { Context, Pipeline } from './model.js';
import { at } from './origin.js';

export async function checkPipeline(pipeline: Pipeline, given: Omit<Context, 'phase'>): Promise<Graph> {
  const context: Context = { ...given, phase: 'check' };
  const graph = new Graph(pipeline);
  await pipeline.setUp?.(context);
  const frames = new Frames(graph, context);
  for (const step of graph.steps) {
    await frames.build(step);
    for (const name of step.outputs) await at(step.origin, async () => fieldsOf(await frames.get(name)));
    for (const sink of step.sinks) {
      const frame = await frames.get(sink.input);
      await at(sink.origin, () => sink.check?.(frame, context));
    }
  }
  return graph;
}
