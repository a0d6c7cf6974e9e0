/** What no recording from Spark can show: tsql's own joins, its messages and warnings, parameters and files. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Engine } from 'tsql-engine';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

const engine = new Engine({ threads: 0 });
beforeAll(() => engine.sql(readFileSync(new URL('tables.sql', import.meta.url), 'utf8')));
afterAll(() => engine.close());

const rowsOf = async (sql, params?) => (await engine.sql(sql, { params })).toRows();
const warningsOf = async (sql) => (await engine.sql(sql)).warnings;
const errorOf = (sql) => engine.sql(sql).catch((error) => error);

describe('joins of our own', () => {
  test.each([
    ['SELECT * FROM pets RIGHT ANTI JOIN vets USING (vet)', [[30, 'Max', null]]],
    ['SELECT name FROM pets p RIGHT SEMI JOIN vets v ON p.vet = v.vet ORDER BY 1', [['Kim'], ['Lee']]],
  ])('%s', async (sql, rows) => expect(await rowsOf(sql)).toEqual(rows));

  const sides = 'VALUES (1), (7) t(ts) LEFT ASOF JOIN VALUES (3), (6), (9) q(ts)';
  test.each([
    ['t.ts >= q.ts', [null, 6]],
    ['q.ts <= t.ts', [null, 6]],
    ['q.ts > t.ts + 2', [6, null]],
  ])('ASOF on %s', async (condition, nearest) => {
    const rows = await rowsOf(`SELECT q.ts FROM ${sides} MATCH_CONDITION (${condition}) ORDER BY t.ts`);
    expect(rows.flat()).toEqual(nearest);
  });

  test.each(['t.ts = q.ts', 't.ts > 1', 't.ts + q.ts > q.ts'])('ASOF refuses %s', async (condition) => {
    const error = await errorOf(`SELECT * FROM ${sides} MATCH_CONDITION (${condition})`);
    expect(error.code).toBe('AS_OF_JOIN.INVALID_MATCH_CONDITION');
  });
});

describe('queries that Spark refuses', () => {
  test.each([
    [
      `SELECT name FROM vets v WHERE EXISTS
         (SELECT 1 FROM pets p WHERE EXISTS (SELECT 1 FROM visits WHERE id = p.id AND p.vet = v.vet AND fee IS NULL))`,
      ['Lee'],
    ],
    ['SELECT id FROM pets p ORDER BY (SELECT count(*) FROM visits WHERE id = p.id) DESC, id LIMIT 2', [1, 2]],
    ['SELECT id FROM pets ORDER BY count(*) OVER (PARTITION BY kind), id LIMIT 2', [4, 1]],
    ['SELECT DISTINCT length(kind) FROM pets ORDER BY length(kind) DESC', [4, 3]],
    ['SELECT count(*) FROM pets GROUP BY kind HAVING max(id) > 3 ORDER BY count(*)', [1, 2]],
  ])('%s', async (sql, values) => expect((await rowsOf(sql)).flat()).toEqual(values));

  test('a left lateral join keeps the rows that generate nothing', async () => {
    const rows = await rowsOf('SELECT item FROM boxes LEFT JOIN LATERAL explode(items) t(item) ORDER BY id, item');
    expect(rows.flat()).toEqual([3, 4, null]);
  });
});

describe('messages', () => {
  test.each([
    ['SELECT knd FROM pets', 'There is no column named `knd`. Did you mean `kind`?', 8],
    ['SELECT p.nmae FROM pets p', 'Did you mean `p`.`name`?', 8],
    ['SELECT 1 FROM pest', 'Did you mean `pets`', 15],
    ['SELECT 1 FROM pets.csv', "quote its path: 'pets.csv'", 15],
    ['SELECT coalesec(1)', 'Did you mean `coalesce`?', 8],
    ['SELECT size.lidd FROM boxes', 'Did you mean `lid`?', 8],
    ['SELECT 1, vet FROM pets a JOIN vets b', 'Write a.vet or b.vet.', 11],
    ['SELECT kind, name FROM pets GROUP BY kind', '`name` has many values in each group', 14],
    ['SELECT 1 FROM pets JOIN vets USING (city)', 'The left side of the join has no column named `city`', 20],
  ])('%s', async (sql, text, column) => {
    expect(await errorOf(sql)).toMatchObject({ message: expect.stringContaining(text), line: 1, column });
  });
});

describe('warnings', () => {
  const decimals = 'VALUES (9007199254740992BD), (9007199254740993BD) a(k)';
  const strings = "VALUES ('9007199254740992'), ('9007199254740993') b(k)";

  test.each([
    `${decimals} JOIN ${strings} ON a.k = b.k`,
    `${decimals} JOIN ${strings} USING (k)`,
    `${decimals}, ${strings} WHERE a.k = b.k`,
  ])('keys that lose digits: %s', async (from) => {
    const result = await engine.sql(`SELECT * FROM ${from}`);
    expect(result.rowCount).toBe(4);
    expect(result.warnings).toEqual([expect.stringContaining('are compared as DOUBLE')]);
  });

  test.each([
    `SELECT * FROM ${decimals} JOIN ${strings} ON a.k = CAST(b.k AS DECIMAL(16))`,
    `SELECT * FROM ${decimals} JOIN ${strings} ON CAST(a.k AS DOUBLE) = b.k`,
    'SELECT /*+ BROADCAST(V), REPARTITION(2, id) */ * FROM pets JOIN vets v USING (vet)',
  ])('none for %s', async (sql) => expect(await warningsOf(sql)).toEqual([]));

  test('a natural join on names that differ in letter case', async () => {
    const result = await engine.sql('SELECT * FROM VALUES (1), (2) a(id) NATURAL JOIN VALUES (2) b(ID)');
    expect(result.toRows()).toEqual([[2]]);
    expect(result.warnings).toEqual([expect.stringContaining('letter case')]);
  });

  test.each([
    ['BROADCAST(vets)', 'has nothing named `vets`'],
    ['BROADCAST(v), MERGE(v)', 'BROADCAST comes first'],
    ['FASTER', 'does not know it'],
  ])('the hint %s', async (hint, reason) => {
    const sql = `SELECT /*+ ${hint} */ * FROM pets JOIN vets v USING (vet)`;
    expect(await warningsOf(sql)).toEqual([expect.stringContaining(reason)]);
  });
});

test.each([
  ['spark.sql.legacy.setopsPrecedence.enabled=true', 'SELECT 1 UNION SELECT 2 INTERSECT SELECT 2'],
  ['spark.sql.legacy.ctePrecedencePolicy=LEGACY', 'WITH t AS (SELECT 1) SELECT * FROM (WITH t AS (SELECT 2) TABLE t)'],
])('%s is refused where it would change the answer', async (setting, sql) => {
  const legacy = new Engine({ threads: 0, conf: Object.fromEntries([setting.split('=')]) });
  await expect(legacy.sql(sql)).rejects.toMatchObject({ code: 'NOT_IMPLEMENTED' });
  await legacy.close();
});

describe('parameters', () => {
  test('are values', async () => {
    expect(await rowsOf('SELECT id FROM pets WHERE name = :n', { n: "Bo' OR 'a' = 'a" })).toEqual([]);
    expect(await rowsOf('SELECT id FROM pets WHERE kind = ? ORDER BY id LIMIT ?', ['dog', 1])).toEqual([[2]]);
  });

  test('are never ordinals', async () => {
    expect(await rowsOf('SELECT count(*) FROM pets GROUP BY :k', { k: 7 })).toEqual([[5]]);
  });

  test('must be given', async () => expect((await errorOf('SELECT :x')).code).toBe('UNBOUND_SQL_PARAMETER'));
});

describe('files', () => {
  const folder = mkdtempSync(join(tmpdir(), 'tsql-queries-'));
  const [a, b] = ['a.csv', 'b.csv'].map((name) => `'${join(folder, name).replaceAll('\\', '/')}'`);
  writeFileSync(join(folder, 'a.csv'), 'n,s\n1,x\n');
  writeFileSync(join(folder, 'b.csv'), 'n,s\n2,y\n');
  afterAll(() => rmSync(folder, { recursive: true }));

  test('lend their names to their columns', async () => {
    expect(await rowsOf(`SELECT a.s, b.s FROM ${a} JOIN ${b} ON a.n < b.n`)).toEqual([['x', 'y']]);
  });

  test('input_file_name() sees through CTEs, unions and joins', async () => {
    const sql = `WITH t AS (SELECT n FROM ${a} UNION ALL SELECT n FROM ${b} UNION ALL SELECT 3)
      SELECT substring(input_file_name(), -5) FROM t JOIN pets ON n = id ORDER BY n`;
    expect((await rowsOf(sql)).flat()).toEqual(['a.csv', 'b.csv', '']);
  });

  test('input_file_name() can be a group', async () => {
    const sql = `SELECT substring(input_file_name(), -5) AS f, sum(n) FROM read_csv(${a}, ${b}) GROUP BY f ORDER BY f`;
    expect((await rowsOf(sql)).flat()).toEqual(['a.csv', 1, 'b.csv', 2]);
  });

  test('input_file_name() refuses a join of two files', async () => {
    expect((await errorOf(`SELECT input_file_name() FROM ${a}, ${b}`)).code).toBe(
      'MULTI_SOURCES_UNSUPPORTED_FOR_EXPRESSION',
    );
  });
});
