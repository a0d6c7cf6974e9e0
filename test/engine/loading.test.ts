import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { folderWith, startNode, tsql } from './workspace.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const APPLICATION = `
  import { Engine } from ${JSON.stringify(join(ROOT, 'dist/index.js'))};
  const engine = new Engine({ threads: 2, conf: { 'tsql.parallelBytes': 0 } });
  engine.sql('SELECT count(*) FROM range(300000) a JOIN range(200000) b USING (id)').then((result) => {
    console.log(JSON.stringify({ rows: result.toRows(), arrow: result.toArrow().numRows, warnings: result.warnings }));
  });`;

test('an idle engine lets the process end', async () => {
  const { stdout, status } = await startNode(['--input-type=module', '-e', APPLICATION]).ended;
  expect({ status, ...JSON.parse(stdout) }).toEqual({ status: 0, rows: [[200000]], arrow: 1, warnings: [] });
});

test.each(['esm', 'cjs'] as const)('bundled into one %s file, it runs on the calling thread', async (format) => {
  const folder = folderWith();
  const outfile = join(folder, format === 'esm' ? 'app.mjs' : 'app.cjs');
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(join(ROOT, 'node_modules/apache-arrow'), join(folder, 'node_modules/apache-arrow'));
  const stdin = { contents: APPLICATION, resolveDir: ROOT };
  await build({ stdin, outfile, format, bundle: true, platform: 'node', logLevel: 'error' });
  const { stdout, stderr } = await startNode([outfile]).ended;
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual({ rows: [[200000]], arrow: 1, warnings: [expect.stringContaining('thread')] });
});

test("a stream's batches are of the Arrow that the application imports", async () => {
  const script = `
    import { RecordBatch } from 'apache-arrow';
    import { Engine } from 'tsql-engine';
    for await (const batch of new Engine().stream('SELECT 1')) console.log(batch.constructor === RecordBatch);`;
  expect(await startNode(['--input-type=module', '-e', script], { cwd: ROOT }).ended).toMatchObject({
    stdout: 'true\n',
  });
});

test('a cache of code that V8 rejects is done without', async () => {
  const folder = folderWith({ 'package.json': '{ "type": "module" }' });
  cpSync(join(ROOT, 'dist'), join(folder, 'dist'), { recursive: true, filter: (path) => !path.endsWith('types') });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  writeFileSync(join(folder, 'dist/tsql.cache'), 'of another version');
  const { stdout } = await startNode(['--input-type=module', '-e', APPLICATION.replace(ROOT, `${folder}/`)]).ended;
  expect(JSON.parse(stdout)).toEqual({ rows: [[200000]], arrow: 1, warnings: [] });
});

const SANDBOXED_TEST = `
  import { Engine } from ${JSON.stringify(join(ROOT, 'dist/index.js'))};
  test('dates', async () => {
    const engine = new Engine();
    engine.register('t', [{ at: new Date(0) }]);
    expect((await engine.sql('FROM t')).toArray()).toStrictEqual([{ at: new Date(0) }]);
  });`;

test("in a test runner's sandbox, values are of the sandbox's classes", async () => {
  const cwd = folderWith({
    'a.test.mjs': SANDBOXED_TEST,
    'vitest.config.mjs': 'export default { test: { server: { deps: { external: [/dist/] } } } };',
  });
  const vitest = [join(ROOT, 'node_modules/vitest/vitest.mjs'), 'run', '--globals', '--pool=vmThreads'];
  const { status, stdout, stderr } = await startNode(vitest, { cwd }).ended;
  expect(status, stdout + stderr).toBe(0);
});

const WATCH_THREADS = `
  if (!require('node:worker_threads').isMainThread) {
    const say = (line) => require('node:fs').writeSync(2, line + '\\n');
    const session = new (require('node:inspector').Session)();
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }) => params.isModule && say(params.url));
    session.post('Debugger.enable', () => say('watching'));
  }`;

// Node aborts the whole process if a thread is ended, as by a timeout, while it loads one.
test('threads load no ES module', async () => {
  const cwd = folderWith({ 'watch.cjs': WATCH_THREADS, 'a.csv': 'id\n1\n', 'a.json': '{"id": 1}\n' });
  const sql = `
    INSERT OVERWRITE DIRECTORY 'b' USING parquet SELECT * FROM 'a.csv' JOIN 'a.json' USING (id);
    SELECT id, md5('a') AS hash, encode('a', 'UTF-16') AS bytes FROM 'b'`;
  const env = { ...process.env, NODE_OPTIONS: '--require ./watch.cjs' };
  const run = await tsql(['query', sql, '--threads=2', '--conf=tsql.parallelBytes=0'], { cwd, env });
  expect(run).toMatchObject({ status: 0, stderr: 'watching\nwatching\n' });
});
