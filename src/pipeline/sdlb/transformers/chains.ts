/** Applies the transformers of an action, one after the other. */
import { quoteName } from '../../../../planner/errors.js';
import type { DataFrame } from '../../../dataframe/dataframe.js';
import { fieldsOf } from '../../columns.js';
import type { Named } from '../../model.js';
import { at, invalidAt } from '../../origin.js';
import type { RunContext } from '../run-facts.js';
import { useNamed, type Datasets, type ManyToMany, type ManyToManyCall, type OneToOne } from './transformer.js';

/** SQL reads its input under the name of the transformer before it, so those names must differ. */
export function checkNames(chain: readonly OneToOne[]): void {
  const repeat = chain.find(({ name }, i) => chain.findIndex((other) => other.name === name) < i);
  if (!repeat || !chain.some(({ isSql }) => isSql)) return;
  throw invalidAt(repeat.origin, `Two transformers are named ${quoteName(repeat.name)}.`, 'Give each its own name.');
}

export async function applyOneToOne(
  chain: readonly OneToOne[],
  input: { readonly id: string; readonly frame: DataFrame },
  context: RunContext,
): Promise<DataFrame> {
  const earlierViews = new Map<string, DataFrame>();
  let { frame, id: inputName } = input;
  for (const { name, origin, isSql, apply } of chain) {
    // Older versions of SDLB name every input after the data object. That holds here unless the name is taken.
    const views = new Map([[input.id, frame], ...earlierViews]);
    if (isSql) earlierViews.set(inputName, frame);
    frame = await at(origin, async () => {
      const result = await apply(frame, { ...context, dataObjectId: input.id, inputName, views });
      if (context.phase === 'check') await fieldsOf(result);
      return result;
    });
    inputName = name;
  }
  return frame;
}

/** The check counts how often each result is used, and the run caches those that have several consumers. */
export class ManyToManyChain {
  /** By the position of the transformer and the name of its result. */
  private readonly uses = new Map<string, number>();
  private cached: DataFrame[] = [];

  constructor(private readonly transformers: readonly ManyToMany[]) {}

  async apply(
    inputs: ReadonlyMap<string, DataFrame>,
    outputs: readonly Named[],
    call: ManyToManyCall,
  ): Promise<DataFrame[]> {
    const known = new Map(Array.from(inputs, ([name, frame]) => [name, { frame, key: `input ${name}` }]));
    const datasets = (): Datasets => ({
      names: [...known.keys()],
      use: (name) => {
        const { frame, key } = known.get(name)!;
        if (call.phase === 'check') this.uses.set(key, (this.uses.get(key) ?? 0) + 1);
        return frame;
      },
    });
    for (const [position, { origin, apply }] of this.transformers.entries()) {
      for (const [name, frame] of await at(origin, () => apply(datasets(), call))) {
        const key = `${position} ${name}`;
        if (call.phase === 'check') await at(origin, () => fieldsOf(frame));
        else if ((this.uses.get(key) ?? 0) > 1) this.cached.push(frame.cache());
        known.set(name, { frame, key });
      }
    }
    const results = outputs.map((output) => useNamed(datasets(), output));
    // Later actions may still need an output.
    this.cached = this.cached.filter((frame) => !results.includes(frame));
    return results;
  }

  release(): void {
    for (const frame of this.cached.splice(0)) frame.unpersist();
  }
}
