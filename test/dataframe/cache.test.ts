import { col, sum } from 'tsql-engine';
import { expect, test } from 'vitest';
import { failureOf, filesIn, folderWith, openEngine, rowsOf } from '../engine/workspace.js';

function countingEngine(options = {}) {
  const engine = openEngine({ threads: 0, ...options });
  const seen = { rows: 0 };
  engine.udf('seen', (value) => (seen.rows++, value), { returns: 'bigint' });
  return { engine, seen };
}

test('a cached DataFrame is computed once, when it is first needed', async () => {
  const { engine, seen } = countingEngine();
  const cached = engine.range(10).selectExpr('seen(id) AS id').cache();
  await cached.schema();
  expect(seen.rows).toBe(0);
  const counts = await Promise.all([
    cached.count(),
    cached.join(cached, 'id').count(),
    cached.filter('id > 6').count(),
  ]);
  expect([counts, seen.rows]).toEqual([[10, 10, 3], 10]);
  await cached.unpersist().collect();
  expect(seen.rows).toBe(20);
});

test('columns stay tied to their sides through a cache', async () => {
  const engine = openEngine({ threads: 0 });
  const [left, right] = [engine.range(2).alias('l'), engine.range(1, 3)];
  const joined = left.join(right, 'id', 'left').cache();
  const result = await joined.select('l.id', right.col('id')).orderBy(left.col('id')).collect();
  expect(result.toRows()).toEqual([
    [0, null],
    [1, 1],
  ]);
  const twice = joined.alias('a').crossJoin(joined.alias('b')).select(left.col('id'));
  expect((await failureOf(twice.collect())).code).toBe('AMBIGUOUS_COLUMN_REFERENCE');
});

test('rows beyond the budget go to disk, in order, and last as long as their readers', async () => {
  const tempDir = folderWith();
  const engine = openEngine({ threads: 0, memoryLimit: '2MB', tempDir });
  const cached = engine.range(100_000).selectExpr('id', "concat('a long enough text ', id) AS text").cache();
  expect((await cached.agg(sum('id')).collect()).toRows()).toEqual([[4_999_950_000]]);
  expect(filesIn(tempDir)).toHaveLength(1);
  let rows = 0;
  for await (const batch of cached.select(col('text')).stream()) {
    cached.unpersist();
    expect(batch.get(0).text).toBe(`a long enough text ${rows}`);
    rows += batch.numRows;
  }
  expect([rows, filesIn(tempDir)]).toEqual([100_000, []]);
});

test('CACHE TABLE lasts until UNCACHE, or until a table behind it changes', async () => {
  const { engine, seen } = countingEngine();
  const readAfter = async (sql) => [(await rowsOf(engine, `${sql}; SELECT sum(id) FROM v`))[0][0], seen.rows];
  await engine.sql('CREATE TABLE t AS SELECT * FROM range(3); CACHE TABLE v AS SELECT seen(id) AS id FROM t');
  expect(seen.rows).toBe(3);
  expect(await readAfter('CACHE TABLE v')).toEqual([3, 3]);
  expect(await readAfter('INSERT INTO t VALUES (10); TABLE v')).toEqual([13, 7]);
  expect(await readAfter('REFRESH TABLE v')).toEqual([13, 11]);
  expect(await readAfter('UNCACHE TABLE v; TABLE v')).toEqual([13, 19]);
  expect(await readAfter('CACHE LAZY TABLE v; TABLE v')).toEqual([13, 23]);
  expect(await readAfter('CLEAR CACHE')).toEqual([13, 27]);
});

test('a cache that failed is tried again', async () => {
  const engine = openEngine({ threads: 0 });
  const cached = engine.frame('SELECT f() AS n').cache();
  engine.udf('f', () => 'no number', { returns: 'int' });
  await Promise.all([failureOf(cached.count()), failureOf(cached.count())]);
  engine.udf('f', () => 1, { returns: 'int' });
  expect(await cached.count()).toBe(1);
});
