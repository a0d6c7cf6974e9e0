/** The DataFrames of one pass over a pipeline, by name. */
import { internalError } from '../../planner/errors.js';
import type { DataFrame } from '../dataframe/dataframe.js';
import { fieldsOf } from './columns.js';
import type { Graph } from './graph.js';
import type { Context, Step } from './model.js';
import { at } from './origin.js';

export class Frames {
  private readonly outputs = new Map<string, DataFrame>();

  constructor(
    private readonly graph: Graph,
    private readonly context: Context,
  ) {}

  /** Builds a step whose producers have been built. `keep` may put another DataFrame in the place of an output. */
  async build(step: Step, keep: (frame: DataFrame, name: string) => DataFrame = (frame) => frame): Promise<void> {
    const inputs: DataFrame[] = [];
    for (const { name } of step.inputs) inputs.push(await this.get(name));
    const outputs = await at(step.origin, () => step.build(inputs, this.context));
    step.outputs.forEach((name, i) => this.outputs.set(name, keep(outputs[i], name)));
  }

  async get(name: string): Promise<DataFrame> {
    const [output, source] = [this.outputs.get(name), this.graph.source(name)];
    if (output) return output;
    if (!source) throw internalError(`The result ${name} is used before it is built.`);
    return at(source.origin, async () => {
      const frame = await source.read(this.context);
      // A missing file is the fault of the source, and not of the first step that looks at it.
      if (this.context.phase === 'check') await fieldsOf(frame);
      return frame;
    });
  }
}
