/**
 * Binds one SELECT together with its ORDER BY, and stacks their plan in the order in which SQL applies the clauses:
 * FROM, WHERE, GROUP BY, HAVING, generators, windows, the select list, DISTINCT, ORDER BY.
 */
import { atSpan, quoteName, TsqlError } from '../../errors.js';
import type { ColumnId, Expression, SortKey } from '../../logical/expression.js';
import { type Item, passThrough, type Plan } from '../../logical/plan.js';
import { mapSortKeys, type Rewrite } from '../../logical/walk-expression.js';
import { mapExpressions } from '../../logical/walk-plan.js';
import type * as syntax from '../../sql/syntax.js';
import type { QueryContext } from '../analysis.js';
import { replaceColumns } from '../correlation.js';
import { misplacedGrouping } from '../expression/aggregate-calls.js';
import { bindCondition } from '../expression/bind.js';
import { bindFrom } from '../from/from.js';
import { Hints } from '../from/hints.js';
import { distinct, filter, oneRow, project, type Relation } from '../relation.js';
import { Scope } from '../scope.js';
import { Block, standIn } from './block.js';
import { bindGroupBy } from './group-by.js';
import { Grouping } from './grouping.js';
import { bindHaving } from './having.js';
import { Layers, type Step } from './layers.js';
import { beyondOutputs, bindOrderBy, overOutputs, requireReachable } from './order-by.js';
import { bindSelectList } from './select-list.js';

const SELECT_STAR: syntax.Select = { kind: 'select', items: [{ expression: { kind: 'star', qualifier: [] } }] };

export function bindSelect(node: syntax.Select, orderBy: readonly syntax.SortItem[], context: QueryContext): Relation {
  const hints = new Hints(node.hints ?? [], context);
  const { plan, scope } = node.from ? bindFrom(node.from, { context, hints }) : oneRow();
  const condition = node.where && bindCondition(node.where, { context, clause: 'WHERE', scope });
  const block = new Block(scope, context, node.windows);
  return hints.finish(bindClauses(node, orderBy, block, condition ? filter(plan, condition) : plan));
}

/** ORDER BY on a query that is not a SELECT. */
export function sortRelation(input: Relation, orderBy: readonly syntax.SortItem[], context: QueryContext): Relation {
  return orderBy.length > 0 ? bindClauses(SELECT_STAR, orderBy, new Block(input.scope, context), input.plan) : input;
}

function bindClauses(node: syntax.Select, orderBy: readonly syntax.SortItem[], block: Block, input: Plan): Relation {
  bindSelectList(node.items, block);
  const grouping = groupingOf(node, block);
  const having = grouping && node.having && bindHaving(node.having, block, grouping);
  const hasStepAboveGroups = block.windows.nodes.size > 0 || (having && beyondOutputs(having, block).length > 0);
  const keys = bindOrderBy(orderBy, block, grouping);
  if (grouping && hasStepAboveGroups) atSpan(orderBy[0]?.span, () => requireReachable(keys, block, grouping));

  const lift: Rewrite<Expression> = (expression) => grouping?.lift(expression) ?? expression;
  const items = block.outputs.map(({ column, expression }) => ({ column, expression: lift(expression) }));
  const steps = new Map<ColumnId, Step>(items.map((item) => [item.column.id, item]));
  for (const [id, window] of block.windows.nodes) steps.set(id, mapExpressions(window, lift) as Step);
  const layers = new Layers(grouping?.aggregate(input) ?? input, steps, block.windows);

  if (having) {
    const condition = lift(having);
    layers.provide([condition]);
    layers.plan = filter(layers.plan, condition);
  }
  for (const generator of block.generators) {
    const source = lift(generator.source);
    layers.provide([source]);
    layers.plan = { kind: 'generate', ...generator, source, input: layers.plan };
  }
  if (node.distinct) return atSpan(node.span, () => sortDistinct(projectOutputs(items, layers, block), keys, block));
  const lifted = mapSortKeys(keys, lift);
  layers.provide([...lifted, ...items].map(({ expression }) => expression));
  layers.plan = sort(layers.plan, lifted);
  return projectOutputs(items, layers, block);
}

function groupingOf({ groupBy, having }: syntax.Select, block: Block): Grouping | undefined {
  if (groupBy) return new Grouping(bindGroupBy(groupBy, block), block);
  if (block.aggregates.groupingCalls.length > 0) throw misplacedGrouping();
  return having || !block.aggregates.isEmpty ? new Grouping({ keys: [] }, block) : undefined;
}

/** A column of FROM that is only passed on keeps its id, so that naming it twice is not ambiguous. */
function projectOutputs(items: readonly Item[], layers: Layers, { outputs }: Block): Relation {
  layers.provide(items.map((item) => item.expression));
  const projected = items.map((item, i) => {
    if (outputs[i].qualifier && item.expression.kind === 'column') return passThrough(item.expression);
    return layers.has(item.column.id) ? passThrough(item.column) : item;
  });
  const unique = new Map(projected.map((item) => [item.column.id, item]));
  return {
    plan: project(layers.plan, [...unique.values()]),
    scope: new Scope(outputs.map(({ name, qualifier = [] }, i) => ({ name, qualifier, column: projected[i].column }))),
  };
}

function sortDistinct({ plan, scope }: Relation, keys: readonly SortKey[], block: Block): Relation {
  const { columns } = scope;
  const results = new Map(
    block.outputs.flatMap((output, i) => [output.column, standIn(output)].map(({ id }) => [id, columns[i]] as const)),
  );
  const overResults = mapSortKeys(keys, (key) => {
    const [missing] = beyondOutputs(key, block);
    if (!missing) return replaceColumns(overOutputs(key, block), results);
    throw new TsqlError('UNRESOLVED_COLUMN.WITH_SUGGESTION', {
      message: `SELECT DISTINCT can be ordered only by what it selects, and ${quoteName(missing.name)} is not among that.`,
    });
  });
  return { plan: sort(distinct(plan), overResults), scope };
}

function sort(input: Plan, keys: readonly SortKey[]): Plan {
  return keys.length > 0 ? { kind: 'sort', input, keys } : input;
}
