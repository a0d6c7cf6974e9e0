import type { RecordBatch } from 'apache-arrow';
import { toTsqlError } from '../planner/errors.js';
import { formatReport } from '../planner/physical/report.js';
import type { Statement } from '../planner/sql/syntax.js';
import type { JoinCheck, JoinCheckOptions } from './check-join/result.js';
import type { Call } from './execution.js';
import { explain } from './explain.js';
import {
  checkEngineOptions,
  checkExplainOptions,
  checkJoinCheckOptions,
  checkQueryOptions,
  invalidArgument,
  type BigintMode,
  type EngineOptions,
  type ExplainOptions,
  type QueryOptions,
  type TableOptions,
} from './options.js';
import { parseWith } from './parameters.js';
import { register, type TableData } from './register.js';
import { recordBatchesOf } from './result/arrow.js';
import { StoredResult, type Result } from './result/result.js';
import { Session } from './session.js';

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

  constructor(options: EngineOptions = {}) {
    checkEngineOptions(options);
    this.#session = new Session(options);
    this.#bigint = options.bigint;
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
   * Runs one statement, or several separated by semicolons, and gives the result of the last.
   *
   * @example
   * await engine.sql('SELECT * FROM flights WHERE origin = :code', { params: { code: 'BRN' } });
   */
  async sql(text: string, options: QueryOptions = {}): Promise<Result> {
    try {
      checkQueryOptions(options);
      const { call, warnings } = startCall(options);
      return await this.#session.run(parse(text, call), call, async (rows, execution) => {
        const conversion = { settings: execution.settings, bigint: options.bigint ?? this.#bigint };
        return new StoredResult(await execution.collect(rows), conversion, warnings);
      });
    } catch (error) {
      throw toTsqlError(error);
    }
  }

  /**
   * Gives a result of any size as Arrow record batches, in bounded memory. Leaving the loop stops the query.
   *
   * @example
   * for await (const batch of engine.stream('SELECT * FROM flights')) console.log(batch.numRows);
   */
  stream(text: string, options: QueryOptions = {}): ResultStream {
    checkQueryOptions(options);
    const { call, warnings } = startCall(options);
    return Object.assign(this.#batches(text, call), { warnings });
  }

  /**
   * Gives the plan of the last statement. Any before it are run.
   *
   * @example
   * console.log(String(await engine.explain('SELECT * FROM a JOIN b USING (id)', { analyze: true })));
   */
  async explain(text: string, options: ExplainOptions = {}): Promise<Explanation> {
    try {
      checkExplainOptions(options);
      const { call, warnings } = startCall(options);
      const report = await explain(this.#session, parse(text, call), { ...call, analyze: options.analyze ?? false });
      return { warnings, toString: () => formatReport(report), toJSON: () => report };
    } catch (error) {
      throw toTsqlError(error);
    }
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

  /** Cancels running queries, stops the threads and removes temporary files. */
  close(): Promise<void> {
    return this.#session.close();
  }

  async *#batches(text: string, call: Call): AsyncGenerator<RecordBatch, void> {
    try {
      yield* this.#session.stream(parse(text, call), call, (rows, execution) =>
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

function parse(text: string, { params }: Call): Statement[] {
  if (typeof text !== 'string') throw invalidArgument('The SQL must be a string.');
  return parseWith(text, params);
}

function startCall({ params, signal }: QueryOptions): { call: Call; warnings: string[] } {
  const warnings: string[] = [];
  function warn(message: string): void {
    if (!warnings.includes(message)) warnings.push(message);
  }
  return { call: { params, signal, warn }, warnings };
}
