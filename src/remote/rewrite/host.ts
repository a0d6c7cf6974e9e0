/** What the rewrite needs from the session that holds the connection. Every query passed to it is plain Spark. */
import type { Environment, TableSource } from '../../../planner/analyzer/catalog.js';
import type { Check } from '../../../planner/analyzer/dataframe/host.js';
import type * as syntax from '../../../planner/sql/syntax.js';
import type { Field } from '../../../planner/types.js';

export interface RewriteHost {
  /** For parameters, the constants of reader calls, the full names of tables, and the values of a pivot. */
  readonly environment: Environment;
  /** What the server calls a source that is no CTE. */
  tableOf(source: TableSource): Promise<Pick<syntax.TableName, 'name' | 'options'>>;
  /** Analyzes the query, and does not run it. */
  columnsOf(query: syntax.Query): Promise<readonly Field[]>;
  /** The view that holds a DataFrame's `rows`, if it is to be cached. Its columns are read by position. */
  cachedView(frame: syntax.DataFrame, rows: () => syntax.Query): Promise<syntax.Name | undefined>;
  /** Asks for a check before the query runs: `offenders` must give no rows. */
  require(offenders: syntax.Query, failure: Check['failure']): void;
  /** Is shown each call of a function, and throws if Spark cannot make it. */
  checkCall(call: syntax.Call): void;
}
