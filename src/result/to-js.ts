/** SQL values as the library gives them to JavaScript. */
import { floorDiv } from '../../exec/datetime/clock.js';
import { distinctNames } from '../../exec/formats/names.js';
import { valueToText } from '../../exec/functions/values/text.js';
import { limitExceeded } from '../../planner/errors.js';
import type { Settings } from '../../planner/settings.js';
import type { DataType, Value } from '../../planner/types.js';
import type { BigintMode } from '../options.js';

export type Convert<T> = (value: Value) => T | null;
type List = readonly Value[];

export interface Conversion {
  readonly settings: Settings;
  readonly bigint?: BigintMode;
}

export function toText(type: DataType, settings: Settings): Convert<string> {
  return skippingNull(valueToText(type, settings));
}

export function toJs(type: DataType, conversion: Conversion): Convert<unknown> {
  switch (type.kind) {
    case 'bigint':
      return conversion.bigint === 'always' ? unchanged : skippingNull((value) => numberIfExact(value as bigint));
    case 'timestamp':
    case 'timestamp_ntz':
      return skippingNull((value) => dateOf(value as bigint));
    case 'decimal':
    case 'date':
    case 'yearMonthInterval':
    case 'dayTimeInterval':
    case 'calendarInterval':
      return toText(type, conversion.settings);
    case 'array': {
      const element = toJs(type.element, conversion);
      return skippingNull((elements) => (elements as List).map(element));
    }
    case 'map': {
      const [key, value] = [toJs(type.key, conversion), toJs(type.value, conversion)];
      return skippingNull((pairs) => new Map((pairs as List[]).map((pair) => [key(pair[0]), value(pair[1])])));
    }
    case 'struct': {
      const fields = type.fields.map((field) => toJs(field.type, conversion));
      const makeRecord = recordMaker(type.fields.map((field) => field.name));
      return skippingNull((values) => makeRecord((i) => fields[i]((values as List)[i])));
    }
    default:
      return unchanged;
  }
}

/** Makes plain objects with these keys. */
export function recordMaker(names: readonly string[]): (valueAt: (i: number) => unknown) => Record<string, unknown> {
  const keys = distinctNames(names);
  // In a copy of this, `__proto__` is a property of its own, so assigning to it changes no prototype.
  const template = Object.fromEntries<unknown>(keys.map((key) => [key, null]));
  return (valueAt) => {
    const record = { ...template };
    for (let i = 0; i < keys.length; i++) record[keys[i]] = valueAt(i);
    return record;
  };
}

function unchanged(value: Value): Value {
  return value;
}

function skippingNull<T>(convert: (value: Value) => T): Convert<T> {
  return (value) => (value === null ? null : convert(value));
}

function numberIfExact(value: bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

function dateOf(micros: bigint): Date {
  const date = new Date(Number(floorDiv(micros, 1000n)));
  if (!Number.isNaN(date.getTime())) return date;
  throw limitExceeded({ message: 'A timestamp is beyond the range of a Date.', hint: 'Use toText() or toArrow().' });
}
