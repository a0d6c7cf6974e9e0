/** The present. It is read once for each query, so these bind to constants. */
import { literal } from '../../../planner/logical/expression.js';
import { DATE, STRING, TIMESTAMP, TIMESTAMP_NTZ } from '../../../planner/types.js';
import { timestampToDate, toLocal, zoneNamed } from '../../datetime/zone.js';
import { type Family, scalar, takes } from '../define.js';

export const currentFunctions: Family = [
  scalar({ name: 'current_timestamp', aliases: ['now'] }, 'When the query began.', [
    takes().rewrite((_, { startedAt }) => literal(startedAt, TIMESTAMP)),
  ]),
  scalar(
    { name: 'current_date', aliases: ['curdate'], columnName: () => 'current_date()' },
    'The date on which the query began.',
    [
      takes().rewrite((_, { startedAt, settings }) =>
        literal(timestampToDate(startedAt, zoneNamed(settings.timeZone)), DATE),
      ),
    ],
  ),
  scalar('localtimestamp', "What the session's clock showed when the query began.", [
    takes().rewrite((_, { startedAt, settings }) =>
      literal(toLocal(startedAt, zoneNamed(settings.timeZone)), TIMESTAMP_NTZ),
    ),
  ]),
  scalar('current_timezone', "The session's time zone.", [
    takes().rewrite((_, { settings }) => literal(settings.timeZone, STRING)),
  ]),
];
