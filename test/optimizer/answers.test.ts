/** What the query generator cannot reach: errors, volatile calls, Spark's own syntax, and very large queries. */
import { Engine } from 'tsql-engine';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

const engine = new Engine({ threads: 0, conf: { 'spark.sql.planChangeValidation': 'true' } });

beforeAll(async () => {
  await engine.sql('CREATE TEMP VIEW l AS SELECT * FROM VALUES (1, 10), (2, 20), (3, NULL), (NULL, 40) AS l(k, v)');
  await engine.sql('CREATE TEMP VIEW r AS SELECT * FROM VALUES (0, 5), (1, 10), (1, 30), (2, 7), (NULL, 9) AS r(k, v)');
});
afterAll(() => engine.close());

async function rowsOf(sql: string) {
  return (await engine.sql(sql)).toText().map((row) => row.map(String).join(' '));
}

const times = (count: number, make: (i: number) => string) => Array.from({ length: count }, (_, i) => make(i));

describe('subqueries', () => {
  test.each([
    [
      'SELECT k, (SELECT sort_array(collect_list(v)) FROM r WHERE r.k = l.k) FROM l',
      ['1 [10, 30]', '2 [7]', '3 []', 'null []'],
    ],
    [
      'SELECT k, (SELECT count(*) FROM r WHERE r.k = l.k HAVING count(*) < 2) FROM l',
      ['1 null', '2 1', '3 0', 'null 0'],
    ],
    [
      'SELECT (SELECT collect_list(v) FROM (SELECT * FROM r WHERE r.k <= l.k ORDER BY v DESC)) FROM l WHERE k = 2',
      ['[30, 10, 7, 5]'],
    ],
    ['SELECT k FROM l WHERE (k, v) NOT IN (SELECT k, v FROM r)', ['2', 'null']],
    ['SELECT k, (k, v) IN (SELECT k, v FROM r) FROM l', ['1 true', '2 false', '3 false', 'null false']],
    ['SELECT k, k NOT IN (SELECT k FROM r), NULL IN (SELECT k FROM r) FROM l WHERE k = 3', ['3 false null']],
    ['SELECT k FROM l WHERE (SELECT max(v) FROM r WHERE r.k = l.k) BETWEEN 7 AND 10', ['2']],
    [
      'SELECT k FROM l WHERE EXISTS (SELECT 1 FROM r LATERAL VIEW explode(array(l.k, 9)) AS e WHERE e = r.k)',
      ['1', '2'],
    ],
    ["SELECT (SELECT count(*) FROM r WHERE v < m['x']) FROM (SELECT map('x', v) AS m FROM l)", ['0', '3', '4', '5']],
    [
      'SELECT l.k, r.v FROM l FULL JOIN r ON l.k = r.k AND EXISTS (SELECT 1 FROM r o WHERE o.v = l.v AND o.v = r.v)',
      ['1 10', '2 null', '3 null', 'null 30', 'null 5', 'null 7', 'null 9', 'null null'],
    ],
  ])('%s', async (sql, rows) => {
    expect((await rowsOf(sql)).sort()).toEqual(rows);
  });

  test('a scalar subquery with two rows fails, but only for outer rows that are kept', async () => {
    const sql = 'SELECT (SELECT v FROM r WHERE r.k = l.k) FROM l JOIN range(2, 9) ON k = id';
    expect((await rowsOf(sql)).sort()).toEqual(['7', 'null']);
    await expect(rowsOf(sql.replace('2, 9', '1, 9'))).rejects.toMatchObject({ code: 'SCALAR_SUBQUERY_TOO_MANY_ROWS' });
  });

  test.each([
    [
      'decorrelateExistsSubqueryLegacyIncorrectCountHandling',
      'EXISTS (SELECT count(*) FROM r WHERE r.k = l.k)',
      'true',
      'false',
    ],
    [
      'decorrelateSubqueryLegacyIncorrectCountHandling',
      '(SELECT count(*) FROM r WHERE r.k = l.k GROUP BY r.k)',
      'null',
      '0',
    ],
  ])('%s brings back the answer of earlier versions of Spark', async (name, value, current, earlier) => {
    const [key, sql] = [`spark.sql.optimizer.${name}.enabled`, `SELECT ${value} FROM l WHERE k = 3`];
    expect(await rowsOf(`SET ${key} = true; ${sql}`)).toEqual([earlier]);
    expect(await rowsOf(`RESET ${key}; ${sql}`)).toEqual([current]);
  });

  test('NULL is in no empty subquery, except without ANSI mode', async () => {
    const sql = 'SELECT NULL IN (SELECT k FROM r WHERE v < 0)';
    expect(await rowsOf(`SET spark.sql.ansi.enabled = false; ${sql}`)).toEqual(['null']);
    expect(await rowsOf(`RESET spark.sql.ansi.enabled; ${sql}`)).toEqual(['false']);
  });

  test('a recursive CTE cannot read an outer column', async () => {
    const counting = 'WITH RECURSIVE c(n) AS (SELECT l.k UNION ALL SELECT n + 1 FROM c WHERE n < 2) SELECT n FROM c';
    await expect(rowsOf(`SELECT k FROM l WHERE EXISTS (${counting})`)).rejects.toThrow('outer column `k`');
  });

  test('sorted rows stay in order when a subquery is added to them', async () => {
    const sql = 'SELECT v, (SELECT count(*) FROM r WHERE r.k = s.k) FROM (SELECT * FROM l ORDER BY v DESC) s';
    expect(await rowsOf(sql)).toEqual(['40 0', '20 1', '10 2', 'null 0']);
  });
});

describe('no rule brings an error of its own', () => {
  test.each([
    ['SELECT count(*) FROM l JOIN r ON l.k = r.k WHERE 6 % l.k = 0', '3'],
    ['SELECT count(*) FROM (SELECT * FROM r WHERE k <> 0) WHERE 6 / k > 4', '2'],
    ['SELECT sum(if(k = 0, 0, 6 % k) + if(k > 0, 6 % k, 0)) FROM r', '0'],
    ['SELECT max(CASE WHEN k > 9 THEN 1 / 0 ELSE 1 END) FROM r', '1.0'],
    ['SELECT count(*) FROM r a JOIN range(1, 99) ON a.k = id JOIN r b ON a.v = b.v WHERE 6 / (a.k + b.k) > 0', '3'],
  ])('%s', async (sql, value) => {
    expect(await rowsOf(sql)).toEqual([value]);
  });
});

describe('a random value is drawn once', () => {
  test.each([
    ['SELECT count_if(x - x <> 0) FROM (SELECT rand() AS x FROM range(99))', '0'],
    ['SELECT count_if(x >= 0.5) FROM (SELECT rand() AS x FROM range(99)) WHERE x < 0.5', '0'],
    ['WITH t AS (SELECT id, rand() AS x FROM range(99)) SELECT count(*) FROM t a JOIN t b USING (id, x)', '99'],
    ['SELECT count(DISTINCT (SELECT rand())) FROM range(99)', '1'],
    ['SELECT min((SELECT count(*) FROM r WHERE v > x)) FROM (SELECT rand() AS x FROM range(99))', '5'],
  ])('%s', async (sql, value) => {
    expect(await rowsOf(sql)).toEqual([value]);
  });
});

describe('large queries', () => {
  const unchecked = new Engine({ threads: 0 });
  afterAll(() => unchecked.close());

  test.each([
    [
      '1,000 unions',
      `SELECT count(*) FROM (${times(1000, (i) => `SELECT id + ${i} AS x FROM range(2)`).join(' UNION ALL ')}) WHERE x < 9`,
      17,
    ],
    [
      '2,000 columns',
      `SELECT c1999 FROM (SELECT ${times(2000, (i) => `id + ${i} AS c${i}`)} FROM range(9)) WHERE c0 = 1`,
      2000,
    ],
    [
      '5,000 ORs',
      `SELECT count(*) FROM range(20) WHERE ${times(5000, (i) => `(id = ${i} AND id % 2 = 0)`).join(' OR ')}`,
      10,
    ],
    ['40 joins', `SELECT count(*) FROM range(5) ${times(40, (i) => `JOIN range(3, 9) t${i} USING (id)`).join(' ')}`, 2],
    [
      '40 doublings',
      `SELECT x FROM ${'(SELECT x + x AS x FROM '.repeat(40)}range(2) t(x)${')'.repeat(40)} WHERE x > 0`,
      2 ** 40,
    ],
  ])('%s', async (_, sql, value) => {
    expect((await unchecked.sql(sql)).toRows()).toEqual([[value]]);
  });
});
