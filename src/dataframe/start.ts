/** The ways in which an engine begins a DataFrame. */
import { parseName } from '../../planner/sql/parse.js';
import type * as syntax from '../../planner/sql/syntax.js';
import { checkOptions, type QueryOptions, type TableOptions } from '../options.js';
import { parseWith } from '../parameters.js';
import { entryOf, type TableData } from '../register.js';
import { substituteVariables } from '../variables.js';
import { requireText, valueOf } from './column.js';
import type { Context } from './context.js';
import { DataFrame, nodeOf } from './dataframe.js';
import { allOf, allOfEntry, allOfUnnamed, frameNode, onlyQuery, pin, viewOf } from './sources.js';

export interface FrameOptions extends Pick<QueryOptions, 'params'> {
  /** DataFrames that this query, and no other, can read by name. */
  readonly tables?: Readonly<Record<string, DataFrame>> | ReadonlyMap<string, DataFrame>;
}

const AN_OBJECT = ['an object', (value: unknown) => typeof value === 'object'] as const;

/** @internal */
export function frameOfQuery(context: Context, sql: string, options: FrameOptions): DataFrame {
  checkOptions(options, { params: AN_OBJECT, tables: AN_OBJECT });
  const { session } = context;
  const { params, tables: frames = {} } = options;
  const named: [string, DataFrame][] = frames instanceof Map ? [...frames] : Object.entries(frames);
  const tables = new Map(named.map(([name, frame]) => [name.toLowerCase(), viewOf(nodeOf(frame, context), session)]));
  const text = substituteVariables(requireText(sql, 'The SQL'), session.configuration);
  const query = onlyQuery(parseWith(text, params));
  return startWith(pin(query, { params, tables }, session), context);
}

/** @internal */
export function frameOfTable(context: Context, text: string): DataFrame {
  const { catalog } = context.session;
  // A registered name need not be one that SQL can write without quotes.
  const name = catalog.find([requireText(text, 'The name of a table')]) ? [text] : parseName(text);
  return startWith(allOfEntry(name, catalog.find(name)?.entry), context);
}

/** @internal */
export function frameOfData(context: Context, data: TableData, options: TableOptions): DataFrame {
  return startWith(allOfUnnamed('rows', entryOf(data, options, context.session)), context);
}

/** @internal */
export function frameOfRange(context: Context, bounds: readonly (number | bigint)[]): DataFrame {
  return startWith(allOf({ kind: 'tableFunction', name: 'range', args: bounds.map(valueOf) }), context);
}

function startWith(query: syntax.Query, context: Context): DataFrame {
  return new DataFrame(context, frameNode(query));
}
