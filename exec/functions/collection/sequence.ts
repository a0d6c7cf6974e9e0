/** `sequence`, over integers, dates and timestamps. */
import { commonType } from '../../../planner/coercion/common-type.js';
import { isDatetime } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import { arrayType, type DataType, isInteger, type Value } from '../../../planner/types.js';
import { addInterval } from '../../datetime/arithmetic.js';
import { MICROS_PER_DAY } from '../../datetime/clock.js';
import type { CalendarInterval } from '../../datetime/interval.js';
import { dateToTimestamp, timestampToDate, type TimeZone } from '../../datetime/zone.js';
import { kernels, uint32 } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import { bothValid, validityOf } from '../../vector/masks.js';
import { readValues } from '../../vector/values.js';
import { ALL_VALID, flatVector } from '../../vector/vector.js';
import { asCalendarInterval } from '../datetime/moment-operators.js';
import { zoneFor } from '../datetime/moments.js';
import { type Family, scalar, t, takes } from '../define.js';
import type { Coercion, VectorFunction } from '../definition.js';
import { checkedLength } from './elements.js';

const step = t.oneOf(t.calendarInterval, t.yearMonthInterval, t.dayTimeInterval);
const arrayOfBounds = ([bound]: readonly DataType[]): DataType => arrayType(bound);

const toOneInteger: Coercion = (args, settings) => {
  const type = commonType(
    args.map((arg) => arg.type),
    settings,
  );
  return type && isInteger(type) ? args.map(() => type) : undefined;
};

function toOneMoment(...kinds: readonly DataType['kind'][]): Coercion {
  return ([start, stop, ...steps], settings) => {
    const type = commonType([start.type, stop.type], settings);
    const stepTypes = steps.map((arg) => arg.type);
    const fits =
      type && isDatetime(type) && kinds.includes(type.kind) && stepTypes.every(({ kind }) => kind.endsWith('Interval'));
    return fits ? [type, type, ...stepTypes] : undefined;
  };
}

function badStep(message: string): TsqlError {
  return new TsqlError('INVALID_PARAMETER_VALUE', { message: `The step of sequence ${message}.` });
}

function countSteps(distance: bigint, stride: bigint): number {
  if (distance === 0n) return 1;
  if (stride === 0n || distance < 0n !== stride < 0n) throw badStep('does not lead from the start to the stop');
  return checkedLength(Number(distance / stride) + 1, 'sequence');
}

function daysBetween(start: number, stop: number, stride: number): number[] {
  return Array.from({ length: countSteps(BigInt(stop - start), BigInt(stride)) }, (_, i) => start + i * stride);
}

interface Progression {
  readonly first: bigint;
  readonly stride: bigint;
  readonly count: number;
}

function progressionOf(args: readonly Value[]): Progression {
  if (args.includes(null)) return { first: 0n, stride: 0n, count: 0 };
  const [first, last, stride = first <= last ? 1n : -1n] = args.map((arg) => BigInt(arg as number | bigint));
  return { first, stride, count: countSteps(last - first, stride) };
}

/** The elements go straight into the heap: as JS values, millions of them would hold the thread for seconds. */
function integerLists(type: DataType, { scratch }: Task): VectorFunction {
  const width = type.kind === 'bigint' ? 8 : 4;
  return (args, length) => {
    const columns = args.map(readValues);
    const progressions = Array.from({ length }, (_, row) => progressionOf(columns.map((values) => values[row])));
    const total = progressions.reduce((sum, { count }) => sum + count, 0);
    const [lists, data] = [scratch.allocate(8 * length), scratch.allocate(width * total)];
    let next = 0;
    progressions.forEach(({ first, stride, count }, row) => {
      uint32[lists / 4 + 2 * row] = next;
      uint32[lists / 4 + 2 * row + 1] = count;
      if (width === 8) kernels.countUp64(first, stride, count, data + 8 * next);
      else kernels.countBy32(Number(first), Number(stride), count, data + 4 * next);
      next += count;
    });
    const validity = args.reduce((all, arg) => bothValid(all, validityOf(arg, scratch), length, scratch), ALL_VALID);
    return flatVector(arrayType(type), length, lists, validity, [flatVector(type, total, data)]);
  };
}

/** Each element is measured from the start, so that a short month does not hold back the ones after it. */
function moments(start: bigint, stop: bigint, [months, days, micros]: CalendarInterval, zone: TimeZone): bigint[] {
  const shortestStride = BigInt(months * 28 + days) * MICROS_PER_DAY + micros;
  countSteps(stop - start, shortestStride);
  if (start === stop) return [start];
  const items: bigint[] = [];
  for (let next = start; shortestStride > 0n ? next <= stop : next >= stop;) {
    const count = checkedLength(items.push(next), 'sequence');
    next = addInterval(start, [months * count, days * count, micros * BigInt(count)], zone);
  }
  return items;
}

function strideOf(given: t.Received<typeof step> | undefined, distance: number | bigint): CalendarInterval {
  return given === undefined ? [0, distance < 0 ? -1 : 1, 0n] : asCalendarInterval(given);
}

export const sequenceFunctions: Family = [
  scalar(
    'sequence',
    'The integers, dates or timestamps from a start to a stop, both included. The step is by default 1, or a day, in that direction.',
    [
      takes(t.integral, t.integral, t.optional(t.integral))
        .coerce(toOneInteger)
        .gives(arrayOfBounds)
        .kernel(({ types }, task) => integerLists(types[0], task)),
      takes(t.date, t.date, t.optional(step))
        .coerce(toOneMoment('date'))
        .gives(arrayOfBounds)
        .prepare(({ types, settings }) => {
          const zone = zoneFor(types[0], settings);
          return (start, stop, given) => {
            const stride = strideOf(given, stop - start);
            const [months, days, micros] = stride;
            if (months === 0 && micros === 0n) return daysBetween(start, stop, days);
            if (months === 0 && days === 0) throw badStep('over dates must be a day or longer');
            return moments(dateToTimestamp(start, zone), dateToTimestamp(stop, zone), stride, zone).map((instant) =>
              timestampToDate(instant, zone),
            );
          };
        }),
      takes(t.timestamp, t.timestamp, t.optional(step))
        .coerce(toOneMoment('timestamp', 'timestamp_ntz'))
        .gives(arrayOfBounds)
        .prepare(({ types, settings }) => {
          const zone = zoneFor(types[0], settings);
          return (start, stop, given) => moments(start, stop, strideOf(given, stop - start), zone);
        }),
    ],
  ),
];
