/** Variances and regressions over many batches and tasks, against DuckDB. */
import { DuckDBInstance } from '@duckdb/node-api';
import { Engine } from 'tsql-engine';
import { expect, test } from 'vitest';

const STATISTICS = `var_samp(x), stddev_pop(y), stddev(DISTINCT y), covar_samp(y, x), corr(y, x), regr_slope(y, x),
  regr_intercept(y, x), regr_sxx(y, x), var_pop(x) FILTER (WHERE y > 50), count(DISTINCT y)`;
const ROWS = `(SELECT id % 7 AS g, CAST(id * 7919 % 1009 + 1000000 AS DOUBLE) AS x,
  CASE WHEN id % 11 > 0 THEN CAST(id * 31 % 101 AS DOUBLE) END AS y FROM range(30000) t(id))`;

test.each([
  ['one group', `SELECT ${STATISTICS} FROM ${ROWS}`],
  ['several groups', `SELECT g, ${STATISTICS} FROM ${ROWS} GROUP BY g ORDER BY g`],
  ['no DISTINCT', `SELECT g, stddev(x), regr_r2(y, x) FROM ${ROWS} GROUP BY g ORDER BY g`],
])('statistics of %s agree with DuckDB', async (_, sql) => {
  const engine = new Engine({
    threads: 2,
    conf: { 'tsql.parallelBytes': '0', 'tsql.morselBytes': '16k', 'tsql.batchRows': '500' },
  });
  const duckdb = await (await DuckDBInstance.create()).connect();
  try {
    const expected = (await duckdb.runAndReadAll(sql)).getRows().flat().map(Number);
    const actual = (await engine.sql(sql)).toRows().flat();
    expect(actual).toHaveLength(expected.length);
    actual.forEach((value, i) =>
      expect(Math.abs(value - expected[i])).toBeLessThan(1e-7 * (1 + Math.abs(expected[i]))),
    );
  } finally {
    duckdb.closeSync();
    await engine.close();
  }
});
