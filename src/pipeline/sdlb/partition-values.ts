/** The partitions that a run is restricted to. A data object heeds only the columns that it is partitioned by. */
import { partitionValues } from '../../../exec/formats/files/partition-names.js';
import type { DataFrame } from '../../dataframe/dataframe.js';
import { lit, type Column } from '../../dataframe/column.js';
import { column, combine, sameName } from '../columns.js';

/** Each entry names some partitions, by the values of one or more columns. With no entries, all are meant. */
export type PartitionValues = readonly ReadonlyMap<string, string>[];

export function valuesFor(partitions: readonly string[], values: PartitionValues): PartitionValues {
  const isPartition = ([name]: [string, string]): boolean => partitions.some((other) => sameName(name, other));
  return values.map((entry) => new Map([...entry].filter(isPartition))).filter((entry) => entry.size > 0);
}

export function unusedColumns(partitions: readonly string[], values: PartitionValues): string[] {
  const names = new Set(values.flatMap((entry) => [...entry.keys()]));
  return [...names].filter((name) => !partitions.some((other) => sameName(name, other)));
}

export function restrict(frame: DataFrame, values: PartitionValues): DataFrame {
  if (values.length === 0) return frame;
  const matches = (entry: ReadonlyMap<string, string>): Column =>
    combine(
      Array.from(entry, ([name, value]) => column(name).eq(lit(value))),
      'and',
    );
  return frame.filter(combine(values.map(matches), 'or'));
}

/** Whether the values name the partition that lies in these folders. */
export function namesFolders(values: PartitionValues, folders: readonly string[]): boolean {
  const stored = partitionValues(folders);
  const isStored = ([name, value]: [string, string]): boolean =>
    stored.some(({ column, text }) => sameName(column, name) && text === value);
  return values.some((entry) => [...entry].every(isStored));
}
