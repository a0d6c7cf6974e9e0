/** Estimates for a column that is spread over several files. */
import type { ColumnStatistics, Table } from '../../../planner/table.js';
import { isNested, sameType, type DataType, type Value } from '../../../planner/types.js';
import { comparator } from '../../functions/values/compare.js';

/** Where a file has the column, or -1. */
interface FileColumn {
  readonly table: Table;
  readonly field: number;
}

/** Below this share of distinct values, files are taken to repeat each other's. */
const KEY_LIKE = 0.1;

export function statisticsOfValues(values: readonly Value[], type: DataType): ColumnStatistics {
  const present = values.filter((value) => value !== null);
  return { distinct: new Set(present).size, ...rangeOf(present, type) };
}

export function mergeStatistics(columns: readonly FileColumn[], type: DataType): ColumnStatistics {
  const parts = columns.map(({ table, field }) => {
    const own: ColumnStatistics = field < 0 ? { nullFraction: 1 } : table.statistics.column(field);
    const comparable = field >= 0 && sameType(table.fields[field].type, type);
    return { ...own, ...(!comparable && { min: undefined, max: undefined }), rows: table.statistics.rows };
  });
  if (parts.length <= 1) return parts[0] ?? {};

  const rows = sum(parts.map((part) => part.rows));
  const average = (name: 'width' | 'nullFraction'): number | undefined =>
    rows > 0 && parts.some((part) => part[name] !== undefined)
      ? sum(parts.map((part) => (part[name] ?? 0) * part.rows)) / rows
      : undefined;
  const counts = parts.flatMap((part) => part.distinct ?? []);
  const most = counts.reduce((a, b) => Math.max(a, b), 0);
  const ends = parts.filter((part) => part.rows > 0).flatMap(({ min, max }) => [min ?? null, max ?? null]);
  return {
    width: average('width'),
    nullFraction: average('nullFraction'),
    distinct: counts.length === 0 ? undefined : sum(counts) > rows * KEY_LIKE ? sum(counts) : most,
    ...(!ends.includes(null) && rangeOf(ends, type)),
  };
}

function rangeOf(values: readonly Value[], type: DataType): ColumnStatistics {
  if (values.length === 0 || isNested(type)) return {};
  const sorted = values.toSorted(comparator(type));
  return { min: sorted[0], max: sorted.at(-1) };
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((a, b) => a + b, 0);
}
