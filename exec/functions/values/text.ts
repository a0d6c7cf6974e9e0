/** Values as CAST(value AS STRING) prints them. */
import type { Settings } from '../../../planner/settings.js';
import type { DataType, Value } from '../../../planner/types.js';
import {
  printCalendarInterval,
  printDate,
  printDayTimeInterval,
  printTimestamp,
  printTimestampNtz,
  printYearMonthInterval,
} from '../../datetime/print.js';
import { zoneNamed } from '../../datetime/zone.js';
import { magnitudeOf, printDecimal } from './decimal.js';
import { printDouble, printFloat } from './floating.js';

export type TextSettings = Pick<Settings, 'ansi' | 'timeZone'>;

type Printer = (value: Value) => string;

/** The printer gives `null` for NULL, as inside an array. */
export function valueToText(type: DataType, settings: TextSettings): Printer {
  const print = presentToText(type, settings) as Printer;
  return (value) => (value === null ? 'null' : print(value));
}

function presentToText(type: DataType, settings: TextSettings): (value: never) => string {
  switch (type.kind) {
    case 'float':
      return printFloat;
    case 'double':
      return printDouble;
    case 'decimal':
      return (value: bigint) => (settings.ansi ? printDecimal : printLegacyDecimal)(value, type.scale);
    case 'binary':
      return (value: Uint8Array) => Buffer.from(value).toString();
    case 'date':
      return printDate;
    case 'timestamp': {
      const zone = zoneNamed(settings.timeZone);
      return (value: bigint) => printTimestamp(value, zone);
    }
    case 'timestamp_ntz':
      return printTimestampNtz;
    case 'yearMonthInterval':
      return (value: number) => printYearMonthInterval(value, type);
    case 'dayTimeInterval':
      return (value: bigint) => printDayTimeInterval(value, type);
    case 'calendarInterval':
      return printCalendarInterval;
    case 'array': {
      const element = valueToText(type.element, settings);
      return (elements: Value[]) => `[${elements.map(element).join(', ')}]`;
    }
    case 'map': {
      const [key, value] = [valueToText(type.key, settings), valueToText(type.value, settings)];
      return (entries: Value[][]) => `{${entries.map(([k, v]) => `${key(k)} -> ${value(v)}`).join(', ')}}`;
    }
    case 'struct': {
      const fields = type.fields.map((field) => valueToText(field.type, settings));
      return (values: Value[]) => `{${fields.map((field, i) => field(values[i])).join(', ')}}`;
    }
    default:
      return String;
  }
}

/** Without ANSI mode, a decimal below a millionth has an exponent. */
function printLegacyDecimal(unscaled: bigint, scale: number): string {
  const decimals = String(magnitudeOf(unscaled)).length - 1;
  const exponent = decimals - scale;
  return exponent < -6 ? `${printDecimal(unscaled, decimals)}E${exponent}` : printDecimal(unscaled, scale);
}
