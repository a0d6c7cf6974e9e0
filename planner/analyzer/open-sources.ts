/** The asynchronous step before binding: finds what each name, path and reader call in a query stands for. */
import { castTo } from '../coercion/cast.js';
import { atSpan, TsqlError } from '../errors.js';
import type * as syntax from '../sql/syntax.js';
import { STRING, type Value } from '../types.js';
import type { Analysis, Source } from './analysis.js';
import type { Catalog, TableSource } from './catalog.js';
import { bindConstant, constantValue } from './expression/constants.js';

export type Mention = syntax.TableName | syntax.File | syntax.TableFunction;

const READER_PREFIX = 'read_';

/** Finds the sources of the query and of the views that it reads. A table that is named twice is opened once. */
export async function openSources(query: syntax.Query, outermost: Analysis): Promise<void> {
  const opened = new Map<string | object, Source | undefined>();
  const queries = new Map([[query, outermost]]);

  async function open(mention: Mention, analysis: Analysis): Promise<Source | undefined> {
    const { catalog } = analysis.environment;
    const view = mention.kind === 'table' && catalog.findView(mention.name, mention.pinned);
    if (view) {
      queries.set(view.query, analysis.inside(view));
      return { view };
    }
    const source = tableSource(mention, analysis);
    const key = identityOf(source, catalog);
    if (!opened.has(key)) {
      const table = await catalog.openTable(source);
      opened.set(key, table && { table });
    }
    return opened.get(key);
  }

  for (const [next, analysis] of queries) {
    for (const mention of mentionsIn(next, analysis)) {
      if (mention.kind === 'dataFrame') {
        await listPivotValues(mention, analysis);
        continue;
      }
      const source = await open(mention, analysis).catch((failure: unknown) => ({ failure }));
      if (source) analysis.statement.sources.set(mention, source);
    }
  }
}

function identityOf(source: TableSource, catalog: Catalog): string | object {
  if (source.kind === 'name' && source.pinned) return source.options ? source : source.pinned;
  const identity = [source, source.kind === 'name' && catalog.fullName?.(source.name)];
  return JSON.stringify(identity, (_, value) => (value instanceof Map ? [...value] : value));
}

async function listPivotValues(frame: syntax.DataFrame, { environment, statement }: Analysis): Promise<void> {
  const values = (await environment.dataFrames?.valuesOf(frame)) ?? [];
  statement.pivotValues.set(
    frame,
    values.map((expression) => ({ expression })),
  );
}

export function isReaderCall({ name }: syntax.TableFunction): boolean {
  return name.startsWith(READER_PREFIX);
}

/**
 * Walks the tree as plain data, so that no kind of node can be forgotten. A DataFrame among the mentions lists the
 * values of a pivot.
 */
function mentionsIn(query: syntax.Query, { environment, statement }: Analysis): (Mention | syntax.DataFrame)[] {
  const mentions: (Mention | syntax.DataFrame)[] = [];
  const frames = new Set<syntax.DataFrame>();
  const pending: unknown[] = [query];
  while (pending.length > 0) {
    const next = pending.pop();
    if (typeof next !== 'object' || next === null) continue;
    const node = next as syntax.Relation | syntax.Expression | syntax.DataFrame;
    if (node.kind === 'literal' || node.kind === 'reference') continue;
    if (node.kind === 'dataFrame') {
      if (frames.has(node)) continue;
      frames.add(node);
      const cached = environment.dataFrames?.findCached(node);
      if (cached) statement.cached.set(node, cached);
      if (cached) continue;
      if (node.step?.kind === 'pivotBy' && 'kind' in node.step.values) mentions.push(node.step.values);
    }
    if (node.kind === 'table' || node.kind === 'file' || (node.kind === 'tableFunction' && isReaderCall(node))) {
      mentions.push(node);
    }
    if (node.kind === 'table') continue;
    for (const child of Object.values(node)) if (child !== node.span) pending.push(child);
  }
  return mentions.reverse();
}

export function tableSource(mention: Mention, analysis: Analysis): TableSource {
  if (mention.kind === 'table')
    return { kind: 'name', name: mention.name, options: mention.options, pinned: mention.pinned };
  if (mention.kind === 'file') return { kind: 'path', path: mention.path };

  const options = new Map<string, string>();
  const paths = mention.args.flatMap((arg) => {
    if (arg.kind !== 'namedArgument') return atSpan(arg.span, () => pathsOf(arg, analysis));
    options.set(arg.name, optionText(arg, analysis));
    return [];
  });
  if (paths.length === 0) {
    const message = `${mention.name} needs a path as its first argument.`;
    throw new TsqlError('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', { message });
  }
  return { kind: 'reader', format: mention.name.slice(READER_PREFIX.length), paths, options };
}

function pathsOf(arg: syntax.Expression, analysis: Analysis): string[] {
  const { value, type } = bindConstant(arg, { analysis }, 'A path');
  const paths = type.kind === 'array' && value ? (value as readonly Value[]) : [value];
  if (paths.every((path) => typeof path === 'string')) return [...paths];
  throw new TsqlError('UNEXPECTED_INPUT_TYPE', {
    message: 'A path must be a string or an array of strings.',
    hint: "Options go by name, as in sep => ';'.",
  });
}

function optionText({ name, value, span }: syntax.NamedArgument, analysis: Analysis): string {
  const constant = bindConstant(value, { analysis }, `The option ${name}`);
  const text = constantValue(castTo(constant, STRING, analysis.settings), analysis);
  if (typeof text === 'string') return text;
  throw new TsqlError('INVALID_OPTIONS.NON_STRING_TYPE', { message: `The option ${name} cannot be NULL.`, span });
}
