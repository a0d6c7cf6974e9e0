/** Constants. Each is printed so that Spark gives it exactly its type, with a cast where no literal has that type. */
import type { DataType, DayTimeIntervalType, DecimalType, Value, YearMonthIntervalType } from '../../types.js';
import type { TypedLiteral } from '../syntax.js';
import { printString } from './quote.js';
import { printType } from './type.js';

const SUFFIXES = { tinyint: 'Y', smallint: 'S', int: '', bigint: 'L', float: 'F', double: 'D' };

/** In months or microseconds. */
const UNIT_SIZES = {
  year: 12n,
  month: 1n,
  day: 86_400_000_000n,
  hour: 3_600_000_000n,
  minute: 60_000_000n,
  second: 1_000_000n,
};

/** The calendar repeats after 400 years. */
const DAYS_IN_CYCLE = 146_097;

export function printTypedLiteral({ type, text }: TypedLiteral): string {
  if (typeof type === 'string') return `${type.toUpperCase()} ${printString(text)}`;
  return `INTERVAL ${printString(text)}${printType(type).slice('INTERVAL'.length)}`;
}

export function printValue(value: Value, type: DataType): string {
  if (value === null || type.kind === 'void') return type.kind === 'void' ? 'NULL' : cast('NULL', type);
  switch (type.kind) {
    case 'boolean':
      return value ? 'TRUE' : 'FALSE';
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
      return `${value as number | bigint}${SUFFIXES[type.kind]}`;
    case 'float':
    case 'double':
      if (!Number.isFinite(value)) return cast(`'${value as number}'`, type);
      return `${Object.is(value, -0) ? '-0' : (value as number)}${SUFFIXES[type.kind]}`;
    case 'decimal':
      return printDecimal(value as bigint, type);
    case 'string':
      return printString(value as string);
    case 'binary':
      return `X'${Array.from(value as Uint8Array, (byte) => byte.toString(16).padStart(2, '0')).join('')}'`;
    case 'date':
      return `DATE '${dateOf(value as number)}'`;
    case 'timestamp':
      return `TIMESTAMP '${timestampOf(value as bigint)}Z'`;
    case 'timestamp_ntz':
      return `TIMESTAMP_NTZ '${timestampOf(value as bigint)}'`;
    case 'yearMonthInterval':
    case 'dayTimeInterval':
      return printInterval(BigInt(value as number | bigint), type);
    default:
      return printComposite(value as readonly Value[], type);
  }
}

function printComposite(parts: readonly Value[], type: DataType): string {
  const call = (name: string, args: readonly string[]): string =>
    args.length > 0 ? `${name}(${args.join(', ')})` : cast(`${name}()`, type);
  switch (type.kind) {
    case 'array':
      return call(
        'array',
        parts.map((element) => printValue(element, type.element)),
      );
    case 'map':
      return call(
        'map',
        (parts as Value[][]).flatMap(([key, value]) => [printValue(key, type.key), printValue(value, type.value)]),
      );
    case 'struct':
      return call(
        'named_struct',
        type.fields.flatMap((field, i) => [printString(field.name), printValue(parts[i], field.type)]),
      );
    default: {
      const [months, days, microseconds] = parts as [number, number, bigint];
      return `make_interval(0, ${months}, 0, ${days}, 0, 0, ${withPoint(microseconds, 6)})`;
    }
  }
}

function cast(text: string, type: DataType): string {
  return `CAST(${text} AS ${printType(type)})`;
}

function printDecimal(unscaled: bigint, type: DecimalType): string {
  const text = `${withPoint(unscaled, type.scale)}BD`;
  const digits = String(unscaled).replace('-', '').length;
  return Math.max(digits, type.scale) === type.precision ? text : cast(text, type);
}

function withPoint(unscaled: bigint, scale: number): string {
  if (unscaled < 0n) return `-${withPoint(-unscaled, scale)}`;
  const digits = String(unscaled).padStart(scale + 1, '0');
  return scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** The first and last units are both named, even with an amount of 0, since they decide the type. */
function printInterval(total: bigint, { from, to }: YearMonthIntervalType | DayTimeIntervalType): string {
  const term = (size: bigint, unit: typeof from): string =>
    `${unit === 'second' ? withPoint(size, 6) : size / UNIT_SIZES[unit]} ${unit.toUpperCase()}`;
  return `INTERVAL ${term(total, from)}${from === to ? '' : ` ${term(total % UNIT_SIZES[from], to)}`}`;
}

/** Spark's dates reach further than those of JavaScript, so the day is found within one cycle of the calendar. */
function dateOf(days: number): string {
  const cycles = Math.floor(days / DAYS_IN_CYCLE);
  const date = new Date((days - cycles * DAYS_IN_CYCLE) * 86_400_000);
  const year = date.getUTCFullYear() + 400 * cycles;
  return `${year < 0 ? '-' : ''}${String(Math.abs(year)).padStart(4, '0')}${date.toISOString().slice(4, 10)}`;
}

function timestampOf(microseconds: bigint): string {
  const { day } = UNIT_SIZES;
  const ofDay = ((microseconds % day) + day) % day;
  const clock = new Date(Number(ofDay / 1000n)).toISOString().slice(11, 19);
  return `${dateOf(Number((microseconds - ofDay) / day))} ${clock}${withPoint(ofDay % 1_000_000n, 6).slice(1)}`;
}
