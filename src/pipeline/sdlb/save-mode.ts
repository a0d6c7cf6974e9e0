/** What a save mode does to the files that are there. */
import { invalidAt, notImplementedAt } from '../origin.js';
import type { Files, SaveMode } from './data-object.js';
import { namesFolders, valuesFor } from './partition-values.js';
import type { Run } from './run-facts.js';
import type { WriteMode } from './store.js';

export function writeModeOf(saveMode: SaveMode, { id, origin, partitions }: Files, run: Run): WriteMode {
  if (saveMode === 'Append') return { mode: 'append' };
  if (saveMode === 'Ignore') return { mode: 'ignore' };
  if (saveMode === 'Error' || saveMode === 'ErrorIfExists') return { mode: 'error' };
  if (saveMode === 'Merge') throw notImplementedAt(origin, 'the save mode Merge');
  if (partitions.length === 0) return { mode: 'overwrite' };

  const values = valuesFor(partitions, run.partitionValues);
  const isNamed = (partition: string): boolean => namesFolders(values, partition.split('/'));
  if (saveMode === 'Overwrite') {
    return { mode: 'overwrite', keeps: (partition, written) => !written.has(partition) && !isNamed(partition) };
  }
  if (values.length > 0) return { mode: 'overwrite', keeps: (partition) => !isNamed(partition) };
  if (run.mayOverwriteAll.includes(id)) return { mode: 'overwrite' };
  throw invalidAt(
    origin,
    `Without partition values, ${saveMode} would delete every partition.`,
    `Give --partition-values, or list ${id} in global.allowOverwriteAllPartitionsWithoutPartitionValues.`,
  );
}
