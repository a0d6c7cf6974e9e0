// Wall-clock times in a zone whose offset changes. The conventions are those of expression/declined.lib.ts.
import { decline } from '../expression/declined.lib';

/** Writes the least and the greatest instant, in seconds, as two doubles. */
export function secondsSpanned(instants: usize, count: u32, out: usize): void {
  let least = i64.MAX_VALUE;
  let greatest = i64.MIN_VALUE;
  for (let at: usize = 0; at < count << 3; at += 8) {
    least = min(least, load<i64>(instants + at));
    greatest = max(greatest, load<i64>(instants + at));
  }
  store<f64>(out, f64(least) / 1e6);
  store<f64>(out, f64(greatest) / 1e6, 8);
}

/** Period i lasts from `starts[i]` to `starts[i + 1]`, and has `offsets[i]`. Instants in no period are declined. */
export function instantsToLocal(
  starts: usize,
  offsets: usize,
  periods: u32,
  instants: usize,
  count: u32,
  out: usize,
  declined: usize,
): u32 {
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i++, instants += 8, out += 8) {
    const instant = load<i64>(instants);
    let period: u32 = 0;
    for (let left = periods; left > 1; left -= left >> 1) {
      const middle = period + (left >> 1);
      period = select<u32>(middle, period, load<i64>(starts + (middle << 3)) <= instant);
    }
    store<i64>(out, instant + load<i64>(offsets + (period << 3)));
    if (instant < load<i64>(starts) || instant >= load<i64>(starts + (periods << 3)))
      total = decline(declined, total, i);
  }
  return total;
}
