/** Casts from STRING. */
import { TsqlError } from '../../../planner/errors.js';
import { type DecimalType, MAX_PRECISION, type Value } from '../../../planner/types.js';
import { parseCalendarInterval, parseDayTimeInterval, parseYearMonthInterval } from '../../datetime/interval.js';
import { parseDate, parseTimestamp, parseTimestampNtz, trimBlanks } from '../../datetime/parse.js';
import { zoneNamed } from '../../datetime/zone.js';
import { type Conversion, malformed, orNull } from './cast-errors.js';
import { fitDecimal, magnitudeOf, parseDecimal } from './decimal.js';
import { parseDouble } from './floating.js';
import { fitsInteger, wrapInteger } from './integers.js';

export function stringCaster(conversion: Conversion): (text: string) => Value {
  const parse = parserOf(conversion);
  return (text) => {
    const value = parse(text);
    return value === undefined ? malformed(text, conversion) : value;
  };
}

/** The parser gives undefined for malformed text. */
function parserOf(conversion: Conversion): (text: string) => Value | undefined {
  const { to, mode, timeZone } = conversion;
  switch (to.kind) {
    case 'binary':
      return (text) => new Uint8Array(Buffer.from(text));
    case 'boolean':
      return parseBoolean;
    case 'double':
      return parseDouble;
    case 'float':
      return (text) => {
        const value = parseDouble(text);
        return value && Math.fround(value);
      };
    case 'decimal':
      return (text) => (mode === 'ansi' ? readDecimal(text, to) : orNull(() => readDecimal(text, to)));
    case 'date':
      return parseDate;
    case 'timestamp': {
      const zone = zoneNamed(timeZone);
      return (text) => parseTimestamp(text, zone);
    }
    case 'timestamp_ntz':
      return parseTimestampNtz;
    case 'yearMonthInterval':
      return (text) => parseYearMonthInterval(text, to);
    case 'dayTimeInterval':
      return (text) => parseDayTimeInterval(text, to);
    case 'calendarInterval':
      return (text) => parseCalendarInterval(text) ?? null;
    default:
      return (text) => parseInteger(text, conversion);
  }
}

function parseBoolean(untrimmed: string): boolean | undefined {
  const text = trimBlanks(untrimmed);
  if (/^(?:t|true|y|yes|1)$/i.test(text)) return true;
  return /^(?:f|false|n|no|0)$/i.test(text) ? false : undefined;
}

/** Without ANSI mode a fraction is allowed, and dropped. */
function parseInteger(text: string, { to, mode }: Conversion): Value | undefined {
  const match = /^([+-]?)(?=[\d.])(\d*)(\.\d*)?$/.exec(trimBlanks(text));
  if (!match || (match[3] && mode !== 'legacy')) return undefined;
  const value = BigInt(`${match[1]}0${match[2]}`);
  return fitsInteger(value, to) ? wrapInteger(value, to) : undefined;
}

function readDecimal(text: string, type: DecimalType): bigint | undefined {
  const decimal = parseDecimal(trimBlanks(text));
  if (!decimal) return undefined;
  const wholeDigits = String(magnitudeOf(decimal.unscaled)).length - decimal.scale;
  if (wholeDigits > MAX_PRECISION) {
    throw new TsqlError('NUMERIC_OUT_OF_SUPPORTED_RANGE', {
      message: `'${text}' has more than ${MAX_PRECISION} digits before the point.`,
      hint: 'Cast it to DOUBLE.',
    });
  }
  return wholeDigits < -MAX_PRECISION ? 0n : fitDecimal(decimal.unscaled, decimal.scale, type);
}
