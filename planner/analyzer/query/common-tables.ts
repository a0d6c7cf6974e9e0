/**
 * Binds WITH. Each mention of a CTE is analyzed afresh, to get column ids of its own, and is marked as sharing its
 * rows with the other mentions. The optimizer decides whether they really are computed once.
 */
import { atSpan, notImplemented } from '../../errors.js';
import type { Plan } from '../../logical/plan.js';
import { isVolatile } from '../../logical/walk-expression.js';
import { expressionsOf, inputsOf, somePlan } from '../../logical/walk-plan.js';
import type * as syntax from '../../sql/syntax.js';
import type { CommonTable, QueryContext } from '../analysis.js';
import { outerColumns, subqueryPlans } from '../correlation.js';
import { positional, type Relation, renameColumns } from '../relation.js';
import { bindQuery } from './query.js';
import { bindRecursive } from './recursion.js';

const PRECEDENCE_POLICY = 'spark.sql.legacy.ctePrecedencePolicy';

export function withCommonTables(
  node: syntax.With,
  outer: QueryContext,
  bindBody: (context: QueryContext) => Relation,
): Relation {
  const unmentioned = new Set<CommonTable>();
  const tables: CommonTable[] = [];
  let context = outer;
  for (const definition of node.tables) {
    checkPrecedence(definition, outer);
    const earlier = context;
    const key = outer.analysis.nextKey();
    const table: CommonTable = {
      name: definition.name.toLowerCase(),
      previous: earlier.commonTable,
      mention() {
        unmentioned.delete(table);
        const relation = atSpan(definition.span, () =>
          node.recursive
            ? bindRecursive(definition, earlier)
            : renameColumns(bindQuery(definition.query, earlier), definition.columns),
        );
        return share(positional(relation), key, earlier);
      },
    };
    tables.push(table);
    unmentioned.add(table);
    context = { ...earlier, commonTable: table };
  }
  const body = bindBody(context);
  // A mistake counts even in a CTE that nothing reads.
  for (const table of tables.reverse()) if (unmentioned.has(table)) table.mention();
  return body;
}

/** An inner CTE hides an outer one of its name. Spark 2 had it the other way round. */
function checkPrecedence({ name, span }: syntax.CommonTable, outer: QueryContext): void {
  const isLegacy = outer.analysis.settings.conf[PRECEDENCE_POLICY]?.trim().toUpperCase() === 'LEGACY';
  if (isLegacy && findCommonTable(name, outer)) throw notImplemented(`${PRECEDENCE_POLICY}=LEGACY`, span);
}

export function findCommonTable(name: string, context: QueryContext): CommonTable | undefined {
  return commonTablesIn(context).find((table) => table.name === name.toLowerCase());
}

/** Innermost first. */
export function commonTablesIn({ commonTable }: QueryContext): CommonTable[] {
  const tables: CommonTable[] = [];
  for (let table = commonTable; table; table = table.previous) tables.push(table);
  return tables;
}

/**
 * Rows that depend on an outer row, or on the round of a recursion around them, cannot be computed once. A recursion
 * may be endless and stop only at each reader's LIMIT, so it is shared only if its rows would otherwise differ.
 */
function share({ plan, scope }: Relation, key: number, { outer, isRecursiveStep }: QueryContext): Relation {
  const varies = (outer && outerColumns(plan).length > 0) || (isRecursiveStep && readsLastRound(plan, []));
  const mayBeEndless = plan.kind === 'recursion' && !somePlan(plan, (node) => expressionsOf(node).some(isVolatile));
  return { plan: varies || mayBeEndless ? plan : { kind: 'shared', key, input: plan }, scope };
}

function readsLastRound(plan: Plan, ownKeys: readonly number[]): boolean {
  if (plan.kind === 'recursionInput') return !ownKeys.includes(plan.key);
  const keys = plan.kind === 'recursion' ? [...ownKeys, plan.key] : ownKeys;
  return [...inputsOf(plan), ...subqueryPlans(plan)].some((input) => readsLastRound(input, keys));
}
