/**
 * The analyzer's front door: a query's syntax tree goes in, and a typed logical plan comes out.
 *
 * Each folder binds one level of the grammar, and calls the others as the grammar nests: `query/` (WITH, set
 * operations, VALUES, LIMIT), `select/` (the clauses of one SELECT), `from/` (tables and joins) and `expression/`.
 * `dataframe/` binds the steps of a DataFrame with the same parts.
 * The first three give a Relation: a plan, and the Scope of names that the next clause can use.
 */
import { named } from '../logical/build.js';
import type { Column, Literal } from '../logical/expression.js';
import { passThrough, type Plan } from '../logical/plan.js';
import type * as syntax from '../sql/syntax.js';
import { withinStack } from '../within-stack.js';
import { Analysis } from './analysis.js';
import type { Environment } from './catalog.js';
import { type Storable, storable } from './dataframe/cached.js';
import { bindUntied } from './dataframe/dataframe.js';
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
export function analyze(query: syntax.Query, environment: Environment): Promise<Analyzed> {
  return openAndBind(query, environment, (analysis) => nameResult(bindQuery(query, { analysis })));
}

/** The rows that a cache must keep of a DataFrame. */
export function analyzeForCache(frame: syntax.DataFrame, environment: Environment): Promise<Storable> {
  return openAndBind(frame, environment, (analysis) => storable(bindUntied(frame, { analysis }), analysis));
}

async function openAndBind<T extends Analyzed>(
  query: syntax.Query,
  environment: Environment,
  bind: (analysis: Analysis) => T,
): Promise<T> {
  const analysis = new Analysis(environment);
  await openSources(query, analysis);
  return withinStack(() => {
    const bound = bind(analysis);
    return analysis.statement.readsFileName ? { ...bound, plan: resolveFileNames(bound.plan) } : bound;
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
