/** Where an expression stands decides which names it sees and which kinds of function it may call. */
import type { Column, Expression } from '../../logical/expression.js';
import type * as syntax from '../../sql/syntax.js';
import type { QueryContext } from '../analysis.js';
import { Scope } from '../scope.js';
import type { Aggregates } from '../select/aggregates.js';
import type { Windows } from '../select/windows.js';

/** As messages name it. */
export type Clause =
  | 'SELECT'
  | 'FROM'
  | 'ON'
  | 'WHERE'
  | 'GROUP BY'
  | 'HAVING'
  | 'ORDER BY'
  | 'PIVOT'
  | 'VALUES'
  | 'FILTER'
  | 'an aggregate function'
  | 'a window function'
  | 'a subquery'
  | 'a constant';

/** Finds a name among those of one query. `clause` is the innermost one around the name. */
export type Resolver = (reference: syntax.Reference, clause: Clause) => Expression | undefined;

export interface Site {
  readonly context: QueryContext;
  readonly clause: Clause;
  /** The columns of FROM. */
  readonly scope: Scope;
  /** For clauses that see more than `scope`, such as the aliases of the select list. */
  readonly resolver?: Resolver;
  /** Of the lambdas around the expression, innermost first. */
  readonly parameters?: readonly Column[];
  /** Where the calls go, if the clause allows them. Each leaves a column in its place. */
  readonly aggregates?: Aggregates;
  readonly windows?: Windows;
}

export function siteWithoutColumns(context: QueryContext, clause: Clause): Site {
  return { context, clause, scope: new Scope([]) };
}

export function isInsideAggregate(clause: Clause): boolean {
  return clause === 'an aggregate function' || clause === 'FILTER';
}
