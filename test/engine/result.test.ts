import { Table } from 'apache-arrow';
import { expect, test } from 'vitest';
import { failureOf, openEngine } from './workspace.js';

test.each([
  ['1Y', 'tinyint', 1, '1'],
  ['9007199254740991L', 'bigint', 9007199254740991, '9007199254740991'],
  ['9007199254740993L', 'bigint', 9007199254740993n, '9007199254740993'],
  ['CAST(-0.05 AS DECIMAL(9,2))', 'decimal(9,2)', '-0.05', '-0.05'],
  ['1e10', 'double', 1e10, '1.0E10'],
  ["DATE '2024-03-01'", 'date', '2024-03-01', '2024-03-01'],
  ["TIMESTAMP '1969-12-31 23:59:59.999999'", 'timestamp', new Date(-1), '1969-12-31 23:59:59.999999'],
  ["TIMESTAMP_NTZ '1970-01-01 00:00:01'", 'timestamp_ntz', new Date(1000), '1970-01-01 00:00:01'],
  ["X'4142'", 'binary', new Uint8Array([65, 66]), 'AB'],
  ['array(1L, NULL)', 'array<bigint>', [1, null], '[1, null]'],
  ["map('a', 1.5)", 'map<string,decimal(2,1)>', new Map([['a', '1.5']]), '{a -> 1.5}'],
  ["named_struct('a', 1, 'a', 2)", 'struct<a:int,a:int>', { a: 1, a0: 2 }, '{1, 2}'],
  ['NULL', 'void', null, null],
])('%s in JavaScript and as text', async (expression, type, value, text) => {
  const result = await openEngine().sql(`SELECT ${expression} AS v`);
  expect(result.columns).toEqual([{ name: 'v', type }]);
  expect(result.toArray()).toEqual([{ v: value }]);
  expect(result.toText()).toEqual([[text]]);
});

test('bigint: always, on the engine or the query', async () => {
  const sql = 'SELECT 1L, array(2L), 3';
  expect((await openEngine({ bigint: 'always' }).sql(sql)).toRows()).toEqual([[1n, [2n], 3]]);
  expect((await openEngine().sql(sql, { bigint: 'always' })).toRows()).toEqual([[1n, [2n], 3]]);
});

test('no value hides another of the same name', async () => {
  const result = await openEngine().sql("SELECT 1 id, 'two' id, 3 id0, 4 id");
  const expected = { id: 1, id1: 'two', id0: 3, id2: 4 };
  expect(result.toArray()).toEqual([expected]);
  expect(result.toArrow().get(0).toJSON()).toEqual(expected);
});

test('__proto__ and constructor are ordinary columns', async () => {
  const engine = openEngine().register('t', JSON.parse('[{"__proto__": {"x": 1}, "constructor": 2}, {}]'));
  const rows = (await engine.sql('SELECT * FROM t')).toArray();
  expect(JSON.stringify(rows)).toBe('[{"__proto__":{"x":1},"constructor":2},{"__proto__":null,"constructor":null}]');
  expect(Object.getPrototypeOf(rows[0])).toBe(Object.prototype);
});

test("prints as Spark's show() does", async () => {
  const engine = openEngine();
  const result = await engine.sql(
    `SELECT 'a\\nb' s, NULL n, X'0AFF' b, array(1, NULL) a, '${'x'.repeat(21)}' l, '東京' c`,
  );
  expect(String(result).split('\n')).toEqual([
    '+----+----+-------+---------+--------------------+----+',
    '|   s|   n|      b|        a|                   l|   c|',
    '+----+----+-------+---------+--------------------+----+',
    '|a\\nb|NULL|[0A FF]|[1, NULL]|xxxxxxxxxxxxxxxxx...|東京|',
    '+----+----+-------+---------+--------------------+----+',
    '',
  ]);
  expect(String(await engine.sql('FROM range(21)'))).toMatch(/\| 19\|\n\+---\+\nonly showing top 20 rows$/);
});

test('a result outlives its engine, and later queries', async () => {
  const engine = openEngine();
  const result = await engine.sql("SELECT concat('a long enough string ', id) s FROM range(5000)");
  await engine.sql("SELECT concat('something else entirely ', id) FROM range(5000)");
  await engine.close();
  expect(result.toRows()[4999]).toEqual(['a long enough string 4999']);
  expect(result.toArrow()).toBeInstanceOf(Table);
  expect(result.toArrow().numRows).toBe(5000);
});

test('a result too large to collect points to stream', async () => {
  const error = await failureOf(openEngine({ memoryLimit: '32MB', threads: 0 }).sql('FROM range(1000000000)'));
  expect(error).toMatchObject({ code: 'LIMIT_EXCEEDED', message: expect.stringContaining('engine.stream') });
});
