/** Between moments and counts since 1970, and between one zone's clock and another's. */
import { TsqlError } from '../../../planner/errors.js';
import { literal } from '../../../planner/logical/expression.js';
import { STRING } from '../../../planner/types.js';
import { floorDiv, MICROS_PER_SECOND, truncateToLong } from '../../datetime/clock.js';
import { toInstant, toLocal, zoneNamed } from '../../datetime/zone.js';
import { relabel } from '../../expression/exact-kernels.js';
import { type Definition, type Family, type Overload, scalar, t, takes } from '../define.js';
import { fromUnitsKernel, toUnitsKernel } from './accelerators.js';
import { checkedTimestamp } from './moments.js';

function fromCount(unit: bigint): Overload {
  return takes(t.wholeNumber)
    .gives(t.timestamp)
    .accelerate(() => fromUnitsKernel(unit))
    .compute((count) => checkedTimestamp(count * unit));
}

function sameDays(from: t.Parameter<number>, to: t.Fixed<number>): Overload {
  return takes(from)
    .gives(to)
    .total()
    .accelerate(
      () =>
        ([days], run) =>
          relabel(days, to.type, run),
    )
    .compute((days) => days);
}

function toCount(name: string, unitName: string, unit: bigint): Definition {
  return scalar(name, `The whole ${unitName} from 1970 to a timestamp.`, [
    takes(t.exactly(t.timestamp))
      .gives(t.bigint)
      .total()
      .accelerate(() => toUnitsKernel(unit))
      .compute((instant) => floorDiv(instant, unit)),
  ]);
}

function decimalSecondsToMicros(unscaled: bigint, scale: number): bigint {
  const [scaled, divisor] = [unscaled * MICROS_PER_SECOND, 10n ** BigInt(scale)];
  if (scaled % divisor === 0n) return checkedTimestamp(scaled / divisor);
  throw new TsqlError('NUMERIC_VALUE_OUT_OF_RANGE', {
    message: 'The seconds given to timestamp_seconds are finer than a microsecond.',
    hint: 'Round them to 6 places.',
  });
}

export const epochFunctions: Family = [
  scalar('timestamp_seconds', 'The timestamp that many seconds after 1970.', [
    fromCount(MICROS_PER_SECOND),
    takes(t.exactly(t.decimal))
      .gives(t.timestamp)
      .prepare(
        ({ types }) =>
          (seconds) =>
            decimalSecondsToMicros(seconds, types[0].scale),
      ),
    takes(t.oneOf(t.exactly(t.double), t.exactly(t.float)))
      .gives(t.timestamp)
      .total()
      .compute((seconds) => (Number.isFinite(seconds) ? truncateToLong(seconds * 1e6) : null)),
  ]),
  scalar('timestamp_millis', 'The timestamp that many milliseconds after 1970.', [fromCount(1000n)]),
  scalar('timestamp_micros', 'The timestamp that many microseconds after 1970.', [fromCount(1n)]),
  toCount('unix_seconds', 'seconds', MICROS_PER_SECOND),
  toCount('unix_millis', 'milliseconds', 1000n),
  toCount('unix_micros', 'microseconds', 1n),
  scalar('unix_date', 'The days from 1970 to a date.', [sameDays(t.exactly(t.date), t.int)]),
  scalar('date_from_unix_date', 'The date that many days after 1970-01-01.', [sameDays(t.int, t.date)]),
  scalar('from_utc_timestamp', "Moves a timestamp forward by a zone's offset from UTC.", [
    takes(t.timestamp, t.string)
      .gives(t.timestamp)
      .compute((instant, zone) => checkedTimestamp(toLocal(instant, zoneNamed(zone)))),
  ]),
  scalar('to_utc_timestamp', "Moves a timestamp back by a zone's offset from UTC.", [
    takes(t.timestamp, t.string)
      .gives(t.timestamp)
      .compute((local, zone) => checkedTimestamp(toInstant(local, zoneNamed(zone)))),
  ]),
  scalar(
    {
      name: 'convert_timezone',
      columnName: (args, name) => `${name}(${args.length < 3 ? 'current_timezone(), ' : ''}${args.join(', ')})`,
    },
    "What the clock shows in the second zone when it shows the given time in the first, by default the session's.",
    [
      takes(t.string, t.string, t.timestampNtz)
        .gives(t.timestampNtz)
        .compute((from, to, local) => checkedTimestamp(toLocal(toInstant(local, zoneNamed(from)), zoneNamed(to)))),
      takes(t.string, t.timestampNtz).rewrite(([to, local], { call, settings }) =>
        call('convert_timezone', literal(settings.timeZone, STRING), to, local),
      ),
    ],
  ),
];
