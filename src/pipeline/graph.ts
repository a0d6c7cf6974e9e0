/** Resolves a pipeline's references, and puts its steps in order. */
import { quoteName } from '../../planner/errors.js';
import type { Named, Pipeline, Source, Step } from './model.js';
import { invalidAt, unknownName } from './origin.js';

export class Graph {
  /** Level by level. Within a level, steps keep the order in which they were given. */
  readonly steps: readonly Step[];
  private readonly sources: ReadonlyMap<string, Source>;
  private readonly producers = new Map<string, Step>();

  constructor({ sources, steps }: Pipeline) {
    this.sources = new Map(sources.map((source) => [source.name, source]));
    for (const step of steps) for (const name of step.outputs) this.addOutput(name, step);
    for (const step of steps) for (const input of step.inputs) this.checkReference(input);
    this.steps = inOrder(steps, (step) => this.producersOf(step));
  }

  source(name: string): Source | undefined {
    return this.sources.get(name);
  }

  producersOf(step: Step): Step[] {
    return [...new Set(step.inputs.flatMap(({ name }) => this.producers.get(name) ?? []))];
  }

  private addOutput(name: string, step: Step): void {
    if (this.sources.has(name) || this.producers.has(name)) {
      throw invalidAt(step.origin, `Two results are named ${quoteName(name)}.`);
    }
    this.producers.set(name, step);
  }

  private checkReference(reference: Named): void {
    if (this.sources.has(reference.name) || this.producers.has(reference.name)) return;
    throw unknownName('input', reference, [...this.sources.keys(), ...this.producers.keys()]);
  }
}

function inOrder(steps: readonly Step[], producersOf: (step: Step) => Step[]): Step[] {
  const positions = new Map(steps.map((step, i) => [step, i]));
  const awaited = new Map(steps.map((step) => [step, new Set(producersOf(step))]));
  const consumers = new Map(steps.map((step): [Step, Step[]] => [step, []]));
  for (const [step, producers] of awaited) for (const producer of producers) consumers.get(producer)?.push(step);

  const levels: Step[][] = [];
  for (let level = steps.filter((step) => awaited.get(step)?.size === 0); level.length > 0;) {
    levels.push(level);
    const next: Step[] = [];
    for (const done of level) {
      awaited.delete(done);
      for (const consumer of consumers.get(done) ?? []) {
        const producers = awaited.get(consumer);
        if (producers?.delete(done) && producers.size === 0) next.push(consumer);
      }
    }
    level = next.sort((a, b) => (positions.get(a) ?? 0) - (positions.get(b) ?? 0));
  }
  if (awaited.size > 0) throw cycleAmong(awaited);
  return levels.flat();
}

/** Each step that is left waits for another that is left, so following them must come round. */
function cycleAmong(awaited: ReadonlyMap<Step, ReadonlySet<Step>>): Error {
  const visited = new Set<Step>();
  let [step] = awaited.keys();
  while (!visited.has(step)) {
    visited.add(step);
    [step] = awaited.get(step) ?? [];
  }
  const path = [...visited];
  const names = [...path.slice(path.indexOf(step)), step].reverse().map(({ name }) => name);
  return invalidAt(step.origin, `The steps form a cycle: ${names.join(' → ')}.`);
}
