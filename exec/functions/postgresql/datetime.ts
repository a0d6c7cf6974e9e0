/** PostgreSQL's fields, truncation and formats of dates and times. */
import { explicitCast } from '../../../planner/coercion/cast.js';
import { notImplemented } from '../../../planner/errors.js';
import type { BindContext } from '../../../planner/functions.js';
import { type Expression, literal } from '../../../planner/logical/expression.js';
import { DATE, decimalType, INT, STRING, TIMESTAMP, TIMESTAMP_NTZ } from '../../../planner/types.js';
import { floorDiv, MICROS_PER } from '../../datetime/clock.js';
import { compileFormatter } from '../../datetime/pattern-format.js';
import { UTC } from '../../datetime/zone.js';
import { type Family, t, takes } from '../define.js';
import { cast, toNumeric } from './casts.js';
import { internal, POSTGRESQL_PREFIX, textOf } from './declare.js';

const SAME_FIELDS = ['year', 'quarter', 'month', 'week', 'day', 'doy', 'hour', 'minute', 'second'];
const RENAMED_FIELDS: ReadonlyMap<string, string> = new Map([
  ['isodow', 'dow_iso'],
  ['isoyear', 'yearofweek'],
]);
const DATE_UNITS = ['year', 'quarter', 'month', 'week'];
const CLOCK_UNITS = ['day', 'hour', 'minute', 'second'] as const;

const FORMATS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    ...{ YYYY: 'yyyy', yyyy: 'yyyy', YY: 'yy', MM: 'MM', mm: 'MM', DDD: 'DDD', DD: 'dd', dd: 'dd' },
    ...{ Mon: 'MMM', FMMonth: 'MMMM', Dy: 'EEE', FMDay: 'EEEE', Q: 'Q' },
    ...{ HH24: 'HH', hh24: 'HH', HH12: 'hh', HH: 'hh', MI: 'mm', mi: 'mm', SS: 'ss', ss: 'ss' },
    ...{ MS: 'SSS', US: 'SSSSSS', AM: 'a', PM: 'a' },
  }),
);

const moment = t.oneOf(t.exactly(t.timestamp), t.exactly(t.timestampNtz), t.exactly(t.date));
const constant = t.constant(t.string);
const string = (value: string): Expression => literal(value, STRING);

/** The result is a numeric, so that dividing it does not truncate. */
function extract([written, input]: readonly Expression[], context: BindContext): Expression {
  const field = textOf(written).toLowerCase();
  const { kind } = input.type;
  if (field === 'epoch') {
    const seconds = context.call(
      `${POSTGRESQL_PREFIX}epoch`,
      kind === 'date' ? cast(input, TIMESTAMP_NTZ, context) : input,
    );
    return kind === 'date' ? explicitCast(seconds, decimalType(19, 0), 'ansi') : seconds;
  }
  if (kind === 'dayTimeInterval') throw notImplemented(`the field ${field} of an interval`);
  if (field === 'dow') return toNumeric(context.call('-', context.call('dayofweek', input), literal(1, INT)), context);
  const name = SAME_FIELDS.includes(field) ? field : RENAMED_FIELDS.get(field);
  if (!name) throw notImplemented(`the field ${field}`);
  return toNumeric(context.call('extract', string(name), input), context);
}

/** A timestamp without a time zone stays one, and never passes through the session's zone. */
function truncate([written, input]: readonly Expression[], context: BindContext): Expression {
  const unit = textOf(written).toLowerCase();
  const clockUnit = CLOCK_UNITS.find((name) => name === unit);
  if (!clockUnit && !DATE_UNITS.includes(unit)) throw notImplemented(`date_trunc to the unit '${unit}'`);
  if (input.type.kind !== 'timestamp_ntz')
    return context.call('date_trunc', string(unit), cast(input, TIMESTAMP, context));
  if (clockUnit)
    return context.call(`${POSTGRESQL_PREFIX}floor_time`, input, literal(MICROS_PER[clockUnit], t.bigint.type));
  return cast(context.call('trunc', cast(input, DATE, context), string(unit)), TIMESTAMP_NTZ, context);
}

function sparkPattern(format: string): Expression {
  const parts =
    format.match(/"[^"'\\]+"|YYYY|yyyy|HH24|hh24|HH12|FMMonth|FMDay|Mon(?!th)|DDD|S{4}|s{4}|[a-zA-Z]{2}|[^]/g) ?? [];
  const respelled = parts.map((part) => {
    const known = /^[-/:., _]$/.test(part)
      ? part
      : part.length > 2 && part[0] === '"'
        ? `'${part.slice(1, -1)}'`
        : FORMATS.get(part);
    if (known === undefined) throw notImplemented(`${part} in the format '${format}'`);
    return known;
  });
  // Side by side, the same letters would read as one longer field.
  if (respelled.some((part, i) => /[a-z']/i.test(part[0]) && respelled[i - 1]?.endsWith(part[0]))) {
    throw notImplemented(`the format '${format}'`);
  }
  return string(respelled.join(''));
}

function formatMoment([input, format]: readonly Expression[], context: BindContext): Expression {
  const pattern = sparkPattern(textOf(format));
  if (input.type.kind !== 'timestamp_ntz') return context.call('date_format', input, pattern);
  return context.call(`${POSTGRESQL_PREFIX}format_time`, input, pattern);
}

/** The two fill in missing fields, and short years, differently. */
function parseDate([input, format]: readonly Expression[], context: BindContext): Expression {
  if (!/yyyy/i.test(textOf(format))) throw notImplemented('to_date with a format that lacks YYYY');
  return context.call('to_date', input, sparkPattern(textOf(format)));
}

export const datetime: Family = [
  internal('extract', [takes(constant, t.oneOf(moment, t.dayTimeInterval)).rewrite(extract)]),
  internal('date_trunc', [takes(constant, moment).rewrite(truncate)]),
  internal('to_char', [takes(moment, constant).rewrite(formatMoment)]),
  internal('to_date', [takes(t.string, constant).rewrite(parseDate)]),
  internal('epoch', [
    takes(t.any)
      .gives(decimalType(19, 6))
      .compute((micros) => micros),
  ]),
  internal('floor_time', [
    takes(t.timestampNtz, t.bigint)
      .gives(t.timestampNtz)
      .compute((micros, unit) => floorDiv(micros, unit) * unit),
  ]),
  internal('format_time', [
    takes(t.timestampNtz, constant)
      .gives(t.string)
      .prepare(({ args }) => {
        const formatter = compileFormatter(textOf(args[1]));
        return (micros) => formatter.timestamp(micros, UTC);
      }),
  ]),
];
