/**
 * ROLLUP, CUBE and GROUPING SETS repeat each row for each set. Where results can be merged, the rows are first
 * aggregated by the keys of all the sets together, and only those groups are repeated.
 */
import type { AggregateCall, Column, ColumnId, Expression } from '../logical/expression.js';
import type { Aggregate, Plan } from '../logical/plan.js';
import { columnsReadBy, substitute } from '../logical/walk-expression.js';
import { isStable } from '../optimizer/expression-facts.js';

export interface FinestGrouping {
  readonly input: Plan;
  readonly keys: readonly Column[];
  /** The aggregate's calls, on the columns of `input`. */
  readonly calls: readonly AggregateCall[];
  /** For each set, the value of each of the aggregate's groups: one of `keys`, or a literal. */
  readonly sets: readonly (readonly Expression[])[];
}

export function finestGroupingOf({ input: expand, groups, aggregates }: Aggregate): FinestGrouping | undefined {
  if (expand.kind !== 'expand' || expand.projections.length < 2) return undefined;
  const valuesOf = (id: ColumnId): Expression[] => {
    const position = expand.columns.findIndex((column) => column.id === id);
    return expand.projections.map((projection) => projection[position]);
  };
  const grouped = groups.map(({ expression }) => expression);
  if (!grouped.every((expression) => expression.kind === 'column')) return undefined;
  const byGroup = grouped.map(({ id }) => valuesOf(id));
  if (!byGroup.flat().every(({ kind }) => kind === 'column' || kind === 'literal')) return undefined;
  const keys = new Map(
    byGroup.flat().flatMap((value) => (value.kind === 'column' ? [[value.id, value] as const] : [])),
  );

  const written = aggregates.map(({ expression }) => expression);
  const originals = new Map<ColumnId, Column>();
  for (const id of columnsReadBy(written)) {
    const [first, ...others] = valuesOf(id);
    if (first?.kind !== 'column' || !others.every((it) => it.kind === 'column' && it.id === first.id)) return undefined;
    originals.set(id, first);
  }
  // Without keys, no rows would become one.
  if (keys.size === 0 || !written.every(isStable)) return undefined;
  return {
    input: expand.input,
    keys: [...keys.values()],
    calls: written.map((call) => substitute(call, originals) as AggregateCall),
    sets: expand.projections.map((_, set) => byGroup.map((values) => values[set])),
  };
}
