/** Statistics of two variables, `y` first and `x` second. Rows where either is NULL do not count. */
import { TsqlError } from '../../../planner/errors.js';
import type { BindContext } from '../../../planner/functions.js';
import { type Expression, literal } from '../../../planner/logical/expression.js';
import type { Settings } from '../../../planner/settings.js';
import { aggregate, type Definition, type Family, t, takes } from '../define.js';

/** `xy` is the sum of the products of x's and y's distances from their means, and likewise `xx` and `yy`. */
interface Comoments {
  count: number;
  xMean: number;
  yMean: number;
  xx: number;
  xy: number;
  yy: number;
}

function addPair(state: Comoments, y: number, x: number): Comoments {
  const [dx, dy] = [x - state.xMean, y - state.yMean];
  state.count++;
  state.xMean += dx / state.count;
  state.yMean += dy / state.count;
  state.xx += dx * (x - state.xMean);
  state.xy += dy * (x - state.xMean);
  state.yy += dy * (y - state.yMean);
  return state;
}

function statistic(
  name: string,
  summary: string,
  result: (state: Comoments, settings: Settings) => number | null,
): Definition {
  return aggregate(name, summary, [
    takes(t.double, t.double)
      .gives(t.double)
      .fold<Comoments>(({ settings }) => ({
        start: () => ({ count: 0, xMean: 0, yMean: 0, xx: 0, xy: 0, yy: 0 }),
        add: addPair,
        finish: (state) => (state.count === 0 ? null : result(state, settings)),
      })),
  ]);
}

function correlation({ count, xx, xy, yy }: Comoments, { ansi }: Settings): number | null {
  const spread = Math.sqrt(xx * yy);
  if (spread !== 0 && count > 1) return xy / spread;
  if (count === 1 || !ansi) return null;
  throw new TsqlError('DIVIDE_BY_ZERO', {
    message: 'corr is undefined where one of its arguments never varies.',
    hint: 'With ANSI mode off it gives NULL.',
  });
}

function averageWherePaired(value: Expression, other: Expression, { call }: BindContext): Expression {
  return call('avg', call('if', call('isnotnull', other), value, literal(null, value.type)));
}

const twoNumbers = takes(t.numeric, t.numeric);

export const regressionFunctions: Family = [
  statistic('covar_pop', 'The covariance of a whole population.', ({ count, xy }) => xy / count),
  statistic('covar_samp', 'The covariance, estimated from a sample.', ({ count, xy }) =>
    count === 1 ? null : xy / (count - 1),
  ),
  statistic('corr', "Pearson's correlation coefficient.", correlation),
  statistic('regr_slope', 'The slope of the least-squares line of y on x.', ({ xx, xy }) =>
    xx === 0 ? null : xy / xx,
  ),
  statistic('regr_intercept', 'Where the least-squares line of y on x crosses x = 0.', ({ xMean, yMean, xx, xy }) =>
    xx === 0 ? null : yMean - (xy / xx) * xMean,
  ),
  statistic('regr_r2', "The share of y's variance that the least-squares line explains.", ({ xx, xy, yy }) => {
    if (xx === 0) return null;
    return yy === 0 ? 1 : (xy / Math.sqrt(xx * yy)) ** 2;
  }),
  statistic('regr_sxx', "The sum of x's squared distances from its mean.", ({ xx }) => xx),
  statistic('regr_syy', "The sum of y's squared distances from its mean.", ({ yy }) => yy),
  statistic('regr_sxy', "The sum of the products of x's and y's distances from their means.", ({ xy }) => xy),
  aggregate('regr_count', 'The number of rows that have both y and x.', [
    twoNumbers.rewrite(([y, x], { call }) => call('count', y, x)),
  ]),
  aggregate('regr_avgx', 'The mean of x, over rows that also have y.', [
    twoNumbers.rewrite(([y, x], context) => averageWherePaired(x, y, context)),
  ]),
  aggregate('regr_avgy', 'The mean of y, over rows that also have x.', [
    twoNumbers.rewrite(([y, x], context) => averageWherePaired(y, x, context)),
  ]),
];
