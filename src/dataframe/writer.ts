/** `df.write`. */
import { lowerCaseKeys } from '../../exec/formats/files/options.js';
import { isUnwritten } from '../../exec/formats/files/partition-names.js';
import type * as syntax from '../../planner/sql/syntax.js';
import { invalidArgument, type OptionValue, type TableOptions, textEntries } from '../options.js';
import type { FolderOutput } from '../output.js';
import { requireText } from './column.js';
import type { Context } from './context.js';
import type { ActionOptions } from './dataframe.js';

/** What to do when the output exists. The default is `error`. */
export type SaveMode = 'error' | 'errorifexists' | 'append' | 'overwrite' | 'ignore';

export interface Written {
  readonly warnings: readonly string[];
}

const MODES = ['error', 'append', 'overwrite', 'ignore'] as const;

/**
 * Writes a folder as Spark does, with Spark's defaults and options. Readers see all of a write or none of it.
 *
 * @example
 * await flights.write.mode('overwrite').partitionBy('year').parquet('out/');
 */
export class DataFrameWriter {
  readonly #context: Context;
  readonly #query: syntax.Query;
  readonly #options: [string, string][] = [];
  #format?: string;
  #mode: (typeof MODES)[number] = 'error';
  #partitionBy: readonly string[] = [];

  /** @internal */
  constructor(context: Context, query: syntax.Query) {
    this.#context = context;
    this.#query = query;
  }

  /** The default is Parquet. */
  format(name: string): this {
    this.#format = requireText(name, 'A format').toLowerCase();
    return this;
  }

  mode(name: SaveMode): this {
    const plain = requireText(name, 'A mode').toLowerCase();
    const mode = plain === 'errorifexists' ? 'error' : MODES.find((known) => known === plain);
    if (!mode) throw invalidArgument(`There is no mode named '${name}'.`, `The modes are ${MODES.join(', ')}.`);
    this.#mode = mode;
    return this;
  }

  option(name: string, value: OptionValue): this {
    return this.options({ [name]: value });
  }

  options(options: TableOptions): this {
    this.#options.push(...textEntries(options));
    return this;
  }

  /** Makes a subfolder, such as `year=2024`, for each value of these columns. */
  partitionBy(...names: (string | readonly string[])[]): this {
    this.#partitionBy = names.flat().map((name) => requireText(name, 'A partition column'));
    return this;
  }

  save(folder?: string | URL, options: ActionOptions = {}): Promise<Written> {
    return this.#write('saveFolder', folder, options);
  }

  /** Writes one file at exactly this path, and no folder. */
  async saveFile(file: string | URL, options: ActionOptions = {}): Promise<Written> {
    if (this.#partitionBy.length > 0) throw invalidArgument('One file cannot be partitioned.', 'Use save().');
    return this.#write('saveFile', file, options);
  }

  csv(folder: string | URL, options?: ActionOptions): Promise<Written> {
    return this.format('csv').save(folder, options);
  }

  /** JSON Lines. */
  json(folder: string | URL, options?: ActionOptions): Promise<Written> {
    return this.format('json').save(folder, options);
  }

  parquet(folder: string | URL, options?: ActionOptions): Promise<Written> {
    return this.format('parquet').save(folder, options);
  }

  /** The one column of strings, a line for each row. */
  text(folder: string | URL, options?: ActionOptions): Promise<Written> {
    return this.format('text').save(folder, options);
  }

  async #write(
    save: 'saveFile' | 'saveFolder',
    path: string | URL | undefined,
    options: ActionOptions,
  ): Promise<Written> {
    const output = this.#outputAt(path);
    return this.#context.run(this.#query, options, async (rows, execution, warnings) => {
      await (await import('../output.js'))[save](rows, output, execution);
      return { warnings };
    });
  }

  #outputAt(given: string | URL | undefined): FolderOutput {
    const { configuration } = this.#context.session;
    const options = lowerCaseKeys(this.#options);
    const path = given instanceof URL ? given.href : (given ?? options.get('path'));
    if (typeof path !== 'string' || path === '') throw invalidArgument('A writer needs a path.');
    const format = this.#format ?? configuration.get('spark.sql.sources.default') ?? 'parquet';
    const overwrites =
      options.get('partitionoverwritemode') ?? configuration.get('spark.sql.sources.partitionOverwriteMode');
    const isDynamic = this.#partitionBy.length > 0 && overwrites?.toLowerCase() === 'dynamic';
    const keeps = isDynamic ? isUnwritten : undefined;
    return { path, format, options, defaults: 'spark', mode: this.#mode, partitionBy: this.#partitionBy, keeps };
  }
}
