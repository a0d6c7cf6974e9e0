/** `histogram_numeric`: Ben-Haim and Tom-Tov's streaming histogram, which merges its two closest bins when it has too many. */
import { arrayType, type DataType, DOUBLE, isFloating, structType, type Value } from '../../../planner/types.js';
import { truncateToLong } from '../../datetime/clock.js';
import { storageOf } from '../../vector/storage.js';
import { aggregate, type Family, t, takes } from '../define.js';
import { decimalToDouble, doubleToDecimal, rescale } from '../values/decimal.js';
import { checkRange } from './checks.js';
import { quantity } from './percentiles.js';

interface Bin {
  center: number;
  height: number;
}

interface Histogram {
  readonly bins: Bin[];
  readonly random: () => number;
}

/** Ties between gaps are drawn as Spark draws them, from Java's generator with this seed. */
const TIE_SEED = 31_183n;
const JAVA_MULTIPLIER = 0x5_de_ec_e6_6dn;

function javaRandom(seed: bigint): () => number {
  let state = seed ^ JAVA_MULTIPLIER;
  function nextBits(bits: bigint): number {
    state = BigInt.asUintN(48, state * JAVA_MULTIPLIER + 11n);
    return Number(state >> (48n - bits));
  }
  return () => (nextBits(26n) * 2 ** 27 + nextBits(27n)) / 2 ** 53;
}

function addToBins(histogram: Histogram, value: number, most: number): Histogram {
  const { bins } = histogram;
  const found = bins.findIndex(({ center }) => center >= value);
  if (bins[found]?.center === value) bins[found].height++;
  else bins.splice(found < 0 ? bins.length : found, 0, { center: value, height: 1 });
  if (bins.length > most) mergeClosest(histogram);
  return histogram;
}

function mergeClosest({ bins, random }: Histogram): void {
  let [closest, smallestGap, ties] = [0, bins[1].center - bins[0].center, 1];
  for (let i = 1; i < bins.length - 1; i++) {
    const gap = bins[i + 1].center - bins[i].center;
    if (gap < smallestGap) [closest, smallestGap, ties] = [i, gap, 1];
    else if (gap === smallestGap && random() <= 1 / ++ties) closest = i;
  }
  const [left, right] = [bins[closest], bins[closest + 1]];
  const height = left.height + right.height;
  bins.splice(closest, 2, {
    center: left.center * (left.height / height) + (right.center / height) * right.height,
    height,
  });
}

function centerAs(type: DataType, center: number): Value {
  if (isFloating(type)) return type.kind === 'float' ? Math.fround(center) : center;
  if (type.kind !== 'decimal') return storageOf(type) === 'i32' ? center | 0 : truncateToLong(center);
  const decimal = doubleToDecimal(center);
  return decimal ? rescale(decimal.unscaled, decimal.scale, type.scale) : null;
}

export const histogramFunctions: Family = [
  aggregate(
    'histogram_numeric',
    'A histogram of at most that many uneven bins, as their centers `x` and heights `y`.',
    [
      takes(quantity, t.constant(t.int))
        .gives(([type], { constants }) => {
          checkRange(constants[1], 'The number of bins', 2, 2 ** 31 - 1);
          return arrayType(
            structType([
              { name: 'x', type },
              { name: 'y', type: DOUBLE },
            ]),
          );
        })
        .fold<Histogram>(({ types: [type] }) => ({
          start: () => ({ bins: [], random: javaRandom(TIE_SEED) }),
          add: (histogram, value, most) =>
            addToBins(
              histogram,
              type.kind === 'decimal' ? decimalToDouble(BigInt(value), type.scale) : Number(value),
              most,
            ),
          finish: ({ bins }) =>
            bins.length === 0 ? null : bins.map(({ center, height }) => [centerAs(type, center), height]),
        })),
    ],
  ),
];
