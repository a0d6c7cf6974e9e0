/** What a scan's filters say about single columns, so that readers can skip files and row groups. */
import type { Column, Expression } from '../../../planner/logical/expression.js';
import { isNested, sameType, type Value } from '../../../planner/types.js';
import type { Bounds } from '../../formats/format.js';
import { comparator } from '../../functions/values/compare.js';

export function boundsOf(column: Column, filters: readonly Expression[], known: readonly Bounds[]): Bounds | undefined {
  if (isNested(column.type)) return undefined;
  const all = [...known, ...filters.flatMap((filter) => boundsIn(filter, column) ?? [])];
  if (all.length === 0) return undefined;
  const compare = comparator(column.type);
  const ascending = (values: readonly (Value | undefined)[]): Value[] =>
    values.filter((value) => value !== undefined).sort(compare);
  const lists = all.flatMap(({ values }) => (values ? [values] : [])).sort((a, b) => a.length - b.length);
  const listed = ascending(lists[0] ?? []);
  return {
    min: ascending([...all.map(({ min }) => min), listed[0]]).at(-1),
    max: ascending([...all.map(({ max }) => max), listed.at(-1)])[0],
    values: lists[0],
  };
}

function boundsIn(filter: Expression, column: Column): Bounds | undefined {
  const isColumn = (part: Expression): boolean => part.kind === 'column' && part.id === column.id;
  if (filter.kind === 'in')
    return isColumn(filter.input) ? { values: filter.values.filter((value) => value !== null) } : undefined;
  if (filter.kind !== 'call' || !filter.args.some(isColumn)) return undefined;
  if (filter.name === 'isnotnull') return {};
  const other = filter.args.find((arg) => !isColumn(arg));
  if (other?.kind !== 'literal' || other.value === null || !/^(=|<=?|>=?)$/.test(filter.name)) return undefined;
  if (!sameType(other.type, column.type)) return undefined;
  if (filter.name === '=') return { values: [other.value] };
  return filter.name.startsWith('<') === isColumn(filter.args[0]) ? { max: other.value } : { min: other.value };
}
