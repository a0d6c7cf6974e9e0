/** Numbers and intervals. */
import { notImplemented, type Span } from '../../../planner/errors.js';
import type { Literal } from '../../../planner/sql/syntax.js';
import * as types from '../../../planner/types.js';
import { MICROS_PER } from '../../../exec/datetime/clock.js';
import { parseDecimal, powerOfTen } from '../../../exec/functions/values/decimal.js';
import { int, literal } from './nodes.js';

/** Only a cast makes a floating-point number: `1.5` and `1e3` are exact. */
export function numberLiteral(written: string, span: Span): Literal {
  const parsed = parseDecimal(written);
  if (!parsed || Math.abs(parsed.scale) > types.MAX_PRECISION) throw tooManyDigits(span);
  if (/^\d+$/.test(written) && parsed.unscaled < 2n ** 63n) {
    return parsed.unscaled < 2n ** 31n ? int(Number(written)) : literal(parsed.unscaled, types.BIGINT);
  }
  const scale = Math.max(parsed.scale, 0);
  const unscaled = parsed.unscaled * powerOfTen(scale - parsed.scale);
  const precision = Math.max(String(unscaled).length, scale);
  if (precision > types.MAX_PRECISION) throw tooManyDigits(span);
  return literal(unscaled, types.decimalType(precision, scale));
}

function tooManyDigits(span: Span): Error {
  return notImplemented(`numbers of more than ${types.MAX_PRECISION} digits`, span);
}

type Amount = readonly [months: number, days: number, micros: bigint];

const UNITS: readonly (readonly [spelling: RegExp, amount: Amount])[] = [
  [/^(y|yrs?|years?)$/, [12, 0, 0n]],
  [/^(mons?|months?)$/, [1, 0, 0n]],
  [/^(w|weeks?)$/, [0, 7, 0n]],
  [/^(d|days?)$/, [0, 1, 0n]],
  [/^(h|hrs?|hours?)$/, [0, 0, MICROS_PER.hour]],
  [/^(m|mins?|minutes?)$/, [0, 0, MICROS_PER.minute]],
  [/^(s|secs?|seconds?)$/, [0, 0, MICROS_PER.second]],
  [/^(ms|milliseconds?)$/, [0, 0, 1000n]],
  [/^(us|microseconds?)$/, [0, 0, 1n]],
];

/** Whole amounts with their units, and perhaps a time: `1 year -2 days 03:04:05`. */
export function intervalLiteral(written: string, span: Span): Literal {
  const spelledOut = written
    .toLowerCase()
    .replace(/(?<=^|\s)([+-]?)(\d+):([0-5]\d)(?::([0-5]\d))?\s*$/, '$1$2 h $1$3 m $10$4 s');
  let [months, days, micros] = [0, 0, 0n];
  const rest = spelledOut.replace(/\s*([+-]?\d{1,8})\s*([a-z]+)/gy, (whole, count: string, unit: string) => {
    const amount = UNITS.find(([spelling]) => spelling.test(unit))?.[1];
    if (!amount) return whole;
    months += Number(count) * amount[0];
    days += Number(count) * amount[1];
    micros += BigInt(count) * amount[2];
    return '';
  });
  const length = BigInt(days) * MICROS_PER.day + micros;
  const fits = months === (months | 0) && length === BigInt.asIntN(64, length);
  if (rest.trim() !== '' || written.trim() === '' || !fits) throw notImplemented(`the interval '${written}'`, span);
  if (months === 0) return literal(length, types.DAY_TIME_INTERVAL);
  if (days === 0 && micros === 0n) return literal(months, types.YEAR_MONTH_INTERVAL);
  return literal([months, days, micros], types.CALENDAR_INTERVAL);
}
