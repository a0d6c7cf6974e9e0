/** Equal-width histogram buckets. */
import { type Family, type Overload, scalar, t, takes } from '../define.js';

const MAX_BIGINT = 2n ** 63n - 1n;

function bucketOf(value: number, start: number, end: number, buckets: bigint): bigint | null {
  const hasRange = Number.isFinite(start) && Number.isFinite(end) && start !== end;
  if (!hasRange || buckets <= 0n || buckets === MAX_BIGINT || Number.isNaN(value)) return null;
  const direction = start < end ? 1 : -1;
  if (direction * value < direction * start) return 0n;
  if (direction * value >= direction * end) return buckets + 1n;
  const before = (Number(buckets) * (value - start)) / (end - start);
  return before === Infinity ? null : BigInt(Math.trunc(before) || 0) + 1n;
}

function bucketing(measure: t.Parameter<number | bigint>): Overload {
  return takes(measure, measure, measure, t.bigint)
    .gives(t.bigint)
    .total()
    .compute((value, start, end, buckets) => bucketOf(Number(value), Number(start), Number(end), buckets));
}

export const bucketFunctions: Family = [
  scalar('width_bucket', 'Which of n equal buckets between two bounds holds a value: 0 before them, n + 1 after.', [
    bucketing(t.double),
    bucketing(t.yearMonthInterval),
    bucketing(t.dayTimeInterval),
  ]),
];
