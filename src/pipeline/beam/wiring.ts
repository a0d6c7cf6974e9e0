/** Turns chains and composites, however nested, into the flat sources and steps of a pipeline. */
import { quoteName } from '../../../planner/errors.js';
import type { DataFrame } from '../../dataframe/dataframe.js';
import type { Named, Pipeline, Reference, Source, Step } from '../model.js';
import { invalidAt, nearest, notImplementedAt, unknownName } from '../origin.js';
import { concatenate, flatten } from './flatten.js';
import type { Setting } from './setting.js';
import type { Reader, Transform } from './transform.js';

const COMMON_KEYS = ['type', 'name', 'input', 'resource_hints'];
const GROUP_KEYS = [...COMMON_KEYS, 'output', 'source', 'transforms', 'sink', 'extra_transforms', 'providers'];
const GROUP_TYPES = ['chain', 'composite'];

/** The names of a transform's DataFrames. `main` is the one that a reference without a tag means. */
interface Outputs {
  readonly main?: string;
  readonly tagged: ReadonlyMap<string, string>;
}

/** What feeds each alias. They are looked up last, since a transform may name one that is written after it. */
type Inputs = ReadonlyMap<string, () => Reference[]>;

interface Member {
  readonly spec: Setting;
  readonly outputs: Outputs;
}

/** What the references inside one chain or composite can name: its inputs, and its transforms by name or type. */
class Scope {
  readonly members: Member[] = [];

  constructor(readonly inputs: ReadonlyMap<string, string>) {}

  resolve(reference: Setting): Reference {
    const [text, { origin }] = [reference.text(), reference];
    const input = this.inputs.get(text);
    if (input !== undefined) return { name: input, origin };
    const dot = text.lastIndexOf('.');
    if (dot < 0 || this.named(text).length > 0) return mainOutput(this.find(text, reference), reference);
    const { tagged } = this.find(text.slice(0, dot), reference).outputs;
    const name = tagged.get(text.slice(dot + 1));
    if (name !== undefined) return { name, origin };
    throw unknownName('output', { name: text.slice(dot + 1), origin }, tagged.keys());
  }

  private named(label: string): Member[] {
    return this.members.filter(({ spec }) => labelsOf(spec).includes(label));
  }

  private find(name: string, reference: Setting): Member {
    const found = this.named(name);
    if (found.length === 1) return found[0];
    const choices = [...this.inputs.keys(), ...this.members.map(({ spec }) => labelsOf(spec)[0])];
    if (found.length === 0) throw unknownName('transform', { name, origin: reference.origin }, choices);
    const lines = found.map(({ spec }) => spec.origin.line).join(', ');
    throw reference.invalid(
      `${quoteName(name)} fits the transforms on lines ${lines}.`,
      'Give each a name of its own.',
    );
  }
}

export function wire(pipeline: Setting, transformOf: (spec: Setting) => Transform): Pipeline {
  const wiring = new Wiring(transformOf);
  wiring.addGroup(pipeline, '', new Scope(new Map()));
  return wiring.finish();
}

class Wiring {
  private readonly sources: Source[] = [];
  private readonly pending: (() => Step)[] = [];
  private readonly names = new Set<string>();
  private readonly errorOutputs: Named[] = [];

  constructor(private readonly transformOf: (spec: Setting) => Transform) {}

  finish(): Pipeline {
    const steps = this.pending.map((makeStep) => makeStep());
    const consumed = new Set(steps.flatMap(({ inputs }) => inputs.map(({ name }) => name)));
    const ignored = this.errorOutputs.find(({ name }) => !consumed.has(name));
    if (!ignored) return { sources: this.sources, steps };
    throw invalidAt(ignored.origin, `Nothing reads ${quoteName(ignored.name)}.`, 'Make it the input of a transform.');
  }

  addGroup(group: Setting, prefix: string, scope: Scope): Outputs {
    refuseWindowing(group).withKeys(GROUP_KEYS);
    const specs = transformsIn(group);
    const isChain = chains(group, specs);
    for (const spec of specs) {
      const inputs = isChain ? chainedInputs(spec, scope) : statedInputs(spec, scope);
      scope.members.push({ spec, outputs: this.add(spec, prefix, inputs, scope) });
    }
    const last = scope.members[specs.length - 1].outputs;
    for (const spec of group.optional('extra_transforms')?.list() ?? [])
      scope.members.push({ spec, outputs: this.add(spec, prefix, statedInputs(spec, scope), scope) });

    const output = group.optional('output');
    if (!output) return isChain ? last : { tagged: new Map() };
    const tagged = new Map(Array.from(byAlias(output, 'output'), ([tag, it]) => [tag, scope.resolve(it).name]));
    return { main: tagged.size === 1 ? [...tagged.values()][0] : undefined, tagged };
  }

  private add(spec: Setting, prefix: string, inputs: Inputs, scope: Scope): Outputs {
    const type = spec.required('type').text();
    const place = { name: this.unique(prefix + labelsOf(spec)[0]), origin: spec.origin };
    if (GROUP_TYPES.includes(type)) {
      const entrances = inputs.size > 0 ? this.addEntrances(place, inputs) : scope.inputs;
      return this.addGroup(spec, `${place.name}/`, new Scope(entrances));
    }
    const transform = this.transformOf(refuseWindowing(spec).withKeys([...COMMON_KEYS, 'config']));
    if ((transform.kind === 'reader') === inputs.size > 0)
      throw spec.invalid(`${type} ${inputs.size > 0 ? 'takes no' : 'needs an'} input.`);
    if (transform.kind !== 'joiner' && inputs.size > 1) throw spec.invalid(`${type} takes one input.`);
    if (transform.kind !== 'reader') return this.addStep(place, transform, inputs);
    this.sources.push({ ...place, path: transform.path, read: (context) => transform.read(context) });
    return { main: place.name, tagged: new Map() };
  }

  /** A step for each input of a group, which gives its transforms a name to read before the input is looked up. */
  private addEntrances({ name, origin }: Named, inputs: Inputs): Map<string, string> {
    const entrances = new Map<string, string>();
    for (const input of inputs) {
      const place = { name: this.unique(`${name}/${input[0]}`), origin };
      this.addStep(place, flatten(), new Map([input]));
      entrances.set(input[0], place.name);
    }
    return entrances;
  }

  private addStep(place: Named, transform: Exclude<Transform, Reader>, inputs: Inputs): Outputs {
    const { name } = place;
    const errorOutput = transform.kind === 'mapper' ? transform.errorOutput : undefined;
    const errors = errorOutput && { name: this.unique(`${name}.${errorOutput.text()}`), origin: errorOutput.origin };
    this.pending.push(() => stepOf(place, transform, inputs, errors ? [name, errors.name] : [name]));
    if (transform.kind === 'writer' && transform.path !== undefined) return { tagged: new Map() };
    if (!errors) return { main: name, tagged: new Map() };
    this.errorOutputs.push(errors);
    return {
      main: name,
      tagged: new Map([
        ['good', name],
        [errorOutput.text(), errors.name],
      ]),
    };
  }

  private unique(wanted: string): string {
    let name = wanted;
    for (let copy = 2; this.names.has(name); copy++) name = `${wanted} ${copy}`;
    this.names.add(name);
    return name;
  }
}

function stepOf(place: Named, transform: Exclude<Transform, Reader>, inputs: Inputs, outputs: string[]): Step {
  const lists = Array.from(inputs, ([alias, lookUp]) => ({ alias, references: lookUp() }));
  return {
    ...place,
    inputs: lists.flatMap(({ references }) => references),
    outputs,
    sinks: transform.kind === 'writer' ? [{ ...transform, ...place, input: place.name }] : [],
    async build(frames, context) {
      const rest = [...frames];
      const aliased = new Map<string, DataFrame>();
      for (const { alias, references } of lists) aliased.set(alias, concatenate(rest.splice(0, references.length)));
      if (transform.kind === 'joiner') return [await transform.apply(aliased, context)];
      const [input] = aliased.values();
      return transform.kind === 'mapper' ? transform.apply(input, context) : [input];
    },
  };
}

function transformsIn(group: Setting): Setting[] {
  const listed = group.optional('transforms')?.list() ?? [];
  const specs = [group.optional('source') ?? [], listed, group.optional('sink') ?? []].flat();
  if (specs.length === 0) throw group.invalid('There are no transforms.');
  return specs;
}

/** A composite that has an input, and whose transforms name none, is a chain too. */
function chains(group: Setting, specs: readonly Setting[]): boolean {
  if (group.optional('type')?.nameOf('type of pipeline', GROUP_TYPES) === 'chain') return true;
  return statesInput(group) && !specs.some(statesInput);
}

function statesInput(spec: Setting): boolean {
  return byAlias(spec.optional('input'), 'input').size > 0;
}

/** Each reads the one before it, and the first reads the inputs of the chain, unless it is a source. */
function chainedInputs(spec: Setting, scope: Scope): Inputs {
  if (statesInput(spec)) throw spec.required('input').invalid('In a chain, each transform reads the one before it.');
  const previous = scope.members.at(-1);
  if (previous) return new Map([['input', () => [mainOutput(previous, spec)]]]);
  if (spec.optional('input') || spec.origin.key.endsWith('.source')) return new Map();
  return new Map(Array.from(scope.inputs, ([alias, name]) => [alias, () => [{ name, origin: spec.origin }]]));
}

function statedInputs(spec: Setting, scope: Scope): Inputs {
  const lookUp = (input: Setting): Reference[] => {
    if (input.oneOrMore().length === 0) throw input.invalid('The list of inputs is empty.');
    return input.oneOrMore().map((reference) => scope.resolve(reference));
  };
  return new Map(Array.from(byAlias(spec.optional('input'), 'input'), ([alias, it]) => [alias, () => lookUp(it)]));
}

function byAlias(setting: Setting | undefined, defaultAlias: string): ReadonlyMap<string, Setting> {
  if (!setting) return new Map();
  return setting.isMapping ? setting.entries() : new Map([[defaultAlias, setting]]);
}

function mainOutput({ spec, outputs }: Member, user: Setting): Reference {
  if (outputs.main !== undefined) return { name: outputs.main, origin: user.origin };
  const [label] = labelsOf(spec);
  const tagged = Array.from(outputs.tagged.keys(), (tag) => `${label}.${tag}`);
  throw user.invalid(
    `${quoteName(label)} has ${tagged.length > 0 ? 'several outputs' : 'no output'}.`,
    nearest(label, tagged),
  );
}

/** Its name, if it has one, and its type. */
function labelsOf(spec: Setting): string[] {
  return [spec.optional('name') ?? [], spec.required('type')].flat().map((label) => label.text());
}

function refuseWindowing(spec: Setting): Setting {
  const windowing = spec.optional('windowing');
  if (windowing) throw notImplementedAt(windowing.origin, 'windowing');
  return spec;
}
