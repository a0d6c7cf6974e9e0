/** Written and generated queries against a real PostgreSQL. For a long run, set TSQL_SEED and TSQL_QUERIES. */
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { generateQuery } from '../generator/queries.js';
import { Random } from '../generator/random.js';
import { generateDatabase, setupOf } from '../generator/tables.js';
import { Oracle } from './oracle.js';

const { TSQL_SEED = '0', TSQL_QUERIES = '40' } = process.env;
const FEATURE_NOT_SUPPORTED = '0A000';

let oracle: Oracle;

beforeAll(async () => {
  oracle = await Oracle.open();
  await oracle.prepare([
    'CREATE TABLE t (id INT, n INT, big BIGINT, d DECIMAL(6, 2), f DOUBLE, s STRING, day DATE)',
    `INSERT INTO t VALUES (1, 10, 5, 1.25, 0.5, 'ab', DATE '2024-01-31'), (2, 10, 6, -2.5, 2.5, 'Ab', DATE '2023-01-01'),
      (3, NULL, NULL, NULL, NULL, NULL, NULL), (4, 25, 9007199254740993, 100, -1, 'c', DATE '2024-02-29')`,
    ...setupOf(generateDatabase(new Random(Number(TSQL_SEED)))),
  ]);
}, 120_000);

afterAll(() => oracle.close());

const written = readFileSync(new URL('answers.sql', import.meta.url), 'utf8').split('\n');

test.each(written.filter((line) => line !== '' && !line.startsWith('--')))('%s', async (sql) => {
  const isOrdered = /ORDER BY[^()]*(\([^()]*\)[^()]*)*$/.test(sql);
  expect(await oracle.actual(sql, isOrdered)).toEqual(await oracle.expected(sql, isOrdered));
});

/** Half of the queries leave the place of NULLs to the dialect. */
function respell(sql, seed) {
  const respelled = sql.replaceAll('AS STRING', 'AS text');
  return seed % 2 === 0 ? respelled : respelled.replace(/ NULLS (FIRST|LAST)/g, '');
}

test('generated queries give the same answers', { timeout: 0 }, async () => {
  const [first, count] = [Number(TSQL_SEED), Number(TSQL_QUERIES)];
  let compared = 0;
  for (let seed = first; seed < first + count; seed++) {
    const query = generateQuery(seed);
    if (/(SEMI|ANTI) JOIN/.test(query.sql)) continue;
    const sql = respell(query.sql, seed);
    const expected = await oracle.expected(sql, query.isOrdered).catch((error) => {
      // PostgreSQL runs a full join only on an equality.
      if (error.code !== FEATURE_NOT_SUPPORTED) throw error;
    });
    if (!expected) continue;
    expect.soft(await oracle.actual(sql, query.isOrdered).catch(String), `seed ${seed}: ${sql}`).toEqual(expected);
    compared++;
  }
  expect(compared).toBeGreaterThan(count / 3);
});
