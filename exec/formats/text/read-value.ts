/** From text to a value of a given type. This is the whole rule; the kernels know only its common cases. */
import { TsqlError } from '../../../planner/errors.js';
import { formatType, type DataType, type IntegerKind, type Value } from '../../../planner/types.js';
import { parseDayTimeInterval, parseYearMonthInterval } from '../../datetime/interval.js';
import { parseDate, parseTimestamp, parseTimestampNtz } from '../../datetime/parse.js';
import { compileParser } from '../../datetime/pattern-parse.js';
import { dateToTimestamp, UTC, zoneNamed } from '../../datetime/zone.js';
import { MISFIT, type ColumnForm, type Spelling, type ValueReader } from './column.js';
import { readMoment } from './dates.js';
import { doubleHolds, nonFiniteNumber, plainNumber, readNumeral, toDecimal, toInteger } from './numbers.js';

type Parse<T = Value> = (text: string) => T | undefined;

/** With tsql's defaults, spaces round anything but a string mean nothing, and spaces alone are NULL. */
export function textReader(column: ColumnForm, spelling: Spelling): ValueReader<string> {
  const { kind } = column.type;
  if (kind === 'string') return (text) => text;
  if (kind === 'binary') return (text) => new TextEncoder().encode(text);
  if (kind === 'void') return () => MISFIT;
  const parse = parserOf(column, spelling);
  if (spelling.rules === 'spark') return (text) => parse(text) ?? MISFIT;
  return (text) => (text.trim() === '' ? null : (parse(text.trim()) ?? MISFIT));
}

function parserOf(column: ColumnForm, spelling: Spelling): Parse {
  const { type } = column;
  switch (type.kind) {
    case 'boolean':
      return spelling.rules === 'cast' ? parseLooseBoolean : parseBoolean;
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
    case 'float':
    case 'double':
    case 'decimal':
      return numberParser(column, spelling);
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
      return momentParser(column, spelling);
    case 'yearMonthInterval':
      return (text) => unlessInvalid(() => parseYearMonthInterval(text, type));
    case 'dayTimeInterval':
      return (text) => unlessInvalid(() => parseDayTimeInterval(text, type));
    default:
      throw unsupportedType(type);
  }
}

function unsupportedType(type: DataType): TsqlError {
  return new TsqlError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', {
    message: `A value of type ${formatType(type)} cannot be read from plain text.`,
    hint: 'Read the column as a string, then convert it, for example with from_json.',
  });
}

function unlessInvalid<T>(parse: () => T): T | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof TsqlError) return undefined;
    throw error;
  }
}

export function parseBoolean(text: string): boolean | undefined {
  return /^(?:true|false)$/i.test(text) ? text.length === 4 : undefined;
}

function parseLooseBoolean(text: string): boolean | undefined {
  return /^(?:t|true|y|yes|1)$/i.test(text) || (/^(?:f|false|n|no|0)$/i.test(text) ? false : undefined);
}

function numberParser(column: ColumnForm, spelling: Spelling): Parse {
  const { type } = column;
  const separator = column.decimalSeparator ?? spelling.decimalSeparator ?? '.';
  const isExact = spelling.rules === 'exact';
  const isFloating = type.kind === 'float' || type.kind === 'double';
  const parsePlain = plainNumberParser(type, spelling);

  function plain(text: string): string | undefined {
    if (isExact) return plainNumber(text, separator);
    if (separator === ',')
      return plainNumber(text, separator) ?? (text.includes('.') ? undefined : text.replace(',', '.'));
    if (spelling.rules === 'cast') return (spelling.decimalSeparator && plainNumber(text, separator)) ?? text;
    // Java reads a double with spaces round it or a letter after it, and Spark drops a decimal's commas.
    if (isFloating) return text.trim().replace(/[fd]$/i, '');
    return type.kind === 'decimal' ? text.replaceAll(',', '') : text;
  }
  return (text) => parsePlain(plain(text) ?? '') ?? (isFloating ? nonFinite(text, spelling) : undefined);
}

export function nonFinite(text: string, { nanValue, positiveInf, negativeInf }: Spelling): number | undefined {
  if (text === nanValue) return NaN;
  return text === positiveInf ? Infinity : text === negativeInf ? -Infinity : nonFiniteNumber(text);
}

/** For text with a decimal point and nothing else but a sign, digits and an exponent. */
export function plainNumberParser(type: DataType, { rules }: Spelling): Parse<number | bigint> {
  switch (type.kind) {
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
      return (text) => toInteger(text, type.kind as IntegerKind);
    case 'decimal':
      return (text) => {
        const numeral = readNumeral(text);
        return numeral && (rules !== 'exact' || numeral.scale <= type.scale) ? toDecimal(numeral, type) : undefined;
      };
    default:
      return (text) => {
        const numeral = readNumeral(text);
        if (!numeral || (rules === 'exact' && !doubleHolds(numeral))) return undefined;
        return type.kind === 'float' ? Math.fround(Number(text)) : Number(text);
      };
  }
}

/** The pattern that the options give for a type of date or time. */
export function patternFor({ kind }: DataType, spelling: Spelling): string | undefined {
  if (kind === 'date') return spelling.dateFormat;
  return kind === 'timestamp' ? spelling.timestampFormat : spelling.timestampNtzFormat;
}

function momentParser({ type, dateOrder }: ColumnForm, spelling: Spelling): Parse {
  const zone = type.kind === 'timestamp' ? zoneNamed(spelling.timeZone) : UTC;
  const isDate = type.kind === 'date';
  const pattern = patternFor(type, spelling);
  const parser = pattern === undefined ? undefined : compileParser(pattern);
  const byPattern: Parse = (text) => {
    if (isDate) return parser?.date(text);
    return type.kind === 'timestamp' ? parser?.timestamp(text, zone) : parser?.timestampNtz(text);
  };
  const byCast: Parse = (text) => {
    if (isDate) return parseDate(text);
    return type.kind === 'timestamp' ? parseTimestamp(text, zone) : parseTimestampNtz(text);
  };
  if (spelling.rules === 'spark') return parser ? byPattern : byCast;

  const dates = !isDate && spelling.dateFormat !== undefined ? compileParser(spelling.dateFormat) : undefined;
  const byDatePattern: Parse = (text) => {
    const days = dates?.date(text);
    return days === undefined ? undefined : dateToTimestamp(days, zone);
  };
  const bySpelling: Parse = (text) => {
    const moment = readMoment(text, dateOrder);
    if (spelling.rules === 'cast') return byCast(moment?.iso ?? text);
    return moment && !(isDate && moment.hasTime) ? byCast(moment.iso) : undefined;
  };
  return (text) => byPattern(text) ?? byDatePattern(text) ?? bySpelling(text);
}
