/** Settings by which Spark keeps what its earlier versions answered for some subqueries. */
import { named, select } from '../../logical/build.js';
import { TRUE, type Subquery } from '../../logical/expression.js';
import { outputOf, type Plan } from '../../logical/plan.js';
import { rewritePlan } from '../../logical/walk-plan.js';
import type { Settings } from '../../settings.js';
import { readsAny } from '../expression-facts.js';
import { outerColumnsOf } from '../plan-facts.js';

const NULL_IN_NOTHING = 'spark.sql.legacy.nullInEmptyListBehavior';
const TESTS_LOSE_TOTALS = 'spark.sql.optimizer.decorrelateExistsSubqueryLegacyIncorrectCountHandling.enabled';
const SCALARS_LOSE_GROUPS = 'spark.sql.optimizer.decorrelateSubqueryLegacyIncorrectCountHandling.enabled';

function switchOf({ conf }: Settings, key: string): boolean | undefined {
  return key in conf ? conf[key].trim().toLowerCase() === 'true' : undefined;
}

/** Whether `NULL IN (…)` is NULL even for a subquery with no rows. */
export function nullIsNeverInAnything(settings: Settings): boolean {
  return switchOf(settings, NULL_IN_NOTHING) ?? !settings.ansi;
}

export function withLegacyCounts(form: Subquery['form'], plan: Plan, settings: Settings): Plan {
  if (form === 'scalar') return switchOf(settings, SCALARS_LOSE_GROUPS) ? withoutGroups(plan) : plan;
  return switchOf(settings, TESTS_LOSE_TOTALS) ? rewritePlan(plan, withoutRowForNoRows) : plan;
}

/** A correlated `count(*)` in EXISTS or IN gave no row, rather than 0, when nothing matched. */
function withoutRowForNoRows(plan: Plan): Plan {
  if (plan.kind !== 'aggregate' || plan.groups.length > 0 || outerColumnsOf(plan).size === 0) return plan;
  return select({ ...plan, groups: [named(TRUE)] }, outputOf(plan));
}

/** A correlated scalar `count(*)` with GROUP BY gave 0, rather than NULL, when nothing matched. */
function withoutGroups(plan: Plan): Plan {
  if (plan.kind !== 'project' || plan.input.kind !== 'aggregate' || outerColumnsOf(plan).size === 0) return plan;
  const groups = new Set(plan.input.groups.map(({ column }) => column.id));
  if (plan.items.some(({ expression }) => readsAny(expression, groups))) return plan;
  return { ...plan, input: { ...plan.input, groups: [] } };
}
