/** Functions that read and write dates and timestamps as text, with or without a pattern. */
import { writtenCast } from '../../../planner/coercion/special-moments.js';
import { TsqlError } from '../../../planner/errors.js';
import type { Settings } from '../../../planner/settings.js';
import { DATE, type DataType, isNumeric, TIMESTAMP, TIMESTAMP_NTZ } from '../../../planner/types.js';
import { MICROS_PER_SECOND } from '../../datetime/clock.js';
import { refuseLegacyPolicy } from '../../datetime/legacy-policy.js';
import { compileFormatter } from '../../datetime/pattern-format.js';
import { compileParser } from '../../datetime/pattern-parse.js';
import { timestampToDate, zoneNamed } from '../../datetime/zone.js';
import {
  type Accelerator,
  type CallSite,
  type Definition,
  type Family,
  type Overload,
  rememberLast,
  scalar,
  t,
  takes,
} from '../define.js';
import { fromUnitsKernel, wholeSecondsKernel } from './accelerators.js';
import { layoutReader, layoutWriter } from './layouts.js';
import { neverStrict, strictInAnsi, type Strictness, zoneFor } from './moments.js';

const DEFAULT_PATTERN = 'yyyy-MM-dd HH:mm:ss';
const optionalPattern = t.optional(t.string, DEFAULT_PATTERN);
const moment = t.oneOf(t.exactly(t.timestamp), t.exactly(t.timestampNtz), t.exactly(t.date));

function timestampWriter(settings: Settings): (instant: bigint, pattern: string) => string {
  refuseLegacyPolicy(settings);
  const zone = zoneNamed(settings.timeZone);
  const formatterFor = rememberLast(compileFormatter);
  return (instant, pattern) => formatterFor(pattern).timestamp(instant, zone);
}

/** A bad pattern is always an error. Bad text is one only when strict. */
function timestampReader(
  type: DataType,
  settings: Settings,
  isStrict: Strictness,
): (text: string, pattern: string) => bigint | null {
  refuseLegacyPolicy(settings);
  const zone = zoneFor(type, settings);
  const parserFor = rememberLast(compileParser);
  return (text, pattern) => {
    const parser = parserFor(pattern);
    const value = type.kind === 'timestamp_ntz' ? parser.timestampNtz(text) : parser.timestamp(text, zone);
    if (value !== undefined || !isStrict(settings)) return value ?? null;
    throw new TsqlError('CANNOT_PARSE_TIMESTAMP', {
      message: `'${text}' is not a date or time of the form '${pattern}'.`,
      hint: 'try_to_timestamp and try_to_date give NULL for such text.',
    });
  };
}

/** Without a pattern, and for values that are not text, the function is a cast. */
function converter(name: string, type: DataType, isStrict: Strictness, summary: string): Definition {
  const numbers = t.group('number', isNumeric, TIMESTAMP);
  const source = type === TIMESTAMP ? t.oneOf(t.string, moment, numbers) : t.oneOf(t.string, moment);
  const cast = (parameters: readonly t.Parameter[]): Overload =>
    takes(...parameters).rewrite(([value], context) =>
      writtenCast(value, { type, mode: isStrict(context.settings) ? 'ansi' : 'try' }, context),
    );
  const byPattern = takes(t.string, t.string)
    .gives(type)
    .accelerate(({ constants, settings }) => layoutReader(constants[1], type, zoneFor(type, settings)))
    .prepare(({ settings }) => {
      const read = timestampReader(type, settings, isStrict);
      if (type !== DATE) return read;
      const zone = zoneNamed(settings.timeZone);
      return (text, pattern) => {
        const instant = read(text, pattern);
        return instant === null ? null : timestampToDate(instant, zone);
      };
    });
  return scalar(name, summary, [cast([source]), byPattern, cast([moment, t.exactly(t.string)])]);
}

function secondsWriter({ constants, settings }: CallSite): Accelerator | undefined {
  const write = layoutWriter(constants[1], zoneNamed(settings.timeZone));
  const toInstants = fromUnitsKernel(MICROS_PER_SECOND);
  return write && ((seconds, run) => write([toInstants(seconds, run)!], run));
}

const secondsOfText = takes(t.exactly(t.string), optionalPattern)
  .gives(t.bigint)
  .prepare(({ settings }) => {
    const read = timestampReader(TIMESTAMP, settings, strictInAnsi);
    return (text, pattern) => {
      const instant = read(text, pattern);
      return instant === null ? null : instant / MICROS_PER_SECOND;
    };
  });

const secondsOfMoment: readonly Overload[] = [
  takes(t.oneOf(t.exactly(t.timestamp), t.exactly(t.timestampNtz)), t.nullable(optionalPattern))
    .gives(t.bigint)
    .total()
    .accelerate(() => wholeSecondsKernel)
    .compute((micros) => micros / MICROS_PER_SECOND),
  takes(t.exactly(t.date), optionalPattern).rewrite(([date], { call }) =>
    call('to_unix_timestamp', call('timestamp', date)),
  ),
];

export const textFunctions: Family = [
  scalar('date_format', 'Writes a timestamp by a pattern.', [
    takes(t.timestamp, t.string)
      .gives(t.string)
      .accelerate(({ constants, settings }) => layoutWriter(constants[1], zoneNamed(settings.timeZone)))
      .prepare(({ settings }) => timestampWriter(settings)),
  ]),
  scalar('from_unixtime', 'Writes the time that many seconds after 1970 by a pattern.', [
    takes(t.bigint, optionalPattern)
      .gives(t.string)
      .accelerate(secondsWriter)
      .prepare(({ settings }) => {
        const write = timestampWriter(settings);
        return (seconds, pattern) => write(BigInt.asIntN(64, seconds * MICROS_PER_SECOND), pattern);
      }),
  ]),
  converter('to_date', DATE, strictInAnsi, 'Reads a date, by a pattern or as CAST does.'),
  converter('try_to_date', DATE, neverStrict, 'As `to_date`, but gives NULL for text that is not a date.'),
  {
    ...converter('to_timestamp', TIMESTAMP, strictInAnsi, 'Reads a TIMESTAMP, by a pattern or as CAST does.'),
    aliases: ['to_timestamp_ltz'],
  },
  converter(
    'try_to_timestamp',
    TIMESTAMP,
    neverStrict,
    'As `to_timestamp`, but gives NULL for text that is not a timestamp.',
  ),
  converter('to_timestamp_ntz', TIMESTAMP_NTZ, strictInAnsi, 'Reads a TIMESTAMP_NTZ, by a pattern or as CAST does.'),
  scalar('to_unix_timestamp', 'The seconds from 1970 to a date, a timestamp or text read by a pattern.', [
    secondsOfText,
    ...secondsOfMoment,
  ]),
  scalar(
    {
      name: 'unix_timestamp',
      columnName: ([time = 'current_timestamp()', pattern = DEFAULT_PATTERN], name) => `${name}(${time}, ${pattern})`,
    },
    'As `to_unix_timestamp`. Without arguments, the seconds from 1970 to the start of the query.',
    [secondsOfText, ...secondsOfMoment, takes().rewrite((_, { call }) => call('to_unix_timestamp', call('now')))],
  ),
];
