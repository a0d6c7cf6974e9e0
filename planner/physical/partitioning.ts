/** What is known of how an operator's rows are spread over its morsels, so that they need not be shuffled again. */
import type { Column, ColumnId } from '../logical/expression.js';
import { joinOutputOf } from './join/output.js';
import type { Join, Operator, Project, Slice } from './plan.js';

export interface Partitioning {
  /** For each hashed key, the columns that equal it. */
  readonly keys: readonly (readonly ColumnId[])[];
  readonly partitions: number;
  readonly slices: readonly Slice[];
}

export function partitioningOf(operator: Operator): Partitioning | undefined {
  switch (operator.kind) {
    case 'exchange': {
      const { distribution, slices } = operator;
      if (distribution.kind !== 'hash' || !slices) return undefined;
      return { keys: distribution.keys.map((key) => [key.id]), partitions: distribution.partitions, slices };
    }
    case 'project':
      return renamed(partitioningOf(operator.input), operator);
    case 'join':
      return joined(partitioningOf(operator.probe), operator);
    case 'aggregate':
      return operator.phase === 'final' ? partitioningOf(operator.input) : undefined;
    case 'filter':
    case 'generate':
    case 'window':
      return partitioningOf(operator.input);
    default:
      return undefined;
  }
}

function renamed(input: Partitioning | undefined, { columns, expressions }: Project): Partitioning | undefined {
  const copiesOf = (ids: readonly ColumnId[]): ColumnId[] =>
    expressions.flatMap((source, i) => (source.kind === 'column' && ids.includes(source.id) ? columns[i].id : []));
  return input && { ...input, keys: input.keys.map(copiesOf) };
}

function joined(probe: Partitioning | undefined, join: Join): Partitioning | undefined {
  if (!probe || joinOutputOf(join).buildRows !== 'none') return undefined;
  const equalities = join.type === 'inner' && join.lookups.length === 1 ? join.lookups[0].keys : [];
  const partnersOf = (ids: readonly ColumnId[]): ColumnId[] =>
    equalities.filter((key) => ids.includes(key.probe.id)).map((key) => key.build.id);
  return { ...probe, keys: probe.keys.map((ids) => [...ids, ...partnersOf(ids)]) };
}

/** Whether rows that agree on `columns` already share a morsel. */
export function isClusteredBy(operator: Operator, columns: readonly Column[]): boolean {
  const partitioning = partitioningOf(operator);
  if (!partitioning || columns.length === 0 || partitioning.slices.some((slice) => slice.parts > 1)) return false;
  return partitioning.keys.every((ids) => columns.some((column) => ids.includes(column.id)));
}
