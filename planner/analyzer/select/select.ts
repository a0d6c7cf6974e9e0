/**
 * Binds one SELECT together with its ORDER BY, and stacks their plan in the order in which SQL applies the clauses:
 * FROM, WHERE, GROUP BY, HAVING, generators, windows, the select list, DISTINCT, ORDER BY.
 */
import { atSpan, quoteName, TsqlError } from '../../errors.js';
import { filter } from '../../logical/build.js';
import type { SortKey } from '../../logical/expression.js';
import type { Plan } from '../../logical/plan.js';
import { mapSortKeys } from '../../logical/walk-expression.js';
import type * as syntax from '../../sql/syntax.js';
import { isOn } from '../../switches.js';
import type { QueryContext } from '../analysis.js';
import { replaceColumns } from '../correlation.js';
import { misplacedGrouping } from '../expression/aggregate-calls.js';
import { bindCondition } from '../expression/bind.js';
import { bindFrom } from '../from/from.js';
import { Hints } from '../from/hints.js';
import { warnOfLossyKeys } from '../from/lossy-keys.js';
import { distinct, oneRow, type Relation } from '../relation.js';
import type { Scope } from '../scope.js';
import { Block, standIn } from './block.js';
import { bindGroupBy } from './group-by.js';
import { Grouping } from './grouping.js';
import { bindHaving } from './having.js';
import { Layers } from './layers.js';
import { beyondOutputs, bindOrderBy, overOutputs, requireReachable } from './order-by.js';
import { bindSelectList } from './select-list.js';

export interface Ordering {
  readonly sortBy: readonly syntax.SortItem[];
  readonly distributeBy: readonly syntax.Expression[];
}

const UNORDERED: Ordering = { sortBy: [], distributeBy: [] };
export const STAR: syntax.SelectItem = { expression: { kind: 'star', qualifier: [] } };
const SELECT_STAR: syntax.Select = { kind: 'select', items: [STAR] };

export function bindSelect(written: syntax.Select, context: QueryContext, ordering = UNORDERED): Relation {
  const node = withLegacyHaving(written, context);
  const hints = new Hints(node.hints ?? [], context);
  const { plan, scope } = node.from ? bindFrom(node.from, { context, hints }) : oneRow();
  const condition = node.where && bindCondition(node.where, { context, clause: 'WHERE', scope });
  if (condition) warnOfLossyKeys(condition, context.analysis);
  const block = new Block(scope, context, node.windows);
  return hints.finish(bindClauses(node, ordering, block, condition ? filter(plan, [condition]) : plan));
}

/** Binds a SELECT that has neither FROM nor WHERE, as if it read `input`. */
export function bindSelectOver(input: Relation, node: syntax.Select, context: QueryContext): Relation {
  return bindClauses(node, UNORDERED, new Block(input.scope, context), input.plan);
}

/** Orders a query that is not a SELECT. */
export function orderRelation(input: Relation, context: QueryContext, ordering: Ordering): Relation {
  if (ordering.sortBy.length === 0 && ordering.distributeBy.length === 0) return input;
  return bindClauses(SELECT_STAR, ordering, new Block(input.scope, context), input.plan);
}

/** Spark 2 read a HAVING without GROUP BY as a WHERE, and has a switch to go on doing so. */
function withLegacyHaving(node: syntax.Select, { analysis }: QueryContext): syntax.Select {
  const { having, where, groupBy } = node;
  if (!having || groupBy || !isOn(analysis.settings, 'legacy.parser.havingWithoutGroupByAsWhere')) return node;
  return { ...node, having: undefined, where: where ? { kind: 'and', operands: [where, having] } : having };
}

function bindClauses(node: syntax.Select, ordering: Ordering, block: Block, input: Plan): Relation {
  bindSelectList(node.items, block);
  const grouping = groupingOf(node, block);
  const having = grouping && node.having && bindHaving(node.having, block, grouping);
  const hasWindows = block.windows.nodes.size > 0;
  const hasStepAboveGroups = hasWindows || (having && beyondOutputs(having, block).length > 0);
  const earlierMentions = block.aggregates.mentions.length;
  const partitionKeys = ordering.distributeBy.map((expression) => ({ expression, descending: false }));
  const keys = bindOrderBy([...ordering.sortBy, ...partitionKeys], block, grouping);
  if (grouping && hasStepAboveGroups && !node.sortsByAnyAggregate) {
    // Behind a window, Spark does not even find an aggregate that is selected.
    const repeated = hasWindows ? block.aggregates.mentions.slice(earlierMentions) : [];
    const needed = [...repeated, ...keys.flatMap((key) => beyondOutputs(key.expression, block))];
    atSpan(ordering.sortBy[0]?.span, () => requireReachable(needed, block, grouping));
  }

  const layers = new Layers(input, block, grouping);
  if (having) layers.filter(having);
  for (const generator of block.generators) layers.generate(generator);
  if (node.distinct) {
    const { plan, scope } = layers.project();
    return { plan: arrange(distinct(plan), overDistinct(keys, scope, block), ordering), scope };
  }
  if (keys.length > 0) layers.arrange(keys, (plan, lifted) => arrange(plan, lifted, ordering));
  return layers.project();
}

function groupingOf({ groupBy, having }: syntax.Select, block: Block): Grouping | undefined {
  if (groupBy) return new Grouping(bindGroupBy(groupBy, block), block);
  if (block.aggregates.groupingCalls.length > 0) throw misplacedGrouping();
  return having || !block.aggregates.isEmpty ? new Grouping({ keys: [] }, block) : undefined;
}

/** After DISTINCT, only the selected columns are left to order by. */
function overDistinct(keys: readonly SortKey[], { columns }: Scope, block: Block): readonly SortKey[] {
  const results = new Map(
    block.outputs.flatMap((output, i) => [output.column, standIn(output)].map(({ id }) => [id, columns[i]] as const)),
  );
  return mapSortKeys(keys, (key) => {
    const [missing] = beyondOutputs(key, block);
    if (!missing) return replaceColumns(overOutputs(key, block), results);
    throw new TsqlError('UNRESOLVED_COLUMN.WITH_SUGGESTION', {
      message: `SELECT DISTINCT cannot be ordered by ${quoteName(missing.name)}, which it does not select.`,
    });
  });
}

/** @param keys Those of `sortBy`, then those of `distributeBy`, which a sort leaves with nothing to change. */
function arrange(input: Plan, keys: readonly SortKey[], { sortBy, distributeBy }: Ordering): Plan {
  if (sortBy.length > 0) return { kind: 'sort', input, keys: keys.slice(0, keys.length - distributeBy.length) };
  if (keys.length === 0) return input;
  return { kind: 'hint', input, hint: { name: 'repartition', keys: keys.map((key) => key.expression) } };
}
