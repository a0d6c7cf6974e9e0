/**
 * Variances, and statistics of two variables, `y` first and `x` second. Rows where either is NULL do not count. All
 * follow from one state, which kernels keep for groups, and `addPair` for window frames.
 */
import { TsqlError } from '../../../planner/errors.js';
import type { BindContext } from '../../../planner/functions.js';
import { type Expression, literal } from '../../../planner/logical/expression.js';
import type { Settings } from '../../../planner/settings.js';
import { aggregate, type Definition, type Family, type Overload, t, takes } from '../define.js';
import type { Naming } from '../definition.js';

/** `xy` is the sum of the products of x's and y's distances from their means, and likewise `xx` and `yy`. */
type State = readonly [count: number, xMean: number, yMean: number, xx: number, xy: number, yy: number];
type Comoments = Readonly<Record<'count' | 'xMean' | 'yMean' | 'xx' | 'xy' | 'yy', number>>;
type Statistic = (comoments: Comoments, settings: Settings) => number | null;

/** Welford's method, which stays accurate where sums of squares do not. */
function addPair(state: State, y: number, x = y): State {
  const { count, xMean, yMean, xx, xy, yy } = comomentsOf(state);
  const dx = x - xMean;
  const dy = y - yMean;
  const xShare = dx / (count + 1);
  const yShare = dy / (count + 1);
  const newXMean = xMean + xShare;
  return [
    count + 1,
    newXMean,
    yMean + yShare,
    xx + dx * (dx - xShare),
    xy + dy * (x - newXMean),
    yy + dy * (dy - yShare),
  ];
}

/** It runs for every group or row, where a pattern would make an iterator. */
function comomentsOf(state: State): Comoments {
  return { count: state[0], xMean: state[1], yMean: state[2], xx: state[3], xy: state[4], yy: state[5] };
}

function folding(variables: readonly t.Parameter<number>[], result: Statistic): Overload {
  return takes(...variables)
    .gives(t.double)
    .fold<State>(({ settings }) => ({
      start: () => [0, 0, 0, 0, 0, 0],
      add: (state, y, x) => addPair(state, y, x),
      finish: (state) => (state[0] === 0 ? null : result(comomentsOf(state), settings)),
    }));
}

function spread(naming: string | Naming, summary: string, result: Statistic): Definition {
  return aggregate(naming, summary, [folding([t.double], result)]);
}

function statistic(name: string, summary: string, result: Statistic): Definition {
  return aggregate(name, summary, [folding([t.double, t.double], result)]);
}

function correlation({ count, xx, xy, yy }: Comoments, { ansi }: Settings): number | null {
  const scale = Math.sqrt(xx * yy);
  if (scale !== 0 && count > 1) return xy / scale;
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

export const comomentFunctions: Family = [
  spread('var_pop', 'The variance of a whole population.', ({ count, xx }) => xx / count),
  spread({ name: 'var_samp', aliases: ['variance'] }, 'The variance, estimated from a sample.', ({ count, xx }) =>
    count === 1 ? null : xx / (count - 1),
  ),
  spread('stddev_pop', 'The standard deviation of a whole population.', ({ count, xx }) => Math.sqrt(xx / count)),
  spread(
    { name: 'stddev_samp', aliases: ['stddev', 'std'] },
    'The standard deviation, estimated from a sample.',
    ({ count, xx }) => (count === 1 ? null : Math.sqrt(xx / (count - 1))),
  ),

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
