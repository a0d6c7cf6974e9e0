/** Sorts, limits and windows. */
import { estimate } from '../optimizer/estimate.js';
import type { ColumnId, Expression, SortKey } from '../logical/expression.js';
import { columnsOf, passThrough, type Item, type Limit, type Plan, type Sort, type Window } from '../logical/plan.js';
import { columnsReadBy, isVolatile } from '../logical/walk-expression.js';
import { expressionsOf } from '../logical/walk-plan.js';
import { asItem, type PlanningContext, type Request } from './context.js';
import { isOneMorsel, isOneSmallMorsel } from './one-morsel.js';
import { isClusteredBy } from './partitioning.js';
import type { ColumnOrder, Operator } from './plan.js';
import { filtersBelow } from './runtime-filters.js';
import { cluster, eachOf, MOST_PARTITIONS, WHOLE, workingBytesOf } from './shuffle.js';

/** Up to this many rows, each task keeps its best so far, and nothing is sorted in full. */
const MOST_TOP_ROWS = 100_000;
/** Rows for each partition of a sort: its keys then fit a core's cache. */
const SORTED_ROWS = 100_000;

function orderOf(keys: readonly SortKey[], items: readonly Item[]): ColumnOrder[] {
  return keys.map((key, i) => ({ ...key, expression: items[i].column }));
}

export async function planSort(plan: Sort, request: Request, context: PlanningContext): Promise<Operator> {
  const items = plan.keys.map((key) => asItem(key.expression));
  const keys = orderOf(plan.keys, items);
  const needed = columnsReadBy(expressionsOf(plan), new Set(request.needed));
  const rows = await context.plan(plan.input, { needed, filters: request.filters });
  const keyed = context.extend(rows, request.needed, items);
  const { columns } = keyed;
  if (isOneSmallMorsel(keyed, context) && (request.rows === undefined || !mayFanOut(keyed)))
    return context.create({ kind: 'sort', input: keyed, keys, columns, estimatedRows: keyed.estimatedRows });

  const limit = request.rows ?? Infinity;
  const estimatedRows = Math.min(limit, keyed.estimatedRows);
  const candidates =
    limit > MOST_TOP_ROWS ? keyed : context.create({ kind: 'topN', input: keyed, keys, limit, columns, estimatedRows });
  const stored = await context.store(candidates, { kind: 'single' });

  // Each partition holds a range of keys, so sorting each sorts the whole. Each boundary has one of its own.
  const partitionBytes = Math.min(workingBytesOf(context) / 2, 4 * context.settings.morselBytes);
  const wanted = Math.min(
    stored.rows,
    Math.max(Math.min(stored.rows / SORTED_ROWS, 128), stored.bytes / partitionBytes),
  );
  const partitions = 2 * Math.min(Math.ceil(wanted), MOST_PARTITIONS / 2) - 1;
  let input = context.read(stored, partitions > 1 ? undefined : WHOLE);
  if (partitions > 1) {
    const ranges = await context.store(input, { kind: 'range', keys, partitions, sampled: stored.stage.id });
    input = context.read(ranges, eachOf(ranges));
  }
  return context.create({ kind: 'sort', input, keys, columns, estimatedRows: stored.rows });
}

/** Then the rows may be far more than was guessed, too many to sort for the sake of the first few. */
function mayFanOut(operator: Operator): boolean {
  if (operator.kind === 'aggregate') return false;
  return 'input' in operator ? mayFanOut(operator.input) : operator.kind === 'join';
}

export async function planLimit(plan: Limit, { needed }: Request, context: PlanningContext): Promise<Operator> {
  const { limit, offset } = plan;
  const rows = await context.plan(plan.input, { needed, filters: [], rows: limit + offset });
  let input = context.extend(rows, needed, []);
  const common = { kind: 'limit', columns: input.columns, estimatedRows: estimate(plan).rows } as const;
  if (!isOneMorsel(input)) {
    const enough = limit === Infinity ? input : context.create({ ...common, input, limit: limit + offset, offset: 0 });
    input = context.read(await context.store(enough, { kind: 'single' }), WHOLE);
  }
  return context.create({ ...common, input, limit, offset });
}

export async function planWindow(plan: Window, request: Request, context: PlanningContext): Promise<Operator> {
  const partitionItems = plan.partitionBy.map(asItem);
  const orderItems = plan.orderBy.map((key) => asItem(key.expression));
  const partitionBy = columnsOf(partitionItems);
  const wholePartitions = plan.partitionBy.flatMap((key) => (key.kind === 'column' ? passThrough(key) : []));
  const rows = await context.plan(plan.input, {
    needed: alsoReadBy(plan, request.needed),
    filters: filtersBelow(wholePartitions, request.filters),
  });
  const kept = alsoReadBy({ ...plan, partitionBy: [], orderBy: [] }, request.needed);
  const { functions, draws } = withoutVolatileArguments(plan);
  const keyed = context.extend(rows, kept, [...partitionItems, ...orderItems, ...draws]);
  const isInPlace = isClusteredBy(keyed, partitionBy) || isOneSmallMorsel(keyed, context);
  const input = isInPlace ? keyed : await cluster(keyed, partitionBy, context);
  return context.create({
    kind: 'window',
    input,
    partitionBy,
    orderBy: orderOf(plan.orderBy, orderItems),
    functions,
    columns: [...input.columns, ...columnsOf(plan.functions)],
    estimatedRows: input.estimatedRows,
  });
}

/** A large partition is read more than once, so an argument such as `rand()` is computed beforehand. */
function withoutVolatileArguments(plan: Window): { functions: Window['functions']; draws: Item[] } {
  const draws: Item[] = [];
  const fixed = (arg: Expression): Expression => (isVolatile(arg) ? draws[draws.push(asItem(arg)) - 1].column : arg);
  const functions = plan.functions.map((item) => {
    const { args, filter } = item.expression;
    return { ...item, expression: { ...item.expression, args: args.map(fixed), filter: filter && fixed(filter) } };
  });
  return { functions, draws };
}

function alsoReadBy(plan: Plan, needed: ReadonlySet<ColumnId>): Set<ColumnId> {
  return columnsReadBy(expressionsOf(plan), new Set(needed));
}
