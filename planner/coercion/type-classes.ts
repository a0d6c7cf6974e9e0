/** The groups of types that coercion rules speak of. */
import {
  containsType,
  type DataType,
  type DayTimeIntervalType,
  formatType,
  type YearMonthIntervalType,
} from '../types.js';

export function isDatetime({ kind }: DataType): boolean {
  return kind === 'date' || kind === 'timestamp' || kind === 'timestamp_ntz';
}

export function isAnsiInterval(type: DataType): type is YearMonthIntervalType | DayTimeIntervalType {
  return type.kind === 'yearMonthInterval' || type.kind === 'dayTimeInterval';
}

/** Whether values of the type can be compared and sorted. */
export function isOrderable(type: DataType): boolean {
  return !containsType(type, ({ kind }) => kind === 'map' || kind === 'calendarInterval');
}

/** The type as a message names it: `DECIMAL(9,2)`. */
export function typeName(type: DataType): string {
  return type.kind === 'struct' ? formatType(type) : formatType(type).toUpperCase();
}
