/** Hands a DataFrame to the engine's writers. Unlike `DataFrame.write`, they count the rows. */
import type { DataFrame } from '../dataframe/dataframe.js';
import type { Execution, Rows } from '../execution.js';
import { saveFolder, type FolderOutput } from '../output.js';
import type { Context } from './model.js';

export interface FolderWrite extends Omit<FolderOutput, 'keeps'> {
  /** With this, an overwrite replaces only the partitions that it has rows for. */
  readonly isDynamic?: boolean;
  /** The partitions that lose their old rows, whether or not there are new ones. */
  readonly clears?: (partition: string) => boolean;
  readonly layout?: Layout;
}

export interface Layout {
  /** The most for each partition. On this machine there is always one. */
  readonly files: number;
  /** Rows that agree in these go to one file. */
  readonly keyColumns: readonly string[];
  readonly sortColumns: readonly string[];
}

export function save(frame: DataFrame, output: FolderOutput, context: Context): Promise<number> {
  return withRows(frame, context, (rows, execution) => saveFolder(rows, output, execution));
}

export function withRows<T>(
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
