/** `engine.read`. */
import { lowerCaseKeys } from '../../exec/formats/files/options.js';
import { parseSchema } from '../../planner/sql/parse.js';
import type { Field } from '../../planner/types.js';
import { invalidArgument, type OptionValue, type TableOptions, textEntries } from '../options.js';
import { pathsOf } from '../register.js';
import { requireText } from './column.js';
import type { Context } from './context.js';
import { DataFrame } from './dataframe.js';
import { allOfUnnamed, frameNode } from './sources.js';

/** Files, folders or globs, one by one or in arrays. */
export type Paths = readonly (string | URL | readonly (string | URL)[])[];

/**
 * Reads files with Spark's defaults and options: a CSV file has no header, and only strings, unless you say otherwise.
 *
 * @example
 * engine.read.option('header', true).option('inferSchema', true).csv('airports.csv');
 */
export class DataFrameReader {
  readonly #context: Context;
  readonly #options: [string, string][] = [];
  #format?: string;
  #schema?: readonly Field[];

  /** @internal */
  constructor(context: Context) {
    this.#context = context;
  }

  /** The default is Parquet. */
  format(name: string): this {
    this.#format = requireText(name, 'A format').toLowerCase();
    return this;
  }

  option(name: string, value: OptionValue): this {
    return this.options({ [name]: value });
  }

  options(options: TableOptions): this {
    this.#options.push(...textEntries(options));
    return this;
  }

  /** @param columns As SQL lists them: `'id INT, name STRING'`. */
  schema(columns: string): this {
    this.#schema = parseSchema(requireText(columns, 'A schema'));
    return this;
  }

  load(...given: Paths): DataFrame {
    const options = lowerCaseKeys(this.#options);
    const paths = pathsOf(given.length > 0 ? given.flat() : options.get('path'));
    if (!paths) throw invalidArgument('A reader needs one or more paths.', 'Options are set before, with option().');
    const format = this.#format ?? this.#context.session.configuration.get('spark.sql.sources.default') ?? 'parquet';
    const source = { paths, format, options, schema: this.#schema, defaults: 'spark' } as const;
    const query = allOfUnnamed(paths.join(', '), { kind: 'files', source, partitionBy: [] });
    return new DataFrame(this.#context, frameNode(query));
  }

  csv(...paths: Paths): DataFrame {
    return this.format('csv').load(paths.flat());
  }

  /** JSON Lines, unless the option `multiLine` is set. */
  json(...paths: Paths): DataFrame {
    return this.format('json').load(paths.flat());
  }

  parquet(...paths: Paths): DataFrame {
    return this.format('parquet').load(paths.flat());
  }

  /** A row for each line, in a column named `value`. */
  text(...paths: Paths): DataFrame {
    return this.format('text').load(paths.flat());
  }
}
