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
  const clears = values.length > 0 ? (partition: string) => namesFolders(values, partition.split('/')) : undefined;
  if (saveMode === 'Overwrite') return { mode: 'overwrite', isDynamic: true, clears };
  if (clears) return { mode: 'append', clears };
  if (run.mayOverwriteAll.includes(id)) return { mode: 'overwrite' };
  throw invalidAt(
    origin,
    `Without partition values, ${saveMode} would delete every partition.`,
    `Give --partition-values, or list ${id} in global.allowOverwriteAllPartitionsWithoutPartitionValues.`,
  );
}
