/** The check on a constant argument of an aggregate. */
import { TsqlError } from '../../../planner/errors.js';
import type { Value } from '../../../planner/types.js';

export function checkRange(value: Value | undefined, label: string, least: number, most: number): void {
  if (value === null) throw new TsqlError('DATATYPE_MISMATCH.UNEXPECTED_NULL', { message: `${label} cannot be NULL.` });
  if (Number(value) >= least && Number(value) <= most) return;
  throw new TsqlError('DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE', {
    message: `${label} must be from ${least} to ${most}, not ${Number(value)}.`,
  });
}
