/** Statements other than queries, and the rest of the engine's methods. */
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { col } from 'tsql-engine';
import { expect, test } from 'vitest';
import { codeOf, failureOf, folderWith, rowsOf, tsql } from '../engine/workspace.js';
import { answersTo, expectSameBothWays, openRemote } from './both-ways.js';
import { REMOTE } from './server.js';

test('views and tables last as long as the engine, and no other sees them', async () => {
  await expectSameBothWays((engine) =>
    answersTo(engine, [
      "CREATE TABLE pets (id INT, name STRING DEFAULT 'stray') USING parquet",
      "INSERT INTO pets VALUES (1, 'Rex'), (2, DEFAULT)",
      'CREATE TEMP VIEW later (n) AS SELECT max(id) FROM pets',
      'CREATE GLOBAL TEMP VIEW everywhere AS FROM later',
      'INSERT INTO pets SELECT id + 2, upper(name) FROM pets',
      'SELECT default.pets.name, n FROM pets, global_temp.everywhere ORDER BY id',
      'DESCRIBE later',
      'SHOW TABLES',
    ]),
  );
  expect(await codeOf(openRemote(), 'FROM pets')).toBe('TABLE_OR_VIEW_NOT_FOUND');
});

test('a view keeps the settings of its CREATE', async () => {
  await expectSameBothWays((engine) =>
    answersTo(engine, [
      'SET spark.sql.ansi.enabled=false',
      'CREATE TEMP VIEW lenient AS SELECT 1 / id AS x FROM range(1)',
      'RESET',
      'FROM lenient',
    ]),
  );
});

test("other databases are the cluster's, and outlive the engine", async () => {
  const [first, second, database] = [openRemote(), openRemote(), `d${randomUUID().slice(0, 8)}`];
  await first.register('uploaded', [{ id: 1 }]).sql(`
    CREATE DATABASE ${database}; USE ${database};
    CREATE TABLE t USING parquet AS FROM uploaded; INSERT INTO t VALUES (2)`);
  expect((await rowsOf(first, 'SHOW TABLES')).map(([, name]) => name)).toEqual(['t', 'uploaded']);
  await first.close();
  expect(await rowsOf(second, `SELECT sum(id) FROM ${database}.t`)).toEqual([[3]]);
  await second.sql(`DROP DATABASE ${database} CASCADE`);
  expect(await codeOf(second, `FROM ${database}.t`)).toBe('TABLE_OR_VIEW_NOT_FOUND');
});

test('a cache is computed once, until it is dropped', async () => {
  const engine = openRemote();
  const frame = engine.frame('SELECT uuid() AS id').cache();
  const read = async () => (await frame.filter(col('id').isNotNull()).collect()).toRows();
  const first = await read();
  expect(await read()).toEqual(first);
  frame.unpersist();
  expect(await read()).not.toEqual(first);
  await engine.sql('CACHE TABLE c AS SELECT uuid()');
  expect(await rowsOf(engine, 'FROM c')).toEqual(await rowsOf(engine, 'FROM c'));
});

test("explain gives Spark's plan", async () => {
  const [engine, sql] = [openRemote(), 'SELECT count(*) FROM range(100) JOIN range(7) USING (id)'];
  expect(String(await engine.explain(sql))).toMatch(/^Stage 1 → BroadcastExchange[^]*BroadcastHashJoin/);
  expect(String(await engine.explain(sql, { analyze: true }))).toMatch(/BroadcastHashJoin +\(7 rows/);
  expect((await rowsOf(engine, `EXPLAIN EXTENDED ${sql}`))[0][0]).toContain('== Optimized Logical Plan ==');
  const page = await tsql(['explain', '--remote', REMOTE, '--format', 'html', sql]);
  expect(page.stdout).toContain('BroadcastHashJoin');
});

test('check-join and describe find the same, in a file of the cluster too', async () => {
  const folder = folderWith({ 'a.csv': 'k,n\nx,1\nx,2\nY ,3\n,4\nq,5\n', 'b.csv': 'k,m\nx,1\ny,2\nz,3\nz,4\n' });
  const [left, right] = [join(folder, 'a.csv'), `file://${folder}/b.csv`];
  for (const args of [
    ['check-join', left, right, '--on', 'k'],
    ['describe', right],
  ]) {
    const [here, there] = [await tsql(args), await tsql([...args, '--remote', REMOTE])];
    // Only Spark lists the cluster's files, so they are not counted.
    expect([there.status, there.stderr, there.stdout]).toEqual([0, '', here.stdout.replace(/^files .*\n/m, '')]);
  }
});

test('the shell keeps its views', async () => {
  const input = 'CREATE TEMP VIEW v AS SELECT version() LIKE "4.1.%" AS spark;\nFROM v;\n';
  const ended = await tsql(['shell', '--remote', REMOTE, '--format', 'csv'], { input });
  expect(ended).toMatchObject({ status: 0, stdout: 'spark\ntrue\n' });
});

test('input_file_name() names a file of the cluster, and is refused for one that is uploaded', async () => {
  const [engine, path] = [openRemote(), join(folderWith({ 'a.txt': 'x\n' }), 'a.txt')];
  expect(await rowsOf(engine, `SELECT input_file_name() FROM text.\`file://${path}\``)).toEqual([[`file://${path}`]]);
  const { code, message } = await failureOf(engine.sql(`SELECT input_file_name() FROM text.\`${path}\``));
  expect([code, message]).toEqual(['NOT_IMPLEMENTED', expect.stringContaining('input_file_name()')]);
});
