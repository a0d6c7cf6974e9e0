import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { Engine } from 'tsql-engine';

let engine;
let spellings = 0;

beforeEach(() => {
  engine = new Engine({ threads: 0 });
  engine.register(
    'pets',
    Array.from({ length: 12 }, (_, id) => ({ id, name: `pet ${id}`, vet: id % 4, weight: id / 2 + 0.25 })),
  );
  engine.register('vets', [{ id: 0 }, { id: 1 }, { id: 2 }]);
});
afterEach(() => engine.close());

function outcomeOf(sql, params) {
  return engine.sql(sql, { params }).then(
    (result) => ({ columns: result.columns, rows: result.toRows(), warnings: result.warnings }),
    (error) => ({ code: error.code }),
  );
}

/** A text that the engine has never seen is planned from the start. */
async function expectAsIfNew(sql, params) {
  expect(await outcomeOf(sql, params)).toEqual(await outcomeOf(`${sql} -- ${spellings++}`, params));
}

describe('a query that comes again answers for its new parameters', () => {
  test.each([
    'SELECT p.id FROM pets p JOIN vets v ON vet = v.id WHERE weight > :a AND v.id <> :a ORDER BY 1',
    'SELECT p.id, v.id FROM pets p LEFT JOIN vets v ON vet = v.id AND v.id = :a ORDER BY 1',
    'SELECT id FROM vets v WHERE EXISTS (SELECT 1 FROM pets WHERE vet = v.id AND pets.id < :a) ORDER BY 1',
    'WITH few AS (SELECT * FROM pets WHERE id BETWEEN 1 AND :a) SELECT count(*) FROM few, few other',
    'SELECT id = :a, count(*) FROM pets GROUP BY id = :a ORDER BY 1',
    'SELECT id FROM pets WHERE CAST(weight AS DECIMAL(38, 36)) > :a ORDER BY 1',
    'SELECT id FROM pets WHERE :a = 2 OR 1 / id > 1 ORDER BY 1',
    'SELECT id FROM pets WHERE id IN (:a, 5) ORDER BY 1',
    'SELECT id FROM pets ORDER BY 1 LIMIT :a',
    'SELECT id + :a AS sum FROM pets ORDER BY 1',
    'SELECT filter(array(1, 2, 3), x -> x < :a) AS less',
    'SELECT percentile(id, :a / 10) AS p FROM pets',
  ])('%s', async (sql) => {
    for (const a of [1, 1, 3, 2, 1000, 2.5, '1', '3', 'x', '2', null, 1]) await expectAsIfNew(sql, { a });
    await expectAsIfNew(sql, {});
  });

  test('and for a new name', async () => {
    for (const name of ['pets', 'pets', 'vets']) await expectAsIfNew('SELECT count(*) FROM IDENTIFIER(?)', [name]);
  });
});

describe('a query that comes again sees', () => {
  const sql = 'SELECT upper(word), *, 1 / n FROM words WHERE n < ? ORDER BY n';

  test.each([
    ['new rows', "INSERT INTO words VALUES ('c', 2)"],
    ['no table', 'DROP TABLE words'],
    ['other types', 'DROP TABLE words; CREATE TABLE words AS SELECT 7 AS word, 0.5 AS n'],
    ['other names', "DROP TABLE words; CREATE TABLE words AS SELECT 'z' AS Word, 1 AS n"],
    ['a view in front of its table', "CREATE TEMP VIEW words AS SELECT 'v' AS word, 1 AS n"],
    ['another database', "CREATE DATABASE d; USE d; CREATE TABLE words AS SELECT 'd' AS word, 1 AS n"],
    ['a setting', "INSERT INTO words VALUES ('zero', 0); SET spark.sql.ansi.enabled = false"],
    ['a table that is registered', () => engine.register('words', [{ word: 'r', n: 1 }])],
    ['a warning', () => engine.register('words', [{ word: 'r', n: 1 }, { word: 1 }])],
    ['a function that hides another', () => engine.udf('upper', () => 'mine', { returns: 'string' })],
  ])('%s', async (_, change) => {
    await engine.sql("CREATE TABLE words AS VALUES ('a', 1), ('b', 9) AS t(word, n)");
    for (const n of [2, 3, 4]) await expectAsIfNew(sql, [n]);
    await (typeof change === 'string' ? engine.sql(change) : change());
    for (const n of [5, 10, 2]) await expectAsIfNew(sql, [n]);
  });

  test.each(['unix_micros(now())', "unix_micros(TIMESTAMP 'now')", 'rand()', 'uuid()'])('a new %s', async (value) => {
    const seen = new Set();
    for (let run = 0; run < 4; run++) {
      await sleep(2);
      seen.add((await engine.sql(`SELECT ${value} FROM vets WHERE id = 1`)).toRows()[0][0]);
    }
    expect(seen.size).toBe(4);
  });
});

test('runs of one query at the same time keep their own parameters', async () => {
  const ids = [1, 2, 3, 4, 5, 6];
  const run = async (id) => (await engine.sql('SELECT id FROM pets WHERE id = ?', { params: [id] })).toRows()[0][0];
  expect(await Promise.all(ids.map(run))).toEqual(ids);
  expect(await Promise.all(ids.map(run))).toEqual(ids);
});
