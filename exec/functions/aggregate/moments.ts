/** The shape of a distribution. These keep running central moments, which stay accurate where sums of powers do not. */
import { aggregate, type Definition, type Family, t, takes } from '../define.js';

/** `m2` is the sum of squared distances from the mean, `m3` of cubed ones, and so on. */
interface Moments {
  count: number;
  mean: number;
  m2: number;
  m3: number;
  m4: number;
}

function addValue(state: Moments, value: number): Moments {
  const delta = value - state.mean;
  const share = delta / ++state.count;
  const delta2 = delta * delta;
  const share2 = share * share;
  state.mean += share;
  state.m2 += delta * (delta - share);
  state.m3 = state.m3 - 3 * share * state.m2 + delta * (delta2 - share2);
  state.m4 = state.m4 - 4 * share * state.m3 - 6 * share2 * state.m2 + delta * (delta * delta2 - share * share2);
  return state;
}

function statistic(name: string, summary: string, result: (moments: Moments) => number | null): Definition {
  return aggregate(name, summary, [
    takes(t.double)
      .gives(t.double)
      .fold<Moments>(() => ({
        start: () => ({ count: 0, mean: 0, m2: 0, m3: 0, m4: 0 }),
        add: addValue,
        finish: (state) => (state.count === 0 ? null : result(state)),
      })),
  ]);
}

export const momentFunctions: Family = [
  statistic('skewness', 'How far the values lean to one side of their mean.', ({ count, m2, m3 }) =>
    m2 === 0 ? null : (Math.sqrt(count) * m3) / Math.sqrt(m2 * m2 * m2),
  ),
  statistic('kurtosis', "How much heavier the values' tails are than a normal distribution's.", ({ count, m2, m4 }) =>
    m2 === 0 ? null : (count * m4) / (m2 * m2) - 3,
  ),
];
