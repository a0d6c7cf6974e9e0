// The figures that the tables and the chart draw from a suite's measurements.

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

const geometricMean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** tsql against one rival, over the works that both did and agree on. Ratios are tsql ÷ the rival. */
function compare(works, label) {
  const pairs = works
    .map(({ results }) => [results[0], results.find((result) => result.label === label)])
    .filter((pair) => pair.every((result) => result && !result.failure && !result.mismatch));
  if (pairs.length === 0) return undefined;
  const ratios = (figure) => pairs.map(([ours, theirs]) => ours[figure] / theirs[figure]);
  const peak = (side) => Math.max(...pairs.map((pair) => pair[side].peakBytes));
  return {
    label,
    works: pairs.length,
    milliseconds: geometricMean(pairs.map(([ours]) => ours.median)),
    mean: geometricMean(ratios('median')),
    worst: Math.max(...ratios('median')),
    first: geometricMean(ratios('first')),
    memory: peak(0) / peak(1),
  };
}

/** A comparison for each rival that did any of the works. */
export function comparisons(works) {
  const labels = new Set(works.flatMap(({ results }) => results.slice(1).map(({ label }) => label)));
  return [...labels].flatMap((label) => compare(works, label) ?? []);
}
