/** Addresses above 2 GiB are negative to JavaScript's bit operators and to Wasm's signed ones. */
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { Account } from '../../exec/memory/account.js';
import { bytesAt, sharingHeap } from '../../exec/memory/heap.js';

// The built package takes this file's heap for its own, as a worker thread does.
const KEY = 'tsql-engine heap';
setEnvironmentData(
  KEY,
  sharingHeap(() => getEnvironmentData(KEY)),
);
const { folderWith, openEngine } = await import('../engine/workspace.js');

const TABLE = `CREATE TABLE t AS SELECT id, INT(id % 97) AS k, id / 8 AS f, CAST(id / 100 AS DECIMAL(30, 2)) AS wide,
  IF(id % 9 = 0, NULL, repeat('é long text ', INT(id % 3)) || id % 500) AS s, date_add(DATE '2020-01-01', INT(id)) AS day,
  array(id, id % 5) AS list, named_struct('a', id, 'b', 'a field of some length') AS record FROM range(3000)`;

const QUERIES = [
  'SELECT a.id, b.s, b.list FROM t a FULL JOIN t b ON a.s = b.s AND a.k = b.k',
  'SELECT /*+ SHUFFLE_HASH(b) */ a.id, b.record FROM t a JOIN t b ON a.id = b.k',
  'SELECT count(*) FROM t a JOIN t b ON a.id BETWEEN b.id AND b.id + 3',
  'SELECT s, count(DISTINCT k), sum(wide), avg(f), max(s), min(list), median(f) FROM t GROUP BY s',
  'SELECT id, s FROM t ORDER BY s DESC, wide LIMIT 500',
  'SELECT rank() OVER w, sum(wide) OVER w, lag(s) OVER w, max(s) OVER w FROM t WINDOW w AS (ORDER BY s, id)',
  `SELECT upper(s), substr(s, 3, 14), trim(s), s || k, s LIKE '%text 1%', s IN ('1', '2'), replace(s, 'x', 'yy'),
    split(s, ' '), hash(s), xxhash64(s), STRING(wide * 3), year(day), STRING(day), explode(list) FROM t`,
];

async function answers(options) {
  const engine = openEngine({ ...options, conf: { 'tsql.parallelBytes': 0 } });
  const folder = folderWith();
  const queries = [...QUERIES];
  await engine.sql(TABLE);
  for (const [format, compression] of [
    ['csv', 'none'],
    ['json', 'gzip'],
    ['parquet', 'snappy'],
    ['parquet', 'gzip'],
  ]) {
    const path = `${folder}/${format}-${compression}`;
    const columns = format === 'csv' ? '* EXCEPT (list, record)' : '*';
    await engine.sql(
      `INSERT OVERWRITE DIRECTORY '${path}' USING ${format} OPTIONS (compression '${compression}') SELECT ${columns} FROM t`,
    );
    queries.push(`FROM '${path}'`);
  }
  queries.push(`FROM '${new URL('../arrow/files/zstd.arrow', import.meta.url).pathname}'`);
  const results = [];
  for (const sql of queries) results.push((await engine.sql(sql)).toText().map(String).sort());
  results.push(JSON.stringify((await engine.sql('SELECT k, s, f FROM t')).toArrow().toArray()));
  return results;
}

test('queries give the same rows with the low 2 GiB of the heap taken', async () => {
  const expected = await answers({ threads: 0 });
  const account = Account.openBudget();
  onTestFinished(() => account.close());
  const taken = account.allocate(2 ** 31);
  // What the first engine still holds may leave gaps below.
  while (account.allocate(1).address < taken.address);

  for (const options of [{ threads: 0 }, { threads: 2, memoryLimit: '1MB' }])
    expect(await answers(options)).toEqual(expected);
  expect(bytesAt(taken.address + taken.size, 2 ** 20).some(Boolean)).toBe(true);
});
