/** What the date and time functions share: their parameters, their zone and their range checks. */
import { TsqlError } from '../../../planner/errors.js';
import type { Settings } from '../../../planner/settings.js';
import type { DataType } from '../../../planner/types.js';
import { fitsInt } from '../../datetime/calendar.js';
import { fitsLong } from '../../datetime/clock.js';
import { type TimeZone, UTC, zoneNamed } from '../../datetime/zone.js';
import { t } from '../define.js';

/** Either kind of timestamp as it is. Dates and strings become a TIMESTAMP. */
export const anyTimestamp = t.oneOf(t.timestamp, t.timestampNtz);

/** Whether bad input is an error, rather than NULL. */
export type Strictness = (settings: Settings) => boolean;
export const strictInAnsi: Strictness = ({ ansi }) => ansi;
export const neverStrict: Strictness = () => false;

/** The zone whose calendar applies to values of a type. */
export function zoneFor({ kind }: DataType, { timeZone }: Settings): TimeZone {
  return kind === 'timestamp_ntz' ? UTC : zoneNamed(timeZone);
}

export function checkedDate(days: number): number {
  if (fitsInt(days)) return days;
  throw new TsqlError('ARITHMETIC_OVERFLOW', {
    message: 'The date is over 5.8 million years from 1970, which no DATE can be.',
  });
}

export function checkedTimestamp(micros: bigint): bigint {
  if (fitsLong(micros)) return micros;
  throw new TsqlError('DATETIME_OVERFLOW', {
    message: 'The time is over 292,000 years from 1970, which no timestamp can be.',
  });
}

export function intervalOverflow(code = 'INTERVAL_ARITHMETIC_OVERFLOW'): TsqlError {
  return new TsqlError(code, { message: 'The result is too long for an interval.' });
}

export function checkedMonths(months: number, code?: string): number {
  if (!fitsInt(months)) throw intervalOverflow(code);
  return months | 0;
}

export function checkedDuration(micros: bigint, code?: string): bigint {
  if (!fitsLong(micros)) throw intervalOverflow(code);
  return micros;
}
