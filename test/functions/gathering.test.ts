/** Aggregates that keep their values, over many batches and tasks, against plain JavaScript. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { suiteEngine, TINY } from '../operators/oracle.js';

const orNull = (arbitrary) => fc.option(arbitrary, { freq: 5 });
const ROWS = fc.sample(
  fc.record({
    few: fc.integer({ min: 0, max: 2 }),
    many: fc.integer({ min: 0, max: 300 }),
    n: orNull(fc.integer({ min: -20, max: 20 })),
    x: orNull(fc.oneof(fc.double({ min: 1, max: 1e6, noNaN: true }), fc.constantFrom(NaN, -Infinity, 0.5))),
    s: orNull(fc.constantFrom('', 'a', 'é', 'a text too long for its slot')),
  }),
  { seed: 11, numRuns: 1200 },
);
const FRACTIONS = [0.5, 0, 1, 0.99, 0.25, 0.5, 0.26];
const LIST = `array(${FRACTIONS.map((fraction) => `${fraction}D`)})`;

const nanLast = (a, b) => Number(Number.isNaN(a)) - Number(Number.isNaN(b)) || (a < b ? -1 : Number(a > b));
const reaching = (sorted) => FRACTIONS.map((fraction) => sorted[Math.max(Math.ceil(sorted.length * fraction) - 1, 0)]);
const unlessEmpty = (compute) => (values) => (values.length === 0 ? null : compute(values));
const quantiles = unlessEmpty((values) => reaching(values.toSorted(nanLast)));
const median = unlessEmpty((values) => {
  const sorted = values.toSorted(nanLast);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
});

const CASES = [
  ['n', `percentile_approx(n, ${LIST})`, quantiles],
  ['n', `percentile_approx(CAST(n AS INT), ${LIST})`, quantiles],
  ['n', `percentile_approx(CAST(n AS FLOAT), ${LIST})`, quantiles],
  ['x', `percentile_approx(x, ${LIST})`, quantiles],
  ['n', 'median(n)', median],
  ['n', 'percentile(DISTINCT n, 0.5)', (values) => median([...new Set(values)])],
  ['n', 'percentile_disc(0) WITHIN GROUP (ORDER BY n DESC)', unlessEmpty((values) => Math.max(...values))],
  ['s', 'array_sort(collect_list(s))', (values) => values.toSorted()],
  ['s', 'array_sort(collect_set(s))', (values) => [...new Set(values)].sort()],
  ['n', 'array_sort(flatten(collect_set(IF(n IS NULL, NULL, array(n)))))', (all) => [...new Set(all)].sort(nanLast)],
  ['s', "length(listagg(s, '--'))", unlessEmpty((values) => values.join('--').length)],
  ['s', 'length(listagg(s))', unlessEmpty((values) => values.join('').length)],
];

describe.each([
  ['defaults', { threads: 0 }],
  ['tiny batches on two threads', { threads: 2, conf: { ...TINY, 'tsql.morselBytes': '4000' } }],
  ['little memory', { threads: 0, memoryLimit: '16KB', conf: { 'tsql.batchRows': '50' } }],
])('%s', (_, options) => {
  const engine = suiteEngine(options);
  engine.register('t', ROWS);

  function expected(rows) {
    return CASES.map(([column, , compute]) => compute(rows.map((row) => row[column]).filter((it) => it !== null)));
  }
  const calls = CASES.map(([, call]) => call);

  test('all rows, and none', async () => {
    expect((await engine.sql(`SELECT ${calls} FROM t`)).toRows()).toEqual([expected(ROWS)]);
    expect((await engine.sql(`SELECT ${calls} FROM t WHERE few < 0`)).toRows()).toEqual([expected([])]);
  });

  test.each(['few', 'many'])('%s groups', async (key) => {
    const keys = [...new Set(ROWS.map((row) => row[key]))].sort(nanLast);
    const result = await engine.sql(`SELECT ${calls} FROM t GROUP BY ${key} ORDER BY ${key}`);
    expect(result.toRows()).toEqual(keys.map((value) => expected(ROWS.filter((row) => row[key] === value))));
  });

  test('a thousand fractions', async () => {
    const fractions = Array.from({ length: 1025 }, (_, i) => `${i / 1024}D`);
    const result = await engine.sql(`SELECT percentile(id * 2003 % 4097, array(${fractions})) FROM range(4097)`);
    expect(result.toRows()).toEqual([[fractions.map((_, i) => 4 * i)]]);
  });

  test('-0.0 ranks before 0.0', async () => {
    const sql = 'SELECT percentile_approx(x, array(0D, 0.5D, 1D)) FROM VALUES (0D), (-0D), (0D) t(x)';
    expect((await engine.sql(sql)).toRows()).toEqual([[[-0, 0, 0]]]);
  });

  test('lists keep the order of the rows, which percentiles of the same column leave alone', async () => {
    const sql = 'SELECT collect_list(id), median(id) FROM (FROM range(500) ORDER BY -id) GROUP BY id % 2 ORDER BY 2';
    const descending = (first) => Array.from({ length: 250 }, (_, i) => first - 2 * i);
    expect((await engine.sql(sql)).toRows()).toEqual([
      [descending(498), 249],
      [descending(499), 250],
    ]);
  });
});
