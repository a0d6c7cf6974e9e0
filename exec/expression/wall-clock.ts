/** Turns a vector of instants into what a named zone's clocks show, by a table of its changes of offset. */
import { BIGINT } from '../../planner/types.js';
import type { TimeZone } from '../datetime/zone.js';
import { float64, int64, kernels } from '../memory/heap.js';
import { flatten } from '../vector/flatten.js';
import type { Vector } from '../vector/vector.js';
import type { KernelRun } from './kernel-run.js';

/** Tables reach from about 1875 to about 2100. Rows beyond are declined. */
const EARLIEST = -3e9;
const LATEST = 4.1e9;
/** A table grows by about a year at a time, since finding changes is slow. */
const GROWTH_SECONDS = 2 ** 25;

interface Periods {
  readonly from: number;
  readonly to: number;
  readonly starts: BigInt64Array;
  readonly offsets: BigInt64Array;
}

const tables = new WeakMap<TimeZone, Periods>();

function periodsCovering(zone: TimeZone, least: number, greatest: number): Periods {
  const stepOf = (seconds: number): number =>
    Math.floor(Math.min(Math.max(seconds, EARLIEST), LATEST) / GROWTH_SECONDS);
  const known = tables.get(zone);
  const from = Math.min(stepOf(least) * GROWTH_SECONDS, known?.from ?? Infinity);
  const to = Math.max((stepOf(greatest) + 1) * GROWTH_SECONDS, known?.to ?? -Infinity);
  if (known?.from === from && known.to === to) return known;
  const starts = [from, ...(zone.changesBetween?.(from, to) ?? [])];
  const inMicros = (seconds: readonly number[]): BigInt64Array =>
    BigInt64Array.from(seconds, (value) => BigInt(value * 1e6));
  const periods = { from, to, starts: inMicros([...starts, to]), offsets: inMicros(starts.map(zone.offsetAt)) };
  tables.set(zone, periods);
  return periods;
}

export function wallClockOf(instants: Vector, zone: TimeZone, run: KernelRun): Vector {
  const { scratch } = run;
  const flat = flatten(instants, scratch);
  const span = scratch.allocate(16);
  kernels.secondsSpanned(flat.data, flat.length, span);
  const periods = periodsCovering(zone, float64[span / 8], float64[span / 8 + 1]);
  const [starts, offsets] = [periods.starts, periods.offsets].map((values) => {
    const address = scratch.allocate(values.byteLength);
    int64.set(values, address / 8);
    return address;
  });
  return run.unary(BIGINT, flat, (...operands) =>
    kernels.instantsToLocal(starts, offsets, periods.offsets.length, ...operands),
  );
}
