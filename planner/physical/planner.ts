/** Turns a logical plan into stages of operators, running all but the last as it goes. */
import { estimate } from '../optimizer/estimate.js';
import type { Column } from '../logical/expression.js';
import {
  outputOf,
  type Filter,
  type Generate,
  type Hint,
  type Plan,
  type Project,
  type Range,
  type Union,
} from '../logical/plan.js';
import { columnsReadBy } from '../logical/walk-expression.js';
import { asItem, PlanningContext, requestAll, type PlanningOptions, type Request } from './context.js';
import { planJoin } from './join/plan-join.js';
import { planAggregate } from './plan-aggregate.js';
import { planLimit, planSort, planWindow } from './plan-order.js';
import { planRecursion, planRecursionInput, planShared } from './plan-reuse.js';
import { planScan } from './plan-scan.js';
import type { Operator, OperatorId } from './plan.js';
import { filtersBelow } from './runtime-filters.js';
import { eachOf, MOST_PARTITIONS, shuffle } from './shuffle.js';
import type { Stage } from './stages.js';

export interface PlannedQuery {
  /** In the order they run. The last gives the result, and has not been run. */
  readonly stages: readonly Stage[];
  readonly adaptations: ReadonlyMap<OperatorId, readonly string[]>;
}

export async function planQuery(plan: Plan, options: PlanningOptions): Promise<PlannedQuery> {
  const context: PlanningContext = new PlanningContext(options, (part, request) => planNode(part, request, context));
  context.addStage(context.select(await context.plan(plan, requestAll(plan)), outputOf(plan)));
  return context;
}

async function planNode(plan: Plan, request: Request, context: PlanningContext): Promise<Operator> {
  switch (plan.kind) {
    case 'scan':
      return planScan(plan, plan, request, context);
    case 'values':
      return context.create({
        kind: 'values',
        columns: plan.columns,
        rows: plan.rows,
        estimatedRows: plan.rows.length,
      });
    case 'range':
      return planRange(plan, context);
    case 'project':
      return planProject(plan, request, context);
    case 'filter':
      return plan.input.kind === 'scan'
        ? planScan(plan.input, plan, request, context)
        : planFilter(plan, request, context);
    case 'join':
      return planJoin(plan, request, context);
    case 'aggregate':
      return planAggregate(plan, request, context);
    case 'expand': {
      const { columns, projections } = plan;
      const input = await context.plan(plan.input, { needed: columnsReadBy(projections.flat()), filters: [] });
      return context.create({ kind: 'expand', input, columns, projections, estimatedRows: estimate(plan).rows });
    }
    case 'generate':
      return planGenerate(plan, request, context);
    case 'window':
      return planWindow(plan, request, context);
    case 'sort':
      return planSort(plan, request, context);
    case 'limit':
      return planLimit(plan, request, context);
    case 'union':
      return planUnion(plan, request, context);
    case 'shared':
      return planShared(plan, context);
    case 'recursion':
      return planRecursion(plan, request, context);
    case 'recursionInput':
      return planRecursionInput(plan, context);
    case 'hint':
      return planHint(plan, request, context);
  }
}

function planRange({ column, start, end, step }: Range, context: PlanningContext): Operator {
  const count = Math.max(0, Number((end - start + step - (step > 0n ? 1n : -1n)) / step));
  return context.create({ kind: 'range', columns: [column], start, step, count, estimatedRows: count });
}

async function planProject(plan: Project, request: Request, context: PlanningContext): Promise<Operator> {
  const needed = columnsReadBy(plan.items.map((item) => item.expression));
  const input = await context.plan(plan.input, {
    ...request,
    needed,
    filters: filtersBelow(plan.items, request.filters),
  });
  return context.project(input, plan.items);
}

async function planFilter(plan: Filter, { needed, filters }: Request, context: PlanningContext): Promise<Operator> {
  const { condition } = plan;
  const input = await context.plan(plan.input, { needed: columnsReadBy([condition], new Set(needed)), filters });
  return context.create({
    kind: 'filter',
    input,
    condition,
    columns: input.columns,
    estimatedRows: estimate(plan).rows,
  });
}

async function planGenerate(plan: Generate, { needed, filters }: Request, context: PlanningContext): Promise<Operator> {
  const { source, outer } = plan;
  const input = await context.plan(plan.input, { needed: columnsReadBy([source], new Set(needed)), filters });
  const columns = [...input.columns, ...plan.columns];
  return context.create({ kind: 'generate', input, source, outer, columns, estimatedRows: estimate(plan).rows });
}

async function planUnion(plan: Union, request: Request, context: PlanningContext): Promise<Operator> {
  const inputs: Operator[] = [];
  for (const input of plan.inputs) {
    const own: readonly Column[] = outputOf(input);
    const items = plan.columns.map((column, i) => ({ column, expression: own[i] }));
    const filters = filtersBelow(items, request.filters);
    inputs.push(context.select(await context.plan(input, { ...requestAll(input), filters }), own));
  }
  return context.create({ kind: 'union', inputs, columns: plan.columns, estimatedRows: estimate(plan).rows });
}

/** Join hints are read by the join above. The others deal the rows out anew. */
async function planHint({ input, hint }: Hint, request: Request, context: PlanningContext): Promise<Operator> {
  if (!('keys' in hint)) return context.plan(input, request);
  const keys = hint.keys.map(asItem);
  const rows = await context.plan(input, { ...request, needed: columnsReadBy(hint.keys, new Set(request.needed)) });
  const keyed = context.extend(rows, request.needed, keys);
  const parts = hint.partitions && Math.min(hint.partitions, MOST_PARTITIONS);
  if (keys.length > 0) {
    const stored = await shuffle(
      keyed,
      keys.map((key) => key.column),
      context,
      parts,
    );
    return context.read(stored, eachOf(stored));
  }
  const slices = parts ? Array.from({ length: parts }, (_, part) => ({ first: 0, end: 1, part, parts })) : undefined;
  return context.read(await context.store(keyed, { kind: 'single' }), slices);
}
