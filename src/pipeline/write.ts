/** What sinks write with. Unlike `DataFrame.write`, these count the rows. */
import { checkFolder } from '../../exec/formats/files/write/write-folder.js';
import type { OutputFormat } from '../../exec/formats/files/write/output-format.js';
import type { DataFrame } from '../dataframe/dataframe.js';
import type { Execution, Rows } from '../execution.js';
import { checkFormat, saveFile, saveFolder, type FileOutput, type FolderOutput } from '../output.js';
import type { Context } from './model.js';

export function writeFile(frame: DataFrame, output: FileOutput, context: Context): Promise<number> {
  return using(frame, context, (rows, execution) => saveFile(rows, output, execution));
}

export function writeFolder(frame: DataFrame, output: FolderOutput, context: Context): Promise<number> {
  return using(frame, context, (rows, execution) => saveFolder(rows, output, execution));
}

export function checkFileWrite(frame: DataFrame, output: OutputFormat, context: Context): Promise<void> {
  return using(frame, context, (rows, execution) => checkFormat(rows, output, execution));
}

export function checkFolderWrite(frame: DataFrame, output: FolderOutput, context: Context): Promise<void> {
  return using(frame, context, async (rows, execution) => {
    await checkFormat(rows, output, execution);
    checkFolder({ ...output, guard: execution.session.guard });
  });
}

function using<T>(
  frame: DataFrame,
  { warn }: Context,
  use: (rows: Rows, execution: Execution) => Promise<T>,
): Promise<T> {
  return frame.use(async (rows, execution, warnings) => {
    const result = await use(rows, execution);
    for (const warning of warnings) warn(warning);
    return result;
  });
}
