/** Whatever befalls a writer, a reader finds the old data or the new, whole. */
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { CLI, filesIn, folderWith, openEngine, rowsOf, startNode, tsql } from '../engine/workspace.js';

const INJECTOR = new URL('inject-fault.js', import.meta.url).href;
const FILE = { 'out.csv': 'n,p\n1,a\n2,b\n' };
const FOLDER = { 'out/p=a/old.csv': 'n\n1\n', 'out/p=b/old.csv': 'n\n2\n' };
const PARTITIONED = ['--partition-by', 'p', '--mode'];

/** Rewrites the output from itself, with a fault at one step, and tells what a reader then finds. */
async function rewrite(files, options, fault) {
  const cwd = folderWith(files);
  const [path] = Object.keys(files)[0].split('/');
  const args = [CLI, 'query', `SELECT n * 10 AS n, p FROM '${path}'`, '-o', path, ...options];
  const run = await startNode(['--import', INJECTOR, ...args], { cwd, env: { ...process.env, ...fault } }).ended;
  const wasMissing = !existsSync(join(cwd, path));
  const engine = openEngine();
  const found = String(await rowsOf(engine, `SELECT n FROM '${join(cwd, path)}' ORDER BY n`));
  return { ...run, cwd, engine, found, wasMissing };
}

test.each([
  ['a file', FILE, [], '10,20'],
  ['a folder', FOLDER, [...PARTITIONED, 'overwrite'], '10,20'],
  ['an append', FOLDER, [...PARTITIONED, 'append'], '1,2,10,20'],
])('%s, killed at every step', async (_, files, options, fresh) => {
  const outcomes = new Set();
  let recoveries = 0;
  for (let step = 1, isKilled = true; isKilled; step++) {
    const run = await rewrite(files, options, { FAULT: 'SIGKILL', FAULT_STEP: step });
    isKilled = run.signal === 'SIGKILL';
    if (isKilled) outcomes.add(run.found);
    if (run.wasMissing) recoveries++;
    await run.engine.sql(`INSERT OVERWRITE DIRECTORY '${join(run.cwd, 'other')}' USING csv SELECT 1`);
    expect(readdirSync(run.cwd).filter((name) => name.startsWith('.'))).toEqual([]);
  }
  expect([...outcomes]).toEqual(['1,2', fresh]);
  expect(recoveries).toBe(options.includes('overwrite') ? 1 : 0);
});

test.each([
  ['a file', FILE, [], [2, 3, 4]],
  ['a folder', FOLDER, [...PARTITIONED, 'overwrite'], [3, 7, 14, 15]],
])('%s, on a full disk', async (_, files, options, steps) => {
  for (const step of steps) {
    const run = await rewrite(files, options, { FAULT: 'ENOSPC', FAULT_STEP: step });
    expect(run).toMatchObject({ status: 1, found: '1,2', stderr: expect.stringMatching(/disk is full\.\n {2}at out/) });
    expect(filesIn(run.cwd)).toEqual(Object.keys(files));
  }
});

/** Starts a command that waits on standard input, with a temporary file open. */
async function startWaiting(tempDir) {
  const before = readdirSync(tempDir).length;
  const started = startNode([CLI, 'query', 'FROM t', '-t', 't=-', '--temp-dir', tempDir]);
  while (readdirSync(tempDir).length === before) await sleep(10);
  return started;
}

test.each([
  ['SIGINT', { status: 130 }],
  ['SIGTERM', { signal: 'SIGTERM' }],
] as const)('%s removes temporary files', async (signal, ending) => {
  const tempDir = folderWith();
  const { child, ended } = await startWaiting(tempDir);
  child.kill(signal);
  expect(await ended).toMatchObject(ending);
  expect(readdirSync(tempDir)).toEqual([]);
});

test("a later run removes a killed process's temporary files, and not a live one's", async () => {
  const tempDir = folderWith();
  const live = await startWaiting(tempDir);
  const liveFiles = readdirSync(tempDir);
  const killed = await startWaiting(tempDir);
  killed.child.kill('SIGKILL');
  await killed.ended;
  await tsql(['query', 'SELECT 1', '--temp-dir', tempDir]);
  expect(readdirSync(tempDir)).toEqual(liveFiles);
  live.child.stdin.end('n\n1\n');
  expect((await live.ended).stdout).toBe('n\n1\n');
});
