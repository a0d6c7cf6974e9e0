/** Expressions that mean the same in both dialects, over full-sized batches, against DuckDB. */
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, expect, test } from 'vitest';
import { openEngine } from './harness.js';

const engine = openEngine({ 'tsql.batchRows': '2048' });
const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
afterAll(() => duckdb.closeSync());

const TABLE = `(SELECT id,
  CAST(nullif(id * 7919 % 10007 - 5000, 3) * 1.01 AS DECIMAL(15,2)) AS price,
  CAST(nullif(id % 11, 10) * 0.01 AS DECIMAL(15,2)) AS discount,
  CAST(id * 104729 % 99991 * 1234567.891 AS DECIMAL(38,18)) AS wide,
  CASE id % 4 WHEN 0 THEN NULL WHEN 1 THEN 'Grüße ' || id ELSE ' a rather long text, number ' || id % 97 END AS note
  FROM range(5000) AS r(id))`;

test.each([
  'price * (1 - discount) * (1 + discount)',
  'CAST(wide + price AS DECIMAL(30,12))',
  'round(wide, 3)',
  'wide > price * 20000000',
  'CAST(wide AS DECIMAL(18,4))',
  "CAST(CAST(price AS STRING) || '5' AS DECIMAL(9,2))",
  'CASE WHEN discount BETWEEN 0.02 AND 0.05 THEN wide WHEN price < 0 THEN price END',
  "note LIKE '%r%e 1_' OR discount IN (0.01, 0.07)",
  'coalesce(lower(substring(trim(note), 3, 14)), CAST(id AS STRING))',
])('%s', async (expression) => {
  const sql = `SELECT CAST(${expression} AS STRING) FROM ${TABLE} ORDER BY id`;
  expect((await engine.sql(sql)).toRows()).toEqual((await duckdb.runAndReadAll(sql)).getRows());
});
