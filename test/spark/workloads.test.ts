/** Whole workloads give the same rows on Spark. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { tpchWorks } from '../../bench/tpch-data.js';
import { openEngine, startNode } from '../engine/workspace.js';
import { contentsOf, openRemote } from './both-ways.js';
import { REMOTE } from './server.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const CONFORMANCE = join(ROOT, '../shared/conformance/run.mjs');
const TPCH_SCALE = Number(process.env.TSQL_TEST_TPCH_SCALE ?? 0.01);
const LONG = { timeout: 1_200_000 };

test('the flights tutorial', LONG, async () => {
  const run = (...args) => startNode([join(ROOT, 'examples/flights.js'), ...args]).ended;
  const [here, there] = [await run(), await run(REMOTE)];
  expect([there.status, there.stderr, there.stdout]).toEqual([0, '', here.stdout]);
});

test('the queries of TPC-H', LONG, async () => {
  const works = await tpchWorks(TPCH_SCALE);
  const [here, there] = [openEngine(), openRemote()];
  for (const [name, path] of Object.entries<string>(works[0].tables)) {
    here.register(name, path);
    // With its schema given, Spark need not start a job to find it for each query.
    const { columns } = await here.sql(`FROM ${name} LIMIT 0`);
    there.register(name, pathToFileURL(path), { schema: columns.map(({ name, type }) => `${name} ${type}`).join() });
  }
  expect(works).toHaveLength(22);
  for (const { name, sql } of works) {
    expect.soft(contentsOf(await there.sql(sql)), name).toEqual(contentsOf(await here.sql(sql)));
  }
});

test('ten million rows stream back in bounded memory', LONG, async () => {
  const script = `
    import { Engine } from 'tsql-engine';
    const engine = new Engine({ remote: '${REMOTE}' });
    let [rows, bytes, next] = [0, 0, 0n];
    for await (const batch of engine.stream('SELECT id, -id, id * 2, id / 2, id / 3 FROM range(0, 10000000, 1, 20)')) {
      const ids = batch.getChildAt(0);
      if (ids.get(0) !== next) throw new Error('Rows are out of order.');
      [rows, bytes, next] = [rows + batch.numRows, bytes + batch.data.byteLength, ids.at(-1) + 1n];
    }
    await engine.close();
    console.log(JSON.stringify({ rows, bytes, peak: process.resourceUsage().maxRSS * 1024 }));`;
  const { stdout, stderr } = await startNode(['--input-type=module', '-e', script], { cwd: ROOT }).ended;
  expect(stderr).toBe('');
  const { rows, bytes, peak } = JSON.parse(stdout);
  expect([rows, bytes >= 400e6]).toEqual([10_000_000, true]);
  expect(peak).toBeLessThan(300e6);
});

describe.runIf(existsSync(CONFORMANCE))("Spark's recorded results", () => {
  test('for joins', LONG, async () => {
    const args = [CONFORMANCE, '-v', 'joins/', '--remote', REMOTE, '--min', 'joins=95', '--max-wrong', '0'];
    const { status, stdout, stderr } = await startNode(args, { cwd: ROOT }).ended;
    expect(status, stdout + stderr).toBe(0);
  });
});
