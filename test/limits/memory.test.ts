/** Resident memory stays within the limit plus 200 MB, and nothing builds up from one query or engine to the next. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { CLI, folderWith, openEngine, startNode } from '../engine/workspace.js';

const MEASURE = fileURLToPath(new URL('measure.js', import.meta.url));
const ALLOWANCE = 200;

async function measure(...args) {
  const { stdout, stderr } = await startNode(['--expose-gc', MEASURE, ...args]).ended;
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

async function expectWithin(limit, sql, expected) {
  const { peak, ...result } = await measure('stream', `${limit}MB`, sql);
  expect(result).toMatchObject(expected);
  expect(peak).toBeLessThan(limit + ALLOWANCE);
}

test('a small file of rows that expand to 1 KB, joined to itself', async () => {
  const path = `${folderWith()}/wide`;
  await openEngine().sql(`INSERT OVERWRITE DIRECTORY '${path}' USING parquet
    SELECT id, IF(id % 2 = 0, repeat('a', 1000), repeat('b', 1000)) AS s FROM range(1000000)`);
  const sql = `SELECT count_if(a.s = b.s) FROM '${path}' a JOIN '${path}' b USING (id)`;
  await expectWithin(256, sql, { first: '1000000' });
});

test('three tables of 5M rows joined one to one', async () => {
  const table = '(SELECT xxhash64(id) AS k, id FROM range(5000000))';
  const sql = `SELECT count_if(a.id + b.id = 2 * c.id) FROM ${table} a JOIN ${table} b USING (k) JOIN ${table} c USING (k)`;
  await expectWithin(128, sql, { first: '5000000' });
});

test('a long list that every row shares is exploded in parts', () => {
  const sql = 'SELECT sum(id * x) FROM range(2000) LATERAL VIEW explode(sequence(1, 20000)) AS x';
  return expectWithin(16, sql, { first: String(1_999_000 * 200_010_000) });
});

const HUGE = "SELECT id, repeat('x', 500) FROM range(1000000)";

test('a stream of many times the limit', () => expectWithin(64, HUGE, { rows: 1_000_000 }));

test('the same from the command line', async () => {
  const report = 'data:text/javascript,process.on("exit", () => console.error(process.resourceUsage().maxRSS))';
  const child = spawn(process.execPath, ['--import', report, CLI, 'query', HUGE, '--memory', '64MB', '--threads', '2']);
  let bytes = 0;
  child.stdout.on('data', (chunk) => (bytes += chunk.length));
  const [kilobytes] = await Promise.all([text(child.stderr), once(child, 'close')]);
  expect(bytes).toBeGreaterThan(500_000_000);
  expect(Number(kilobytes) / 1024).toBeLessThan(64 + ALLOWANCE);
});

test.each([
  'SELECT size(collect_list(lpad(id, 100))) FROM range(2000000)',
  'SELECT percentile(id, 0.5) FROM range(10000000)',
  'SELECT max(size(l)) FROM (SELECT collect_list(id) OVER () l FROM range(100000))',
  'SELECT sum(size(sequence(id, 1000000))) FROM range(5000)',
])('%s is refused', (sql) => expectWithin(128, sql, { first: 'LIMIT_EXCEEDED' }));

test.each([
  ['queries', process.env.TSQL_QUERIES ?? '500'],
  ['engines', process.env.TSQL_ENGINES ?? '10'],
])('many %s leave nothing behind', async (scenario, count) => {
  const { before, after } = await measure(scenario, count);
  expect(after).toMatchObject({ threads: before.threads, handles: before.handles });
  expect(after.heap - before.heap).toBeLessThan(5);
  expect(after.resident - before.resident).toBeLessThan(100);
});

test('twenty tables of 150 MB, each replacing the last, take the memory of a few', async () => {
  expect((await measure('tables', '20')).peak).toBeLessThan(1500);
});

test('an engine that is dropped gives back its threads', async () => {
  expect(await measure('dropped')).toEqual({ started: 2 });
});
