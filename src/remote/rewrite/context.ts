/** What the rewrite of one statement knows at some place in its tree. */
import type { Analysis } from '../../../planner/analyzer/analysis.js';
import { sameName } from '../../../planner/analyzer/scope.js';
import type * as syntax from '../../../planner/sql/syntax.js';
import type { Field } from '../../../planner/types.js';
import type { RewriteHost } from './host.js';
import { shortenQualifiers } from './qualifiers.js';

export interface Context {
  readonly host: RewriteHost;
  readonly analysis: Analysis;
  /** The WITH clauses around this place, innermost first, as far as they are rewritten. */
  readonly clauses: readonly Omit<syntax.With, 'body'>[];
}

export function isCommonTable(name: syntax.Name, { clauses }: Context): boolean {
  return name.length === 1 && clauses.some(({ tables }) => tables.some((table) => sameName(table.name, name[0])));
}

/** The query may read the CTEs that are in scope. */
export function columnsOf(query: syntax.Query, { host, clauses }: Context): Promise<readonly Field[]> {
  const defining = clauses.filter(({ tables }) => tables.length > 0);
  return host.columnsOf(
    shortenQualifiers(defining.reduce((body, clause): syntax.Query => ({ ...clause, body }), query)),
  );
}
