/** Microseconds since 1970 as a wall clock shows them. Nothing here knows of time zones. */
import type { DayTimeUnit } from '../../planner/types.js';

export const SECONDS_PER_DAY = 86_400;
export const MICROS_PER_SECOND = 1_000_000n;
export const MICROS_PER_MINUTE = 60_000_000n;
export const MICROS_PER_HOUR = 3_600_000_000n;
export const MICROS_PER_DAY = 86_400_000_000n;

export const MICROS_PER: Readonly<Record<DayTimeUnit, bigint>> = {
  day: MICROS_PER_DAY,
  hour: MICROS_PER_HOUR,
  minute: MICROS_PER_MINUTE,
  second: MICROS_PER_SECOND,
};

export interface ClockReading {
  /** The date, in days since 1970. */
  readonly days: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly micro: number;
}

export function floorDiv(value: bigint, divisor: bigint): bigint {
  return value >= 0n ? value / divisor : (value + 1n) / divisor - 1n;
}

/** Whether a count of microseconds fits the 64 bits that hold it. */
export function fitsLong(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

export function daysOf(micros: bigint): number {
  return Number(floorDiv(micros, MICROS_PER_DAY));
}

export function midnightOf(days: number): bigint {
  return BigInt(days) * MICROS_PER_DAY;
}

export function readClock(micros: bigint): ClockReading {
  const days = floorDiv(micros, MICROS_PER_DAY);
  const microOfDay = Number(micros - days * MICROS_PER_DAY);
  const seconds = Math.floor(microOfDay / 1e6);
  return {
    days: Number(days),
    hour: Math.floor(seconds / 3600),
    minute: Math.floor(seconds / 60) % 60,
    second: seconds % 60,
    micro: microOfDay - seconds * 1e6,
  };
}

export function microsOf({ days, hour, minute, second, micro }: ClockReading): bigint {
  return midnightOf(days) + BigInt(((hour * 60 + minute) * 60 + second) * 1e6 + micro);
}

/** The digits after a decimal point as microseconds. Finer digits are dropped. */
export function fractionToMicros(digits = ''): number {
  return Number(digits.slice(0, 6).padEnd(6, '0'));
}

/** As Java turns a double into a long: toward zero, stopping at the ends of the range, with NaN as zero. */
export function truncateToLong(value: number): bigint {
  if (value >= 2 ** 63) return 2n ** 63n - 1n;
  return BigInt(Math.trunc(Math.max(value, -(2 ** 63))) || 0);
}
