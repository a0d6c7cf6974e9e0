/** Errors of binary formats. They arise deep in a decoder, which knows neither the file nor the column. */
import { TsqlError } from '../../../planner/errors.js';
import { readError } from '../../file-errors.js';

/** `fault` continues "The file is damaged: ". */
export function damaged(fault: string): TsqlError {
  return new TsqlError('FAILED_READ_FILE.NO_HINT', { message: `The file is damaged: ${fault}.` });
}

/** The error, naming the file and, where it is known, the part that was being read. */
export function placedInFile(error: unknown, file: string, part?: string): unknown {
  if (!(error instanceof TsqlError)) return readError(file, error);
  if (error.file !== undefined || error.code === 'CANCELLED') return error;
  const message = part === undefined ? error.details.message : `Cannot read ${part}. ${error.details.message}`;
  return new TsqlError(error.code, { ...error.details, message, file });
}
