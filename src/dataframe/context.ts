/** What a DataFrame needs of its engine. */
import type * as syntax from '../../planner/sql/syntax.js';
import type { Explanation, ResultStream } from '../engine.js';
import type { Execution, Rows } from '../execution.js';
import type { ExplainOptions, QueryOptions } from '../options.js';
import type { Result } from '../result/result.js';
import type { Session } from '../session.js';

export interface Context {
  readonly session: Session;
  collect(query: syntax.Query, options: QueryOptions): Promise<Result>;
  stream(query: syntax.Query, options: QueryOptions): ResultStream;
  explain(query: syntax.Query, options: ExplainOptions): Promise<Explanation>;
  /** Lets `use` say what becomes of the rows. The list of warnings grows as it works. */
  run<T>(query: syntax.Query, options: QueryOptions, use: Use<T>): Promise<T>;
}

export type Use<T> = (rows: Rows, execution: Execution, warnings: readonly string[]) => Promise<T>;
