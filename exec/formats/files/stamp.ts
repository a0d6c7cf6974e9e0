/** Notices a file that changes between the planning of a query and the end of its scan. */
import { statSync, type Stats } from 'node:fs';
import { TsqlError } from '../../../planner/errors.js';
import { reading } from '../../file-errors.js';
import type { InputFile } from '../format.js';

export interface StampedFile extends InputFile {
  readonly stamp: string;
}

export function stampOf({ ino, size, mtimeMs }: Stats): string {
  return `${ino} ${size} ${mtimeMs}`;
}

export function checkUnchanged({ path, name, stamp }: StampedFile): void {
  const stats = reading(name, () => statSync(path, { throwIfNoEntry: false }));
  if (stats && stampOf(stats) === stamp) return;
  throw new TsqlError(stats ? 'FAILED_READ_FILE.FILE_CHANGED' : 'FAILED_READ_FILE.FILE_NOT_EXIST', {
    message: `The file ${stats ? 'changed' : 'vanished'} while the query was reading it.`,
    hint: 'Run the query again.',
    file: name,
  });
}
