/** What sinks write with, here or on the cluster. Each write gives its number of rows. */
import { isUnwritten } from '../../exec/formats/files/partition-names.js';
import { checkFolder } from '../../exec/formats/files/write/write-folder.js';
import type { DataFrame } from '../dataframe/dataframe.js';
import { checkFormat, saveFile, type FileOutput, type FolderOutput } from '../output.js';
import { ClusterWrite } from './cluster/write.js';
import { column, fieldsOf, namesOf, numbered } from './columns.js';
import type { Context } from './model.js';
import { clusterFor } from './places.js';
import { save, withRows, type FolderWrite } from './save.js';

/** In the files, columns are named by position, since a DataFrame may have any name, and one name twice. */
export interface TemporaryTable {
  readonly path: string;
  readonly columns: readonly string[];
}

/** Spark cannot write one file, so on the cluster it is a folder of that name. */
export function writeFile(frame: DataFrame, output: FileOutput, context: Context): Promise<number> {
  if (clusterFor(output.path, context)) return writeFolder(frame, output, context);
  return withRows(frame, context, (rows, execution) => saveFile(rows, output, execution));
}

export function checkFileWrite(frame: DataFrame, output: FileOutput, context: Context): Promise<void> {
  if (clusterFor(output.path, context)) return checkFolderWrite(frame, output, context);
  return withRows(frame, context, (rows, execution) => checkFormat(rows, output, execution));
}

export function writeFolder(frame: DataFrame, output: FolderWrite, context: Context): Promise<number> {
  if (clusterFor(output.path, context)) return new ClusterWrite(output, context).perform(frame);
  return save(sorted(frame, output), asOneSwap(output), context);
}

export function checkFolderWrite(frame: DataFrame, output: FolderWrite, context: Context): Promise<void> {
  if (clusterFor(output.path, context)) return new ClusterWrite(output, context).check(frame);
  return withRows(sorted(frame, output), context, async (rows, execution) => {
    await checkFormat(rows, output, execution);
    checkFolder({ ...asOneSwap(output), guard: execution.session.guard });
  });
}

/** As Parquet on this machine, until the run ends. */
export async function writeTemporary(frame: DataFrame, context: Context): Promise<TemporaryTable> {
  const path = context.temp.newFile();
  const output = { path, format: 'parquet', options: new Map(), defaults: 'spark', mode: 'error' } as const;
  await save(await numbered(frame), output, context);
  return { path, columns: namesOf(await fieldsOf(frame)) };
}

function sorted(frame: DataFrame, { layout }: FolderWrite): DataFrame {
  return layout?.sortColumns.length ? frame.orderBy(layout.sortColumns.map(column)) : frame;
}

/** On this machine, the new partitions and the old ones that stay take the folder's place together. */
function asOneSwap({ isDynamic, clears, ...output }: FolderWrite): FolderOutput {
  if (!isDynamic && !clears) return output;
  const keeps: FolderOutput['keeps'] = (old, written) => !clears?.(old) && (!isDynamic || isUnwritten(old, written));
  return { ...output, mode: 'overwrite', keeps };
}
