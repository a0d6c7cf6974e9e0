/** Partitions that are computed by pages give what they give in memory. DuckDB checks both in test/operators. */
import { expect, test } from 'vitest';
import { openEngine, rowsOf } from '../engine/workspace.js';
import { STARVED } from '../operators/oracle.js';

const TABLE = `CREATE TABLE t AS SELECT id, CASE WHEN id < 200 THEN 0 ELSE id % 23 END AS part,
  CASE WHEN id < 100 THEN id * 50 ELSE nullif(pmod(hash(id), 40), 7) END AS k,
  IF(id BETWEEN 40 AND 120 OR id % 5 = 0, NULL, repeat('long enough ', INT(id % 3)) || id) AS s,
  array(id % 4, id % 7) AS list, make_ym_interval(0, INT(id)) AS months FROM range(260)`;

const FUNCTIONS = [
  'collect_list(id)',
  'stddev(id)',
  'max(list)',
  'min(s)',
  'sum(months)',
  'avg(DECIMAL(k))',
  'count(s)',
  'first(list)',
  'first(s) IGNORE NULLS',
  'last(s) IGNORE NULLS',
  'nth_value(s, 30) IGNORE NULLS',
];

test.each([
  'ORDER BY id',
  'ORDER BY id ROWS BETWEEN 30 PRECEDING AND 45 FOLLOWING',
  'ORDER BY id ROWS BETWEEN 150 FOLLOWING AND 170 FOLLOWING',
  'ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND 90 PRECEDING',
  'ORDER BY k RANGE BETWEEN 100 PRECEDING AND 3 PRECEDING',
  'ORDER BY k DESC RANGE BETWEEN CURRENT ROW AND 2000 FOLLOWING',
  'ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING',
])('OVER (%s)', async (window) => {
  const conf = { 'tsql.batchRows': 5, 'spark.sql.shuffle.partitions': 1 };
  const engines = [openEngine({ threads: 0, conf }), openEngine({ threads: 0, memoryLimit: STARVED, conf })];
  for (const engine of engines) await engine.sql(TABLE);
  for (const partition of ['', 'PARTITION BY part']) {
    const sql = `SELECT id, ${FUNCTIONS.map((call) => `${call} OVER w`)} FROM t WINDOW w AS (${partition} ${window}) ORDER BY id`;
    const [whole, paged] = await Promise.all(engines.map((engine) => rowsOf(engine, sql)));
    expect(paged).toEqual(whole);
  }
});

test('every page sees the same random numbers', async () => {
  const engine = openEngine({ threads: 0, memoryLimit: STARVED, conf: { 'tsql.batchRows': 5 } });
  const sums = (await rowsOf(engine, 'SELECT sum(rand()) OVER (ORDER BY id) FROM range(300)')).flat();
  expect(sums).toEqual(sums.toSorted((a, b) => a - b));
});

test('one partition of ten times the limit', async () => {
  const engine = openEngine({ threads: 0, memoryLimit: '2MB' });
  const sql = `SELECT count_if(n = id + 1), count_if(total = 19999900000), count_if(running = id * (id + 1) / 2),
      count_if(before = lpad(id - 1, 90)), count_if(sliding = least(id + 70000, 199999))
    FROM (SELECT id, row_number() OVER w n, sum(id) OVER () total, sum(id) OVER w running, lag(s) OVER w before,
        max(id) OVER (ORDER BY id ROWS BETWEEN 9 PRECEDING AND 70000 FOLLOWING) sliding
      FROM (SELECT id, lpad(id, 90) s FROM range(199999, -1, -1)) WINDOW w AS (ORDER BY id))`;
  expect(await rowsOf(engine, sql)).toEqual([[200_000, 200_000, 200_000, 199_999, 200_000]]);
});
