import { setTimeout } from 'node:timers/promises';
import { col } from 'tsql-engine';
import { describe, expect, test } from 'vitest';
import { failureOf, openEngine, rowsOf } from '../engine/workspace.js';

const PLACES = {
  'the calling thread': { threads: 0 },
  workers: { threads: 2, conf: { 'tsql.parallelBytes': 0, 'tsql.batchRows': 100 } },
};
const ENDLESS = 'SELECT sum(f(id)) FROM range(1000000000000)';

describe.each(Object.entries(PLACES))('with tasks on %s', (_, options) => {
  test('a closure stands wherever an expression may', async () => {
    const engine = openEngine(options);
    const divisor = 7;
    const f = engine.udf('f', (n) => (n === null ? null : n % divisor), { returns: 'bigint' });
    for (const sql of [
      'SELECT f(id), count(*), max(f(id + 1)) FROM range(1000) WHERE f(id) > 2 GROUP BY f(id) HAVING f(count(*)) >= 0',
      'SELECT count(*) FROM range(300) a JOIN range(5) b ON f(a.id) = b.id',
      'SELECT count(b.id) FROM range(30) a LEFT JOIN range(30) b ON f(a.id * b.id) = 1',
      'SELECT id, rank() OVER (PARTITION BY f(id) ORDER BY id) FROM range(20) ORDER BY f(id), id',
      'SELECT transform(array(id, NULL), x -> f(x)), (SELECT max(f(b.id)) FROM range(9) b WHERE b.id < a.id) FROM range(9) a',
      'SELECT * FROM VALUES (f(9L))',
    ]) {
      const builtIn = sql.replaceAll(/\bf\(/g, 'pmod(').replaceAll(/pmod\(((?:[^()]|\(\*\))*)\)/g, 'pmod($1, 7L)');
      expect((await rowsOf(engine, sql)).map(String).sort()).toEqual(
        (await rowsOf(engine, builtIn)).map(String).sort(),
      );
    }
    expect(
      await engine
        .range(70)
        .filter(f(col('id')).eq(0))
        .count(),
    ).toBe(10);
  });

  test('a failure names the function and its arguments, and spoils nothing', async () => {
    const engine = openEngine(options);
    const sql = "SELECT max(f(id, 'x')) FROM range(1000)";
    for (const [body, text] of [
      [(id) => (id === 512 ? JSON.parse('{') : id), "f(512, 'x') threw SyntaxError"],
      [(id) => (id === 512 ? '1' : id), "f(512, 'x') returned '1', which is no int"],
      [(id) => (id === 512 ? 2 ** 40 : id), "f(512, 'x') returned 1099511627776"],
      [() => Promise.reject(new Error('late')), 'cannot be async'],
    ]) {
      engine.udf('f', body, { returns: 'int' });
      const error = await failureOf(engine.sql(sql));
      expect([error.code, error.line, error.message]).toEqual(['FAILED_EXECUTE_UDF', 1, expect.stringContaining(text)]);
    }
    engine.udf('f', (id) => id, { returns: 'int' });
    expect(await rowsOf(engine, sql)).toEqual([[999]]);
  });

  test('a query that waits for a UDF can be cancelled, left or closed', async () => {
    const engine = openEngine(options);
    let onCall = () => {};
    engine.udf('f', (id) => (onCall(), id), { returns: 'bigint' });

    const controller = new AbortController();
    onCall = () => controller.abort();
    expect((await failureOf(engine.sql(ENDLESS, { signal: controller.signal }))).code).toBe('CANCELLED');

    const slow = engine.stream('SELECT f(id) FROM range(1000000000000)');
    await slow.next();
    await setTimeout(5);
    expect(await rowsOf(engine, 'SELECT sum(f(id)) FROM range(1000)')).toEqual([[499500]]);
    await slow.return();

    onCall = () => void engine.close();
    expect((await failureOf(engine.sql(ENDLESS))).code).toBe('CANCELLED');
  });
});

test.each([
  ['boolean', true],
  ['smallint', -3],
  ['bigint', 2n ** 60n],
  ['bigint', -(2 ** 40) - 1],
  ['double', NaN],
  ['decimal(30,2)', '1234567890123456789012.50'],
  ['string', 'a string too long for a view: 🙂'],
  ['date', '2024-03-01'],
  ['timestamp', new Date('2024-03-01T12:00:00.123Z')],
  ['binary', new Uint8Array([0, 255])],
  ['array<string>', ['a', null]],
  ['struct<a:int,b:array<double>>', { a: 1, b: [0.5] }],
  ['map<string,int>', new Map([['k', 1]])],
  ['int', null],
])('a %s passes through a parameter and a UDF', async (type, value) => {
  const engine = openEngine({ threads: 0 });
  engine.udf('same', (it) => it, { returns: type });
  const result = await engine.sql(`SELECT same(same(CAST(? AS ${type})))`, { params: [value] });
  expect([result.columns[0].type, result.toRows()]).toEqual([type, [[value]]]);
});

test('a UDF sees only the rows that reach it', async () => {
  const engine = openEngine({ threads: 0 });
  let calls = 0;
  engine.udf('next', () => ++calls, { returns: 'int' });
  expect(await rowsOf(engine, 'SELECT next() FROM range(3)')).toEqual([[1], [2], [3]]);

  engine.udf('size', (text) => text.length, { returns: 'int' });
  engine.register('words', [
    { id: 0, word: 'abc' },
    { id: 1, word: null },
  ]);
  const sql =
    'SELECT sum(size(word)) FROM range(100) r JOIN words w ON r.id % 3 = w.id WHERE word IS NOT NULL AND size(word) > 1';
  expect(await rowsOf(engine, sql)).toEqual([[102]]);
});
