/**
 * Resolves substitutions.
 *
 * A node is first given its shape, which leaves its members alone, so that `a { x = 1, y = ${a.x} }` is no cycle.
 * While a value is being shaped, its key shows only what it was given earlier. That is how `a = ${a} [2]` looks back.
 */
import { didYouMean } from '../../../planner/analyzer/suggest.js';
import { limitExceeded, type TsqlError } from '../../../planner/errors.js';
import { checkNesting, hoconError, isShaped, layersOf } from './tree.js';
import type { Concatenation, Layers, Node, ObjectOf, Position, Shaped, Substitution, Value } from './tree.js';

export type Environment = Readonly<Record<string, string | undefined>>;

/** Thirty lines that each repeat the one before would fill any memory. In characters, a value counting for several. */
const MAX_GROWTH = 2 ** 23;
const VALUE_COST = 32;
const MAX_CHAIN = 1000;

export function resolveHocon(root: ObjectOf<Node>, environment: Environment): ObjectOf<Value> {
  return new Resolver(root, environment).resolveObject(root, 0);
}

class Resolver {
  private readonly shapes = new Map<Node, Shaped | undefined>();
  private readonly shaping = new Set<Node>();
  private readonly filling = new Set<Node>();
  private growth = 0;

  constructor(
    private readonly root: ObjectOf<Node>,
    private readonly environment: Environment,
  ) {}

  resolveObject({ fields, position }: ObjectOf<Node>, depth: number): ObjectOf<Value> {
    const resolved = new Map<string, Value>();
    for (const [key, node] of fields) {
      const value = this.resolve(node, depth + 1);
      if (value) resolved.set(key, value);
    }
    return { kind: 'object', fields: resolved, position };
  }

  /** Undefined where an optional substitution finds nothing. */
  private resolve(node: Node, depth: number): Value | undefined {
    const { position } = node;
    checkNesting(depth, position);
    const shaped = this.shape(node);
    if (!shaped) return undefined;
    this.charge(VALUE_COST + ('text' in shaped ? shaped.text.length : 0), position);
    if ('text' in shaped) return { ...shaped, position };
    if (this.filling.has(shaped)) throw hoconError(position, 'The substitution stands for a value that contains it.');
    this.filling.add(shaped);
    const value: Value =
      shaped.kind === 'object'
        ? this.resolveObject(shaped, depth)
        : { ...shaped, items: shaped.items.flatMap((item) => this.resolve(item, depth + 1) ?? []) };
    this.filling.delete(shaped);
    return { ...value, position };
  }

  private shape(node: Node): Shaped | undefined {
    if (isShaped(node)) return node;
    if (node.kind === 'layers') return this.shapeLayers(node);
    if (this.shapes.has(node) || this.shaping.has(node)) return this.shapes.get(node);
    if (this.shaping.size >= MAX_CHAIN) {
      throw limitExceeded({ message: `Over ${MAX_CHAIN} substitutions depend on each other.`, ...node.position });
    }
    this.shaping.add(node);
    const shaped = node.kind === 'substitution' ? this.substitute(node) : this.concatenate(node);
    this.shaping.delete(node);
    this.shapes.set(node, shaped);
    return shaped;
  }

  /** A layer that a later one hides is never looked at, so its substitutions need not resolve. */
  private shapeLayers(node: Layers): Shaped | undefined {
    const { layers, position } = node;
    this.charge(layers.length, position);
    const inProgress = layers.findIndex((layer) => this.shaping.has(layer));
    if (inProgress < 0 && this.shapes.has(node)) return this.shapes.get(node);
    let result: Shaped | undefined;
    for (let i = (inProgress < 0 ? layers.length : inProgress) - 1; i >= 0; i--) {
      const earlier = this.shape(layers[i]);
      if (earlier) result = result?.kind === 'object' ? this.merge(earlier, result) : earlier;
      if (result && (result.kind !== 'object' || result.hidesEarlier)) break;
    }
    if (inProgress < 0) this.shapes.set(node, result);
    return result;
  }

  private merge(earlier: Shaped, later: ObjectOf<Node>): ObjectOf<Node> {
    if (earlier.kind !== 'object') return { ...later, hidesEarlier: true };
    const fields = new Map(earlier.fields);
    for (const [key, node] of later.fields) {
      const old = fields.get(key);
      const layers = old && layersOf(old).concat(layersOf(node));
      this.charge(layers?.length ?? 1, later.position);
      fields.set(key, layers ? { kind: 'layers', layers, position: node.position } : node);
    }
    this.charge(fields.size, later.position);
    return { ...later, fields, hidesEarlier: earlier.hidesEarlier };
  }

  private substitute(node: Substitution): Shaped | undefined {
    const { path, scope, position } = node;
    const found = (scope.length > 0 ? this.find(scope.concat(path)) : undefined) ?? this.find(path);
    if (found) return found.kind === 'object' && found.hidesEarlier ? { ...found, hidesEarlier: false } : found;
    const name = path.join('.');
    const text = Object.hasOwn(this.environment, name) ? this.environment[name] : undefined;
    if (text !== undefined) return { kind: 'string', text, position };
    if (node.isOptional) return undefined;
    throw this.unresolved(node);
  }

  private find(path: readonly string[]): Shaped | undefined {
    let found: Shaped | undefined = this.root;
    for (const key of path) {
      const member: Node | undefined = found?.kind === 'object' ? found.fields.get(key) : undefined;
      found = member && this.shape(member);
    }
    return found;
  }

  private unresolved({ path, position }: Substitution): TsqlError {
    const written = `\${${path.join('.')}}`;
    const missing = path.findIndex((_, i) => !this.find(path.slice(0, i + 1)));
    const parent = this.find(path.slice(0, missing));
    const fields = parent?.kind === 'object' ? parent.fields : new Map<string, Node>();
    const member = fields.get(path[missing]);
    if (member && layersOf(member).some((layer) => this.shaping.has(layer))) {
      return hoconError(position, `${written} depends on itself.`);
    }
    const choices = Array.from(fields.keys(), (key) => [key]);
    const message = `${written} is neither in the configuration nor an environment variable.`;
    return hoconError(position, message, member ? undefined : didYouMean([path[missing]], choices));
  }

  private concatenate({ parts, position }: Concatenation): Shaped | undefined {
    const present: (Shaped | string)[] = [];
    for (const part of parts) {
      const shaped = typeof part === 'string' ? part : this.shape(part);
      if (shaped) present.push(shaped);
    }
    const values = present.filter((part) => typeof part !== 'string');
    if (present.length <= 1 && values.length === present.length) return values[0];
    if (present.every((part) => typeof part === 'string' || 'text' in part)) {
      const texts = present.map((part) => (typeof part === 'string' ? part : part.text));
      for (const text of texts) this.charge(text.length, position);
      return { kind: 'string', text: texts.join(''), position };
    }
    if (values.every((value) => value.kind === 'object')) return values.reduce((a, b) => this.merge(a, b));
    if (values.every((value) => value.kind === 'list')) {
      for (const { items } of values) this.charge(items.length * VALUE_COST, position);
      return { kind: 'list', items: values.flatMap(({ items }) => items), position };
    }
    const kinds = [...new Set(values.map(({ kind }) => kind))].join(' and ');
    throw hoconError(position, `Values of the kinds ${kinds} cannot be joined.`, 'Is a comma or a quote missing?');
  }

  private charge(cost: number, position: Position): void {
    this.growth += cost;
    if (this.growth <= MAX_GROWTH) return;
    throw limitExceeded({ message: 'The substitutions make the configuration too large.', ...position });
  }
}
