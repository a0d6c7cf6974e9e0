/** The offsets of a named zone such as `Europe/Zurich`, asked of Intl and remembered. */
import { DAYS_PER_400_YEARS } from './calendar.js';
import { SECONDS_PER_DAY } from './clock.js';

/** About six days: no zone has changed its offset twice in so short a time. */
const SPAN_SECONDS = 2 ** 19;
const CYCLE_SECONDS = DAYS_PER_400_YEARS * SECONDS_PER_DAY;
/** Around 1780. Every zone kept its local mean time until well after. */
const EARLIEST = -6e9;
/** Around 2100. From then on only yearly rules apply, which repeat with the calendar. */
const REPEATS_FROM = 4.1e9;

interface Span {
  readonly before: number;
  readonly changesAt: number;
  readonly after: number;
}

/** Instants are in seconds since 1970, and offsets in seconds east of Greenwich. */
export interface RegionOffsets {
  readonly offsetAt: (instant: number) => number;
  /** The instants, strictly between these two, at which a new offset begins. */
  readonly changesBetween: (from: number, to: number) => number[];
}

/** Undefined if there is no such region. */
export function regionOffsets(region: string): RegionOffsets | undefined {
  const format = offsetFormat(region);
  if (!format) return undefined;
  const ask = (seconds: number): number => readOffset(format.format(seconds * 1000));
  const spans = new Map<number, Span>();
  function spanAt(seconds: number): Span {
    const index = Math.floor(seconds / SPAN_SECONDS);
    let span = spans.get(index);
    if (!span) spans.set(index, (span = findChange(index * SPAN_SECONDS, ask)));
    return span;
  }
  return {
    offsetAt(instant) {
      const at =
        instant > REPEATS_FROM
          ? REPEATS_FROM + ((instant - REPEATS_FROM) % CYCLE_SECONDS)
          : Math.max(instant, EARLIEST);
      const { before, changesAt, after } = spanAt(at);
      return at < changesAt ? before : after;
    },
    changesBetween(from, to) {
      const changes = [];
      for (let at = from; at < to + SPAN_SECONDS; at += SPAN_SECONDS) {
        const { before, changesAt, after } = spanAt(at);
        if (before !== after && changesAt > from && changesAt < to) changes.push(changesAt);
      }
      return changes;
    },
  };
}

function offsetFormat(region: string): Intl.DateTimeFormat | undefined {
  // Intl ignores letter case and Java does not.
  if (!/^[A-Z][\w+/-]+$/.test(region) || /\/[a-z]/.test(region)) return undefined;
  try {
    const format = new Intl.DateTimeFormat('en-US', { timeZone: region, timeZoneName: 'longOffset' });
    const { timeZone } = format.resolvedOptions();
    return timeZone !== region && timeZone.toLowerCase() === region.toLowerCase() ? undefined : format;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function readOffset(text: string): number {
  const match = /GMT(\D)(\d+):(\d+)(?::(\d+))?/.exec(text);
  if (!match) return 0;
  const [, sign, hours, minutes, seconds = '0'] = match;
  const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return sign === '+' ? size : -size;
}

function findChange(start: number, ask: (seconds: number) => number): Span {
  let [low, high] = [start, start + SPAN_SECONDS];
  const [before, after] = [ask(low), ask(high)];
  while (before !== after && high - low > 1) {
    const middle = (low + high) / 2;
    if (ask(middle) === before) low = middle;
    else high = middle;
  }
  return { before, changesAt: high, after };
}
