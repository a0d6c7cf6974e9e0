/** Generated SQL is long, and runs. What could only exhaust the machine is refused. */
import { Engine } from 'tsql-engine';
import { afterAll, expect, test } from 'vitest';

const engine = new Engine({ threads: 0 });
const pooled = new Engine({ threads: 1, conf: { 'tsql.parallelBytes': 0 } });
afterAll(() => Promise.all([engine.close(), pooled.close()]));

const repeat = (count, part, separator = ', ') => Array.from({ length: count }, (_, i) => part(i)).join(separator);

test.each([
  [
    '100,000 rows of VALUES',
    `SELECT sum(n) FROM VALUES (3000000000), ${repeat(100_000, () => '(1)')} t(n)`,
    3_000_100_000,
  ],
  ['100,000 items of IN', `SELECT count(*) FROM range(1000) WHERE id IN (${repeat(100_000, (i) => i * 2)})`, 500],
  ['5,000 ORs', `SELECT count(*) FROM range(100) WHERE ${repeat(5000, (i) => `id = ${i * 2}`, ' OR ')}`, 50],
  ['5,000 branches', `SELECT sum(CASE id ${repeat(5000, (i) => `WHEN ${i} THEN 2`, ' ')} END) FROM range(10)`, 20],
  ['1,000 UNION ALLs', `SELECT sum(n) FROM (${repeat(1000, (i) => `SELECT ${i} AS n`, ' UNION ALL ')})`, 499_500],
  ['2,000 columns', `SELECT DISTINCT * FROM (SELECT ${repeat(2000, (i) => `id + ${i} AS c${i}`)} FROM range(1))`, 1999],
  ['2,000 aggregates', `SELECT ${repeat(2000, (i) => `sum(id + ${i})`)} FROM range(2) GROUP BY id < 9`, 3999],
  ['200 aliases in a chain', `SELECT 0 AS a0, ${repeat(200, (i) => `a${i} + a${i} - a${i} + 1 AS a${i + 1}`)}`, 200],
  [
    '200 CTEs in a chain',
    `WITH t0 AS (SELECT 0 n), ${repeat(200, (i) => `t${i + 1} AS (SELECT n + 1 n FROM t${i})`)} TABLE t200`,
    200,
  ],
])('%s', async (_, sql, lastValue) => {
  for (const each of [engine, pooled]) expect((await each.sql(sql)).toRows()[0].at(-1)).toBe(lastValue);
});

test.each([
  ['5,000 CTEs in a chain', `WITH t0 AS (SELECT 0), ${repeat(5000, (i) => `t${i + 1} AS (TABLE t${i})`)} TABLE t5000`],
  [
    'CTEs that double 40 times',
    `WITH t0 AS (SELECT 0), ${repeat(40, (i) => `t${i + 1} AS (SELECT 0 FROM t${i}, t${i})`)} TABLE t40`,
  ],
  ['a cube of 40 keys', `SELECT 1 FROM range(1) GROUP BY CUBE (${repeat(40, (i) => `id + ${i}`)})`],
])('%s is refused', async (_, sql) => {
  await expect(engine.sql(sql)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
});
