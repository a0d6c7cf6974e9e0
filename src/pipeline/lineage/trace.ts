/**
 * Follows each column of a pipeline's sinks back to its sources. Every step is built on empty stand-ins for its inputs,
 * so its plan says what it alone does, and no row is read. The steps' answers are then chained.
 */
import { traceColumns, type Origin, type Role } from '../../../planner/logical/lineage.js';
import { formatType, type Field } from '../../../planner/types.js';
import { withinStack } from '../../../planner/within-stack.js';
import type { DataFrame } from '../../dataframe/dataframe.js';
import { Graph } from '../graph.js';
import type { Context, Pipeline, Step } from '../model.js';
import { at } from '../origin.js';
import { schemaText } from '../type-text.js';

export interface Lineage {
  readonly sources: readonly Dataset[];
  readonly outputs: readonly Output[];
}

export interface Dataset {
  readonly name: string;
  readonly path?: string;
}

export interface Output extends Dataset {
  readonly action: string;
  readonly columns: readonly OutputColumn[];
}

export interface OutputColumn {
  readonly name: string;
  readonly type: string;
  readonly computedFrom: readonly SourceColumn[];
  /** Those that it is not computed from, and that decide which rows it has. */
  readonly influencedBy: readonly (SourceColumn & { readonly roles: readonly Role[] })[];
}

export interface SourceColumn {
  readonly source: string;
  readonly column: string;
}

interface Link extends SourceColumn {
  readonly role: Role;
}

interface TracedColumn extends Field {
  readonly links: readonly Link[];
}

/** What is known of one DataFrame: the links of each column's values, and those of its rows. */
interface Traced {
  readonly columns: readonly TracedColumn[];
  readonly rows: readonly Link[];
}

export async function traceLineage(pipeline: Pipeline, given: Omit<Context, 'phase'>): Promise<Lineage> {
  // Spark does not show its plans, so the cluster is asked only for the columns of its files.
  const context: Context = { ...given, engine: given.local, phase: 'check' };
  const graph = new Graph(pipeline);
  await pipeline.setUp?.(context);
  const tracer = new PipelineTracer(pipeline, context);
  const outputs: Output[] = [];
  for (const step of graph.steps) {
    await tracer.add(step);
    for (const { name, path, input } of step.sinks) {
      const { columns, rows } = await tracer.get(input);
      outputs.push({ name, path, action: step.name, columns: columns.map((column) => describe(column, rows)) });
    }
  }
  return { sources: [...tracer.sources.values()], outputs };
}

class PipelineTracer {
  readonly sources = new Map<string, Dataset>();
  private readonly results = new Map<string, Traced>();
  /** By the name of the stand-in's table. */
  private readonly standIns = new Map<string, Traced>();

  constructor(
    private readonly pipeline: Pipeline,
    private readonly context: Context,
  ) {}

  async add(step: Step): Promise<void> {
    const inputs: DataFrame[] = [];
    for (const { name } of step.inputs) inputs.push(this.standIn(name, await this.get(name)));
    await at(step.origin, async () => {
      const frames = await step.build(inputs, this.context);
      for (const [i, name] of step.outputs.entries()) this.results.set(name, await this.trace(frames[i]));
    });
  }

  async get(name: string): Promise<Traced> {
    const known = this.results.get(name);
    if (known) return known;
    const source = this.pipeline.sources.find((it) => it.name === name)!;
    const { columns } = await at(source.origin, async () => (await source.read(this.context)).analyzed());
    const linkTo = (column: string): Link => ({ source: name, column, role: 'value' });
    const traced = { columns: columns.map((it) => ({ ...it, links: [linkTo(it.name)] })), rows: [] };
    this.sources.set(name, { name, path: source.path });
    this.results.set(name, traced);
    return traced;
  }

  /** Its table names the columns by position, since a DataFrame may have a name twice. */
  private standIn(name: string, traced: Traced): DataFrame {
    const table = `${name}#${this.standIns.size}`;
    const schema = schemaText(traced.columns.map(({ type }, i) => ({ name: String(i), type })));
    this.standIns.set(table, traced);
    const frame = this.context.engine.register(table, [], { schema }).table(table);
    return frame.toDF(traced.columns.map((column) => column.name));
  }

  private async trace(frame: DataFrame): Promise<Traced> {
    const { plan, columns } = await frame.analyzed();
    const trace = withinStack(() => traceColumns(plan, columns));
    const inherited = trace.tables.flatMap(({ name }) => this.standIns.get(name)?.rows ?? []);
    return {
      columns: columns.map((column, i) => ({ ...column, links: distinct(this.follow(trace.columns[i])) })),
      rows: distinct([...inherited, ...this.follow(trace.rows)]),
    };
  }

  private follow(origins: readonly Origin[]): Link[] {
    return origins.flatMap(({ table, column, role }): Link[] => {
      const links = this.standIns.get(table.name)?.columns[Number(column)].links;
      if (links) return links.map((link) => (link.role === 'value' ? { ...link, role } : link));
      return [{ source: this.addOwnSource(table.name), column, role }];
    });
  }

  /** For a table that a step reads by itself, as code may, or as an action does that adds to its own history. */
  private addOwnSource(table: string): string {
    const { name, path }: Dataset = this.pipeline.sources.find((source) => source.path === table) ?? { name: table };
    this.sources.set(name, { name, path });
    return name;
  }
}

function keyOf({ source, column }: SourceColumn): string {
  return JSON.stringify([source, column]);
}

function distinct(links: readonly Link[]): Link[] {
  return [...new Map(links.map((link) => [link.role + keyOf(link), link])).values()];
}

function describe({ name, type, links }: TracedColumn, ofRows: readonly Link[]): OutputColumn {
  const uses = new Map<string, SourceColumn & { roles: Role[] }>();
  for (const { source, column, role } of distinct([...links, ...ofRows])) {
    const key = keyOf({ source, column });
    uses.set(key, { source, column, roles: [...(uses.get(key)?.roles ?? []), role].sort() });
  }
  const all = [...uses].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, use]) => use);
  return {
    name,
    type: formatType(type),
    computedFrom: all.filter(({ roles }) => roles.includes('value')).map(({ source, column }) => ({ source, column })),
    influencedBy: all.filter(({ roles }) => !roles.includes('value')),
  };
}
