/** The kernels in front of the busiest date functions. Those that give timestamps need a fixed offset. */
import { BIGINT, DATE, type DataType, INT, TIMESTAMP } from '../../../planner/types.js';
import type { DateUnit } from '../../datetime/arithmetic.js';
import { MICROS_PER_DAY, MICROS_PER_SECOND } from '../../datetime/clock.js';
import type { TimeZone } from '../../datetime/zone.js';
import { calculateIntegers, Operation, relabel } from '../../expression/exact-kernels.js';
import type { KernelRun } from '../../expression/kernel-run.js';
import { wallClockOf } from '../../expression/wall-clock.js';
import { type Address, kernels } from '../../memory/heap.js';
import { storageOf } from '../../vector/storage.js';
import type { Vector } from '../../vector/vector.js';
import type { Accelerator } from '../define.js';

export type Operator = '+' | '-';
export type DateKernel = (dates: Address, count: number, out: Address) => void;

const MONTHS_IN: Readonly<Record<DateUnit, number>> = { week: 0, month: 1, quarter: 3, year: 12 };

export function dateFieldKernel(kernel: DateKernel): Accelerator {
  return ([dates], run) => run.unary(INT, dates, kernel);
}

export const lastDayKernel: Accelerator = ([dates], run) => run.unary(DATE, dates, kernels.lastDaysOfMonths);

/** For two values that are counts of the same unit, such as a date and a number of days. */
export function countingKernel(operator: Operator, type: DataType): Accelerator {
  const counts = storageOf(type) === 'i32' ? INT : BIGINT;
  const operation = operator === '+' ? Operation.add : Operation.subtract;
  return ([left, right], run) =>
    relabel(calculateIntegers(operation, relabel(left, counts, run), relabel(right, counts, run), run), type, run);
}

export function monthStepKernel(operator: Operator): Accelerator {
  return ([dates, months], run) =>
    run.binary(DATE, dates, months, (...operands) => kernels.addMonthsToDates(operator === '+' ? 1 : -1, ...operands));
}

export function clockFieldKernel(unitSeconds: number, zone: TimeZone): Accelerator {
  const offset = BigInt((zone.fixedOffset ?? 0) * 1e6);
  return ([instants], run) => {
    const micros = zone.fixedOffset === undefined ? wallClockOf(instants, zone, run) : instants;
    return run.unary(INT, micros, (values, count, out) => kernels.clockFields(unitSeconds, offset, values, count, out));
  };
}

export function dateTruncationKernel(unit: DateUnit | bigint | undefined): Accelerator | undefined {
  if (typeof unit !== 'string') return undefined;
  return ([dates], run) =>
    run.unary(DATE, dates, (values, count, out) => kernels.truncateDates(MONTHS_IN[unit], values, count, out));
}

export function timestampTruncationKernel(
  unit: DateUnit | bigint | undefined,
  { fixedOffset }: TimeZone,
): Accelerator | undefined {
  if (unit === undefined || fixedOffset === undefined) return undefined;
  const [micros, months] = typeof unit === 'bigint' ? [unit, 0] : [0n, MONTHS_IN[unit]];
  const offset = BigInt(fixedOffset * 1e6);
  return ([, instants], run) =>
    run.unary(instants.type, instants, (...operands) =>
      kernels.truncateTimestamps(micros, months, offset, ...operands),
    );
}

/** Multiplies 64-bit counts by a constant, or divides them rounding toward zero. */
function scaled(operation: Operation, counts: Vector, factor: bigint, run: KernelRun): Vector {
  return calculateIntegers(operation, relabel(counts, BIGINT, run), run.constant(BIGINT, factor), run);
}

export function fromUnitsKernel(unit: bigint): Accelerator {
  return ([counts], run) => relabel(scaled(Operation.multiply, counts, unit, run), TIMESTAMP, run);
}

export function toUnitsKernel(unit: bigint): Accelerator {
  return ([instants], run) =>
    run.unary(BIGINT, instants, (values, count, out) => kernels.countUnits(unit, values, count, out));
}

export const wholeSecondsKernel: Accelerator = ([instants], run) =>
  scaled(Operation.divide, instants, MICROS_PER_SECOND, run);

export function dateDifferenceKernel(type: DataType): Accelerator {
  return (dates, run) => {
    const [end, start] = dates.map((date) => run.unary(BIGINT, date, kernels.int32sToInt64s));
    return relabel(
      scaled(Operation.multiply, calculateIntegers(Operation.subtract, end, start, run), MICROS_PER_DAY, run),
      type,
      run,
    );
  };
}

export function unitsBetweenKernel(unit: number | bigint, { fixedOffset }: TimeZone): Accelerator | undefined {
  if (typeof unit === 'number' || fixedOffset === undefined) return undefined;
  return ([, start, end], run) => {
    const elapsed = calculateIntegers(Operation.subtract, relabel(end, BIGINT, run), relabel(start, BIGINT, run), run);
    return scaled(Operation.divide, elapsed, unit, run);
  };
}
