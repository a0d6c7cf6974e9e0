/**
 * A join that drops probe rows with no partner tells the scans below it which keys exist. A filter may go wherever
 * losing a row only loses rows with that key, or turns the key into NULL, which the join drops as well.
 */
import { conjuncts, type Column, type Expression } from '../logical/expression.js';
import { outputOf, type Item, type Join } from '../logical/plan.js';
import { sameType } from '../types.js';
import type { RuntimeFilter, Side } from './plan.js';

/** The filters that can be restated on the input of a node that computes `items`. */
export function filtersBelow(items: readonly Item[], filters: readonly RuntimeFilter[]): RuntimeFilter[] {
  return filters.flatMap((filter) => {
    const source = items.find((item) => item.column.id === filter.column.id)?.expression;
    return source?.kind === 'column' ? { ...filter, column: source } : [];
  });
}

/** The filters from above a join that hold for one of its sides, directly or through an equality. */
export function filtersForSide(join: Join, side: Side, filters: readonly RuntimeFilter[]): RuntimeFilter[] {
  if (filters.length === 0) return [];
  // Without its nearest or its second partner, a row would get another answer.
  if (side === 'right' && (join.nearest || join.type === 'single')) return [];
  const own = new Set(outputOf(join[side]).map((column) => column.id));
  const equalities = join.type === 'full' ? [] : conjuncts(join.condition).flatMap(equatedColumns);
  return filters.flatMap((filter) => {
    if (own.has(filter.column.id)) return filter;
    const partner = equalities.find(([a, b]) => a.id === filter.column.id && own.has(b.id))?.[1];
    return partner ? { ...filter, column: partner } : [];
  });
}

function equatedColumns(condition: Expression): [Column, Column][] {
  if (condition.kind !== 'call' || condition.name !== '=') return [];
  const [a, b] = condition.args;
  if (a.kind !== 'column' || b.kind !== 'column' || !sameType(a.type, b.type)) return [];
  return [
    [a, b],
    [b, a],
  ];
}
