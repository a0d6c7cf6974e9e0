/** Turns the operating system's errors into ours, naming the path as the user knows it. */
import { TsqlError } from '../planner/errors.js';

const REASONS: Readonly<Record<string, string>> = {
  EACCES: 'permission is denied',
  EDQUOT: 'the disk quota is used up',
  EEXIST: 'a file is in the way',
  EFBIG: 'the file would be larger than the system allows',
  EIO: 'the disk reported a fault',
  EISDIR: 'it is a folder',
  ELOOP: 'its links form a loop',
  EMFILE: 'too many files are open',
  ENAMETOOLONG: 'the name is too long',
  ENOENT: 'it does not exist',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'a part of the path is not a folder',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
};

/** The code of an error from the operating system, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'syscall' in error ? (error as NodeJS.ErrnoException).code : undefined;
}

/** Errors that are not the operating system's pass unchanged. */
export function readError(file: string, error: unknown): unknown {
  const code = systemCode(error);
  if (code === undefined) return error;
  const errorClass = code === 'ENOENT' ? 'FAILED_READ_FILE.FILE_NOT_EXIST' : 'FAILED_READ_FILE';
  return new TsqlError(errorClass, { message: `Cannot read the file: ${REASONS[code] ?? code}.`, file, cause: error });
}

export function writeError(file: string, error: unknown): unknown {
  const code = systemCode(error);
  if (code === undefined) return error;
  const isFull = code === 'ENOSPC' || code === 'EDQUOT';
  return new TsqlError(isFull ? 'DISK_FULL' : 'TASK_WRITE_FAILED', {
    message: `Cannot write: ${REASONS[code] ?? code}.`,
    hint: isFull ? 'Free some space, or write to another disk.' : undefined,
    file,
    cause: error,
  });
}

export function reading<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw readError(file, error);
  }
}

export function writing<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw writeError(file, error);
  }
}
