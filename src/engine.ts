import type { RecordBatch } from 'apache-arrow';
import { notImplemented, toTsqlError } from '../planner/errors.js';
import { formatReport } from '../planner/physical/report.js';
import type { Query, Statement } from '../planner/sql/syntax.js';
import type { JoinCheck, JoinCheckOptions } from './check-join/result.js';
import { sqlFunction, type ColumnFunction } from './dataframe/call.js';
import type { Context, Use } from './dataframe/context.js';
import type { DataFrame } from './dataframe/dataframe.js';
import { DataFrameReader } from './dataframe/reader.js';
import { frameOfData, frameOfQuery, frameOfRange, frameOfTable, type FrameOptions } from './dataframe/start.js';
import { parseInDialect } from './dialects/parse.js';
import type { Call } from './execution.js';
import { explain } from './explain.js';
import {
  checkEngineOptions,
  checkExplainOptions,
  checkJoinCheckOptions,
  checkQueryOptions,
  invalidArgument,
  type BigintMode,
  type Dialect,
  type EngineOptions,
  type ExplainOptions,
  type QueryOptions,
  type TableOptions,
} from './options.js';
import { register, type TableData } from './register.js';
import { recordBatchesOf } from './result/arrow.js';
import { StoredResult, type Result } from './result/result.js';
import { Session } from './session.js';
import { defineUdf, type UdfBody, type UdfOptions } from './udf/udf.js';

export interface ResultStream extends AsyncGenerator<RecordBatch, void> {
  /** Those so far. The list is complete when the stream has ended. */
  readonly warnings: readonly string[];
}

/** A query's plan, by stage. */
export interface Explanation {
  readonly warnings: readonly string[];
  toString(): string;
  toJSON(): object;
}

/** SQL text, or the tree of a DataFrame. */
type Source = { readonly text: string } | { readonly query: Query };

/**
 * Runs Spark SQL. Queries may run at the same time, and an idle engine never keeps the process alive.
 *
 * @example
 * const engine = new Engine();
 * engine.register('flights', 'flights.parquet');
 * const result = await engine.sql('SELECT origin, count(*) FROM flights GROUP BY origin');
 * console.log(result.toArray());
 */
export class Engine {
  readonly #session: Session;
  readonly #bigint?: BigintMode;
  readonly #dialect?: Dialect;
  readonly #frames: Context;

  constructor(options: EngineOptions = {}) {
    checkEngineOptions(options);
    this.#session = new Session(options);
    this.#bigint = options.bigint;
    this.#dialect = options.dialect;
    this.#frames = {
      session: this.#session,
      collect: (query, given) => this.#collect({ query }, given),
      stream: (query, given) => this.#stream({ query }, given),
      explain: (query, given) => this.#explain({ query }, given),
      run: (query, given, use) => this.#run({ query }, given, use),
    };
  }

  /**
   * Names a table, in place of any of that name. Rows are copied now. Files are read anew by each query.
   *
   * @example
   * engine.register('sales', 'sales/*.csv', { sep: ';' });
   * engine.register('regions', [{ id: 1, name: 'North' }]);
   */
  register(name: string, data: TableData, options?: TableOptions): this {
    register(this.#session, name, data, options);
    return this;
  }

  /**
   * Makes any JavaScript function, closures included, a function of SQL. It runs on the calling thread, a batch of rows
   * at a time. What it gives back makes columns for DataFrames.
   *
   * @example
   * const km = engine.udf('km', (miles) => miles * 1.609, { returns: 'double' });
   * await engine.sql('SELECT km(distance) FROM flights');
   * engine.table('flights').select(km('distance'));
   */
  udf(name: string, body: UdfBody, options: UdfOptions = {}): ColumnFunction {
    const session = this.#session;
    session.checkOpen();
    const udf = { ...defineUdf(name, body, options), bigint: this.#bigint };
    session.udfs = new Map(session.udfs).set(name.toLowerCase(), udf);
    return sqlFunction(name);
  }

  /**
   * Runs one statement, or several separated by semicolons, and gives the result of the last.
   *
   * @example
   * await engine.sql('SELECT * FROM flights WHERE origin = :code', { params: { code: 'BRN' } });
   */
  sql(text: string, options: QueryOptions = {}): Promise<Result> {
    return this.#collect({ text }, options);
  }

  /**
   * Gives a result of any size as Arrow record batches, in bounded memory. Leaving the loop stops the query.
   *
   * @example
   * for await (const batch of engine.stream('SELECT * FROM flights')) console.log(batch.numRows);
   */
  stream(text: string, options: QueryOptions = {}): ResultStream {
    return this.#stream({ text }, options);
  }

  /**
   * Gives the plan of the last statement. Any before it are run.
   *
   * @example
   * console.log(String(await engine.explain('SELECT * FROM a JOIN b USING (id)', { analyze: true })));
   */
  explain(text: string, options: ExplainOptions = {}): Promise<Explanation> {
    return this.#explain({ text }, options);
  }

  /** The table or view of that name, as a DataFrame. */
  table(name: string): DataFrame {
    return frameOfTable(this.#frames, name);
  }

  /**
   * A query as a DataFrame. It does not run yet.
   *
   * @example
   * engine.frame('SELECT * FROM late WHERE origin = :code', { params: { code: 'BRN' }, tables: { late } });
   */
  frame(sql: string, options: FrameOptions = {}): DataFrame {
    if (this.#dialect === 'postgresql') throw notImplemented("DataFrames from PostgreSQL's SQL");
    return frameOfQuery(this.#frames, sql, options);
  }

  /** An array of objects, or Arrow data, as a DataFrame. `schema` is as SQL lists columns: `'id INT, name STRING'`. */
  createDataFrame(data: Exclude<TableData, string | URL | readonly string[]>, schema?: string): DataFrame {
    return frameOfData(this.#frames, data, { schema });
  }

  /** A column `id` of BIGINTs, which stops before `end`. */
  range(...bounds: [end: number] | [start: number, end: number, step?: number]): DataFrame {
    return frameOfRange(
      this.#frames,
      bounds.flatMap((bound) => bound ?? []),
    );
  }

  /** Reads files into a DataFrame, with Spark's defaults. */
  get read(): DataFrameReader {
    return new DataFrameReader(this.#frames);
  }

  /**
   * Finds why a join would lose or multiply rows, without running it. A side is a table's name, or else a path.
   *
   * @example
   * const check = await engine.checkJoin('orders.csv', 'users', { on: 'user_id=id' });
   * console.log(check.relationship, String(check));
   */
  async checkJoin(left: string, right: string, options: JoinCheckOptions): Promise<JoinCheck> {
    try {
      checkJoinCheckOptions(options);
      const { call, warnings } = startCall({ signal: options.signal });
      const { checkJoin } = await import('./check-join/check-join.js');
      const request = { left, right, on: options.on };
      const { findings, report } = await this.#session.within(call, (execution) => checkJoin(request, execution));
      return { ...findings, warnings, toString: () => report, toJSON: () => findings };
    } catch (error) {
      throw toTsqlError(error);
    }
  }

  /** Cancels running queries, stops the threads, removes temporary files, and ends the session on Spark. */
  close(): Promise<void> {
    return this.#session.close();
  }

  async #run<T>(source: Source, options: QueryOptions, use: Use<T>): Promise<T> {
    try {
      checkQueryOptions(options);
      const { call, warnings } = startCall(options);
      const statements = await this.#parse(source, call);
      return await this.#session.run(statements, call, (rows, execution) => use(rows, execution, warnings));
    } catch (error) {
      throw toTsqlError(error);
    }
  }

  #collect(source: Source, options: QueryOptions): Promise<Result> {
    return this.#run(source, options, async (rows, execution, warnings) => {
      const conversion = { settings: execution.settings, bigint: options.bigint ?? this.#bigint };
      return new StoredResult(await execution.collect(rows), conversion, warnings);
    });
  }

  #stream(source: Source, options: QueryOptions): ResultStream {
    checkQueryOptions(options);
    const { call, warnings } = startCall(options);
    return Object.assign(this.#batches(source, call), { warnings });
  }

  async #explain(source: Source, options: ExplainOptions): Promise<Explanation> {
    try {
      checkExplainOptions(options);
      const { call, warnings } = startCall(options);
      const statements = await this.#parse(source, call);
      const report = await explain(this.#session, statements, { ...call, analyze: options.analyze ?? false });
      return { warnings, toString: () => formatReport(report), toJSON: () => report };
    } catch (error) {
      throw toTsqlError(error);
    }
  }

  async #parse(source: Source, { params, warn, dialect = this.#dialect }: Call): Promise<Statement[]> {
    if ('query' in source) return [{ kind: 'query', query: source.query }];
    const { text } = source;
    if (typeof text !== 'string') throw invalidArgument('The SQL must be a string.');
    return parseInDialect(text, { params, warn, dialect }, this.#session);
  }

  async *#batches(source: Source, call: Call): AsyncGenerator<RecordBatch, void> {
    try {
      yield* this.#session.stream(await this.#parse(source, call), call, (rows, execution) =>
        execution.stream(
          rows,
          (query) => recordBatchesOf(query, execution.settings),
          (batch) => batch.data.byteLength,
        ),
      );
    } catch (error) {
      throw toTsqlError(error);
    }
  }
}

function startCall({ params, signal, dialect }: QueryOptions): { call: Call; warnings: string[] } {
  const warnings: string[] = [];
  function warn(message: string): void {
    if (!warnings.includes(message)) warnings.push(message);
  }
  return { call: { params, signal, dialect, warn }, warnings };
}
