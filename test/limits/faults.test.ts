/** Whatever goes wrong under a query gives one error, leaves no file behind, and spares the engine. */
import './inject-faults.cjs';
import { appendFileSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test, vi } from 'vitest';
import { CLI, codeOf, failureOf, filesIn, folderWith, openEngine, rowsOf, startNode } from '../engine/workspace.js';

process.env.NODE_OPTIONS = `--require "${fileURLToPath(new URL('inject-faults.cjs', import.meta.url))}"`;

const SPILLS = 'SELECT id, uuid() FROM range(100000) ORDER BY -id';

describe.each([0, 2])('with %i threads', (threads) => {
  function open(name = 'temp') {
    const tempDir = join(folderWith(), name);
    const conf = { 'tsql.parallelBytes': 0 };
    return { tempDir, engine: openEngine({ threads, tempDir, conf, memoryLimit: '4MB' }) };
  }

  test.each([
    ['full', /space/],
    ['unwritable', /ermission/],
    ['vanishing', /exist/],
  ])('a spill disk that is %s', async (name, reason) => {
    const { engine, tempDir } = open(name);
    const { message } = await failureOf(engine.sql(SPILLS));
    expect(message).toMatch(reason);
    expect(message).toContain(tempDir);
    expect(readdirSync(tempDir)).toEqual([]);
    expect(await rowsOf(engine, 'SELECT sum(id) FROM range(4)')).toEqual([[6]]);
  });

  test.each([
    ['FILE_CHANGED', (path) => appendFileSync(path, '1\n')],
    ['FILE_NOT_EXIST', rmSync],
  ])('%s in the middle of a stream', async (code, disturb) => {
    const path = join(folderWith({ 'a.csv': `n\n${'1\n'.repeat(1_000_000)}` }), 'a.csv');
    const { engine } = open();
    async function readAll() {
      let rows = 0;
      for await (const { numRows } of engine.stream(`FROM read_csv('${path}', schema => 'n BIGINT', header => true)`)) {
        if (rows === 0) disturb(path);
        rows += numRows;
      }
    }
    expect(await failureOf(readAll())).toMatchObject({ code: `FAILED_READ_FILE.${code}`, file: path });
    expect(await rowsOf(engine, 'SELECT 1')).toEqual([[1]]);
  });

  test('a Wasm trap', async () => {
    const { engine } = open();
    expect(await codeOf(engine, 'SELECT sum(id) FROM range(666, 999)')).toBe('INTERNAL_ERROR');
    expect((await engine.sql(SPILLS)).rowCount).toBe(100_000);
  });

  test('spill files are private, and gone however the query ends', async () => {
    const { engine, tempDir } = open();
    const controller = new AbortController();
    const stream = engine.stream(SPILLS, { signal: controller.signal });
    await stream.next();
    const modes = readdirSync(tempDir, { recursive: true }).map((name) => statSync(join(tempDir, name)).mode & 0o777);
    expect(new Set(modes)).toEqual(new Set([0o700, 0o600]));
    controller.abort();
    expect((await failureOf(stream.next())).code).toBe('CANCELLED');
    expect(readdirSync(tempDir)).toEqual([]);

    await engine.sql(SPILLS);
    expect(await codeOf(engine, `SELECT 1 / (row_number() OVER (ORDER BY -id) - 99999) FROM range(100000)`)).toBe(
      'DIVIDE_BY_ZERO',
    );
    expect(readdirSync(tempDir)).toEqual([]);
  });
});

test('a dead worker fails its query, writes nothing, and is replaced', async () => {
  const engine = openEngine({ threads: 2, conf: { 'tsql.parallelBytes': 0 } });
  const folder = folderWith();
  const write = `INSERT OVERWRITE DIRECTORY '${folder}/out' USING csv SELECT * FROM range(667, 999)`;
  expect(await codeOf(engine, write)).toBe('WORKER_FAILED');
  expect(readdirSync(folder)).toEqual([]);
  const result = await engine.sql('SELECT sum(id) FROM range(4)');
  expect([result.toRows(), result.warnings]).toEqual([[[6]], []]);
});

test.each(['SIGINT', 'SIGTERM'])('%s removes the spill files', async (signal) => {
  const tempDir = folderWith();
  const sql = 'SELECT id FROM range(10000000000) ORDER BY -id';
  const { child, ended } = startNode([CLI, 'query', sql, '--memory', '4MB', '--temp-dir', tempDir]);
  await vi.waitFor(() => expect(filesIn(tempDir)).not.toEqual([]), { timeout: 60_000 });
  child.kill(signal);
  await ended;
  expect(readdirSync(tempDir)).toEqual([]);
});
