/** Checks and conversions that Parquet's and Arrow's values have in common. */
import { TsqlError } from '../../../planner/errors.js';
import type { DataType, DayTimeUnit, YearMonthUnit } from '../../../planner/types.js';
import { printDecimal } from '../../functions/values/decimal.js';
import type { Arena } from '../../memory/arena.js';
import { bytes, kernels, type Address } from '../../memory/heap.js';
import { widthOf } from '../../vector/storage.js';
import { ALL_VALID, flatVector, type FlatVector } from '../../vector/vector.js';

export function checkUtf8(views: Address, count: number): void {
  if (kernels.viewsAreUtf8(views, count)) return;
  throw new TsqlError('INVALID_UTF8_STRING', {
    message: 'It has text that is not valid UTF-8.',
    hint: 'Declare it BINARY in the schema option to get the bytes.',
  });
}

/** A vector whose slots `fill` writes. */
export function filledVector(type: DataType, count: number, arena: Arena, fill: (slots: Address) => void): FlatVector {
  const slots = arena.allocate(count * widthOf(type));
  fill(slots);
  return flatVector(type, count, slots);
}

export function multiplyTimes(
  { data, length, validity = ALL_VALID }: { data: Address; length: number; validity?: Address },
  factor: number,
  out: Address,
): void {
  if (kernels.multiplyTimes(data, validity, length, factor, out)) return;
  throw new TsqlError('DATETIME_OVERFLOW', { message: 'It has a time more than 292,000 years from 1970.' });
}

/** `13:05:00.25`, from units of 10^-scale seconds since midnight. */
export function timeOfDayText(units: bigint, scale: number): string {
  const [whole, fraction = ''] = printDecimal(units, scale).split('.');
  const seconds = Number(whole);
  const clock = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map((part) =>
    `${Math.floor(part)}`.padStart(2, '0'),
  );
  return `${clock.join(':')}.${fraction}`.replace(/\.?0*$/, '');
}

export function signedBigEndian(value: Uint8Array): bigint {
  return BigInt.asIntN(8 * value.length, BigInt(`0x0${Buffer.from(value).toString('hex')}`));
}

export function uuidText(address: Address): string {
  return bytes.toString('hex', address, address + 16).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

/** Reads a name such as `interval day to hour`, from a file's metadata. */
export function intervalTypeNamed(name: string): DataType | undefined {
  const months = /^interval (year|month)(?: to (month))?$/.exec(name) as YearMonthUnit[] | null;
  if (months) return { kind: 'yearMonthInterval', from: months[1], to: months[2] ?? months[1] };
  const time = /^interval (day|hour|minute|second)(?: to (hour|minute|second))?$/.exec(name) as DayTimeUnit[] | null;
  return time ? { kind: 'dayTimeInterval', from: time[1], to: time[2] ?? time[1] } : undefined;
}
