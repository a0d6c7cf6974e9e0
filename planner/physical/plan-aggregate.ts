/** Aggregates run in two phases with a shuffle between, so that each task first shrinks the rows that it sees. */
import { estimate } from '../optimizer/estimate.js';
import { literal, newColumn, TRUE, type Column, type Expression } from '../logical/expression.js';
import { fingerprint } from '../logical/fingerprint.js';
import { columnsOf, outputOf, type Aggregate } from '../logical/plan.js';
import { columnsReadBy } from '../logical/walk-expression.js';
import { expressionsOf } from '../logical/walk-plan.js';
import { accumulationOf, isDistinct, isMergeable, mergerOf, type Accumulation } from './accumulators.js';
import { asItem, type PlanningContext, type Request } from './context.js';
import { finestGroupingOf, type FinestGrouping } from './grouping-sets.js';
import { isOneSmallMorsel } from './one-morsel.js';
import { isClusteredBy } from './partitioning.js';
import type { Accumulator, Operator } from './plan.js';
import { filtersBelow } from './runtime-filters.js';
import { cluster } from './shuffle.js';

interface Grouping extends Accumulation {
  readonly groups: readonly Column[];
  /** The groups, then a column for each result. */
  readonly columns: readonly Column[];
  readonly estimatedRows: number;
}

export async function planAggregate(plan: Aggregate, request: Request, context: PlanningContext): Promise<Operator> {
  const finest = finestGroupingOf(plan);
  const canMerge = (one: Accumulator): boolean => isMergeable(one) && !isDistinct(one);
  if (finest && accumulationOf(finest.calls).accumulators.every(canMerge)) return aggregateSets(plan, finest, context);

  const calls = plan.aggregates.map((item) => item.expression);
  const filters = filtersBelow(plan.groups, request.filters);
  const rows = await context.plan(plan.input, { needed: columnsReadBy(expressionsOf(plan)), filters });
  const input = context.extend(rows, columnsReadBy(calls), plan.groups);
  const grouping = {
    ...accumulationOf(calls),
    groups: columnsOf(plan.groups),
    columns: outputOf(plan),
    estimatedRows: estimate(plan).rows,
  };
  return aggregate(input, grouping, context);
}

async function aggregateSets(plan: Aggregate, finest: FinestGrouping, context: PlanningContext): Promise<Operator> {
  const { keys, calls, sets } = finest;
  const input = await context.plan(finest.input, { needed: columnsReadBy([...keys, ...calls]), filters: [] });
  const { accumulators, results } = accumulationOf(calls);
  const { rows: estimatedRows } = estimate(plan);
  const partials = unfinished(keys, accumulators, estimatedRows / sets.length);
  const partial = context.create({ ...partials, kind: 'aggregate', phase: 'partial', input });

  const states = partials.columns.slice(keys.length);
  const copies = states.map(({ name, type }) => newColumn(name, type));
  const groups = columnsOf(plan.groups);
  const projections = sets.map((set) => [...set, ...states]);
  const columns = [...groups, ...copies];
  const expanded = context.create({ kind: 'expand', input: partial, projections, columns, estimatedRows });
  const mergers = accumulators.map((accumulator, i) => mergerOf(accumulator, copies[i]));
  return aggregate(
    expanded,
    { groups, accumulators: mergers, results, columns: outputOf(plan), estimatedRows },
    context,
  );
}

async function aggregate(input: Operator, grouping: Grouping, context: PlanningContext): Promise<Operator> {
  const { groups, accumulators, estimatedRows } = grouping;
  const final = (rows: Operator, merged = accumulators): Operator =>
    context.create({ ...grouping, kind: 'aggregate', phase: 'final', input: rows, accumulators: merged });

  if (isClusteredBy(input, groups)) return final(input);
  if (isOneSmallMorsel(input, context) && !accumulators.some(isDistinct)) return final(input);
  if (!accumulators.every(isMergeable)) return final(await cluster(input, groups, context));
  if (accumulators.some(isDistinct)) return aggregateDistinct(input, grouping, context);

  const partials = unfinished(groups, accumulators, estimatedRows);
  const partial = context.create({ ...partials, kind: 'aggregate', phase: 'partial', input });
  const mergers = accumulators.map((accumulator, i) => mergerOf(accumulator, partials.columns[groups.length + i]));
  return final(await cluster(partial, groups, context), mergers);
}

/** A grouping that gives each accumulator as it stands. */
function unfinished(groups: readonly Column[], accumulators: readonly Accumulator[], estimatedRows: number): Grouping {
  const columns = [...groups, ...accumulators.map(({ operation, type }) => newColumn(operation, type))];
  const results = accumulators.map((_, i) => ({ finish: 'value', accumulators: [i] }) as const);
  return { groups, accumulators, results, columns, estimatedRows };
}

/**
 * Groups by the DISTINCT arguments too, and then aggregates those groups. With several sets of arguments, each row is
 * repeated for each set with the others NULL, which every mergeable accumulator passes over:
 *
 *     count(DISTINCT a), count(DISTINCT b), sum(c)      (a, b, c) → (a, NULL, c), (NULL, b, NULL)
 */
async function aggregateDistinct(input: Operator, grouping: Grouping, context: PlanningContext): Promise<Operator> {
  const { groups, accumulators } = grouping;
  const sets = new Map<string, Copied>();
  const plain = new Map<Accumulator, Copied>();
  const setOf = (accumulator: Accumulator): Copied => {
    const key = fingerprint([accumulator.args, accumulator.filter]);
    if (!sets.has(key)) sets.set(key, copyArguments(accumulator));
    return sets.get(key)!;
  };
  for (const accumulator of accumulators) {
    if (isDistinct(accumulator)) setOf(accumulator);
    else plain.set(accumulator, copyArguments(accumulator));
  }

  const copies = [...sets.values(), ...plain.values()];
  const projections = [...sets.values()].map((set, row) => [
    ...groups,
    ...copies.flatMap((copy, i) =>
      copy === set || (row === 0 && i >= sets.size) ? copy.values : copy.values.map(({ type }) => literal(null, type)),
    ),
  ]);
  const estimatedRows = input.estimatedRows * projections.length;
  const columns = [...groups, ...copies.flatMap((copy) => copy.columns)];
  const expanded =
    projections.length > 1
      ? context.create({ kind: 'expand', input, projections, columns, estimatedRows })
      : context.project(
          input,
          columns.map((column, i) => ({ column, expression: projections[0][i] })),
        );

  const onCopy = ({ operation, type }: Accumulator, copy: Copied): Accumulator => ({
    operation,
    type,
    args: copy.columns,
  });
  const finerGroups = [...groups, ...[...sets.values()].flatMap((set) => set.columns)];
  const finer = unfinished(
    finerGroups,
    [...plain].map((pair) => onCopy(...pair)),
    estimatedRows / 2,
  );
  let partial = finerGroups.length;
  const mergers = accumulators.map((one) =>
    isDistinct(one) ? onCopy(one, setOf(one)) : mergerOf(one, finer.columns[partial++]),
  );
  return aggregate(await aggregate(expanded, finer, context), { ...grouping, accumulators: mergers }, context);
}

/** An accumulator's arguments as new columns, NULL where its filter fails. */
interface Copied {
  readonly values: readonly Expression[];
  readonly columns: readonly Column[];
}

function copyArguments({ args, filter }: Accumulator): Copied {
  const filtered = (then: Expression): Expression =>
    filter
      ? { kind: 'case', branches: [{ when: filter, then }], otherwise: literal(null, then.type), type: then.type }
      : then;
  const values = (args.length > 0 ? args : [TRUE]).map(filtered);
  return { values, columns: values.map((value) => newColumn(asItem(value).column.name, value.type)) };
}
