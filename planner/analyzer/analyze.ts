/**
 * The analyzer's front door: a query's syntax tree goes in, and a typed logical plan comes out.
 *
 * Each folder binds one level of the grammar, and calls the others as the grammar nests: `query/` (WITH, set
 * operations, VALUES, LIMIT), `select/` (the clauses of one SELECT), `from/` (tables and joins) and `expression/`.
 * The first three give a Relation: a plan, and the Scope of names that the next clause can use.
 */
import { named } from '../logical/build.js';
import type { Column, Literal } from '../logical/expression.js';
import { passThrough, type Plan } from '../logical/plan.js';
import type * as syntax from '../sql/syntax.js';
import { withinStack } from '../within-stack.js';
import { Analysis } from './analysis.js';
import type { Environment } from './catalog.js';
import { bindConstant } from './expression/constants.js';
import { resolveFileNames } from './file-name.js';
import { openSources } from './open-sources.js';
import { bindQuery } from './query/query.js';
import { positional, project, type Relation } from './relation.js';

export interface Analyzed {
  readonly plan: Plan;
  /** What `plan` outputs, under the names of the result. */
  readonly columns: readonly Column[];
}

/** Opens the tables that the query names, which may take a while, and then binds it in one synchronous pass. */
export async function analyze(query: syntax.Query, environment: Environment): Promise<Analyzed> {
  const analysis = new Analysis(environment);
  await openSources(query, analysis);
  return withinStack(() => {
    const { plan, columns } = nameResult(bindQuery(query, { analysis }));
    return { plan: analysis.statement.readsFileName ? resolveFileNames(plan) : plan, columns };
  });
}

/** The value of an expression that reads no table. */
export function evaluateConstant(expression: syntax.Expression, environment: Environment): Literal {
  return withinStack(() => bindConstant(expression, { analysis: new Analysis(environment) }, 'This value'));
}

function nameResult(result: Relation): Analyzed {
  const { plan, scope } = positional(result);
  const items = scope.visible.map(({ name, column }) =>
    column.name === name ? passThrough(column) : named(column, name),
  );
  return { plan: project(plan, items), columns: items.map((item) => item.column) };
}
