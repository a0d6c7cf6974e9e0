/** SQLDfTransformer and SQLDfsTransformer. */
import { TsqlError } from '../../../../planner/errors.js';
import type { DataFrame } from '../../../dataframe/dataframe.js';
import { fieldsOf } from '../../columns.js';
import type { Context } from '../../model.js';
import { at, invalidAt, nearest } from '../../origin.js';
import type { Attributes } from '../attributes.js';
import { readOptions } from './options.js';
import { inFile, inline, type Text } from './text.js';
import { viewName, type ApplyToMany, type ApplyToOne, type Datasets } from './transformer.js';

const VIEW_SUFFIX = '_sdltemp';

export function sqlToOne(attributes: Attributes): ApplyToOne {
  const file = attributes.get('file');
  const query = file ? inFile(file) : inline(attributes.get('sqlCode') ?? attributes.require('code'));
  const optionsFor = readOptions(attributes);
  return async (frame, call) => {
    const views = new Map(call.views).set(call.inputName, frame);
    const datasets = { names: [...views.keys()], use: (name: string) => views.get(name) ?? frame };
    const options = await optionsFor(call);
    return frameOf(query, { datasets, options, inputName: call.inputName }, call);
  };
}

export function sqlToMany(attributes: Attributes): ApplyToMany {
  const files = attributes.get('files');
  const code = attributes.get('sqlCode') ?? (files ? attributes.get('code') : attributes.require('code'));
  const queries = [
    ...Array.from(code?.entries ?? [], ([name, setting]) => [name, inline(setting)] as const),
    ...Array.from(files?.entries ?? [], ([name, setting]) => [name, inFile(setting)] as const),
  ];
  const optionsFor = readOptions(attributes);
  return async (datasets, call) => {
    const options = await optionsFor(call);
    const results = new Map<string, DataFrame>();
    for (const [name, query] of queries) results.set(name, await frameOf(query, { datasets, options }, call));
    return results;
  };
}

interface Scope {
  readonly datasets: Datasets;
  readonly options: ReadonlyMap<string, string>;
  readonly inputName?: string;
}

function frameOf(query: Text, scope: Scope, { engine, phase }: Context): Promise<DataFrame> {
  return at(query.origin, async () => {
    const sql = fillTokens(query, scope);
    const words = wordsOf(sql);
    const tables = new Map<string, DataFrame>();
    for (const name of scope.datasets.names) {
      const views = [viewName(name), viewName(name) + VIEW_SUFFIX].filter((view) => words.has(view.toLowerCase()));
      const frame = views.length > 0 && scope.datasets.use(name);
      if (frame) for (const view of views) tables.set(view, frame);
    }
    const frame = engine.frame(sql, { tables });
    if (phase === 'check') await analyze(frame, scope.datasets.names.map(viewName));
    return frame;
  });
}

function wordsOf(sql: string): Set<string> {
  return new Set(sql.toLowerCase().match(/\w+/g));
}

function fillTokens(query: Text, { datasets, options, inputName }: Scope): string {
  const text = query.text();
  // A view has two names, and the token stands for the one that the query qualifies its columns with.
  const qualifiers = new Set(text.toLowerCase().match(/\b\w+(?=\.)/g));
  const viewOf = (name: string): string =>
    viewName(name) + (qualifiers.has(viewName(name).toLowerCase()) ? '' : VIEW_SUFFIX);
  const tokens = new Map(options);
  for (const name of datasets.names) tokens.set(`inputViewName_${name}`, viewOf(name));
  if (inputName !== undefined) tokens.set('inputViewName', viewOf(inputName));
  return text.replace(/%\{([^{}]*)\}/g, (token, key: string) => {
    const value = tokens.get(key);
    if (value !== undefined) return value;
    throw invalidAt(query.origin, `${token} is neither an option nor the name of a view.`, nearest(key, tokens.keys()));
  });
}

/** The engine knows only the views that the query names, so it cannot suggest another. */
async function analyze(frame: DataFrame, views: readonly string[]): Promise<void> {
  try {
    await fieldsOf(frame);
  } catch (error) {
    if (!(error instanceof TsqlError) || error.code !== 'TABLE_OR_VIEW_NOT_FOUND' || !error.details.span) throw error;
    const { text, start, end } = error.details.span;
    throw new TsqlError(error.code, { ...error.details, hint: nearest(text.slice(start, end), views) });
  }
}
