/** Limits on text files, far above real ones, so that a damaged file fails quickly. */
import { limitExceeded, type Place, type TsqlError } from '../../../planner/errors.js';

export const MAX_ROW_BYTES = 64 * 2 ** 20;
export const MAX_COLUMNS = 20_480;
export const MAX_JSON_DEPTH = 256;

export function rowTooLong(place: Place): TsqlError {
  return limitExceeded({
    message: `A row is longer than ${MAX_ROW_BYTES / 2 ** 20} MB.`,
    hint: 'Look for a quote or a bracket that is never closed.',
    ...place,
  });
}

export function checkColumnCount(count: number, place: Place = {}): void {
  if (count <= MAX_COLUMNS) return;
  throw limitExceeded({ message: `The data has more than ${MAX_COLUMNS} columns or fields.`, ...place });
}
