/** Finds the plan of a statement without letting it change anything. */
import { TsqlError } from '../planner/errors.js';
import type { PlanReport } from '../planner/physical/report.js';
import type { Query, Statement } from '../planner/sql/syntax.js';
import type { Call } from './execution.js';
import type { Session } from './session.js';

/** The query that a statement would run, if it has one. */
export function queryOf(statement: Statement): Query | undefined {
  if (statement.kind === 'explain') return queryOf(statement.statement);
  return 'query' in statement ? statement.query : undefined;
}

export function explain(
  session: Session,
  statements: readonly Statement[],
  call: Call & { readonly analyze: boolean },
): Promise<PlanReport> {
  const last = statements.slice(-1).map((statement): Statement => {
    const query = queryOf(statement);
    if (query) return { kind: 'query', query };
    throw new TsqlError('INVALID_ARGUMENT', {
      message: 'Only a statement with a query has a plan.',
      span: statement.span,
    });
  });
  return session.run([...statements.slice(0, -1), ...last], call, (rows, execution) => execution.report(rows, call));
}
