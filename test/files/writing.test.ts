import { execFileSync } from 'node:child_process';
import { chmodSync, closeSync, lstatSync, openSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { codeOf, filesIn, folderWith, openEngine, rowsOf, tsql } from '../engine/workspace.js';

test.each(['csv', 'tsv', 'json', 'jsonl', 'parquet', 'csv.gz'])(
  'DuckDB reads the %s that threads write',
  async (ending) => {
    const path = join(folderWith(), `out.${ending}`);
    const conf = ['--conf', 'tsql.morselBytes=32KB', '--conf', 'tsql.parallelBytes=0', '--threads', '2'];
    const run = await tsql(['query', `SELECT id, 'a,"' || id AS s FROM range(20000)`, '-o', path, ...conf]);
    expect(run).toMatchObject({ status: 0, stdout: '', stderr: '' });
    const duck = await (await DuckDBInstance.create()).connect();
    const rows = (await duck.runAndReadAll(`SELECT id::INT, s FROM '${path}'`)).getRows();
    expect(rows).toEqual(Array.from({ length: 20000 }, (_, id) => [id, `a,"${id}`]));
  },
);

test('saving to /dev/stdout adds to the file that output is redirected to', () => {
  const path = join(folderWith(), 'log');
  const program = `
    import { Engine } from '${new URL('../../dist/index.js', import.meta.url)}';
    console.log('before');
    await new Engine().range(2).write.format('csv').mode('overwrite').saveFile('/dev/stdout');
    console.log('after');`;
  const log = openSync(path, 'w');
  execFileSync(process.execPath, ['--input-type=module', '-e', program], { stdio: ['ignore', log, 'pipe'] });
  closeSync(log);
  expect(readFileSync(path, 'utf8')).toBe('before\n0\n1\nafter\n');
});

test('a file may replace its own input, and keeps its link and permissions', async () => {
  const cwd = folderWith({ 'a.csv': 'n\n1\n' });
  chmodSync(join(cwd, 'a.csv'), 0o600);
  symlinkSync('a.csv', join(cwd, 'link.csv'));
  await tsql(['query', "SELECT n + 1 AS n FROM 'a.csv'", '-o', 'link.csv'], { cwd });
  expect(readFileSync(join(cwd, 'a.csv'), 'utf8')).toBe('n\n2\n');
  expect(statSync(join(cwd, 'a.csv')).mode & 0o777).toBe(0o600);
  expect(lstatSync(join(cwd, 'link.csv')).isSymbolicLink()).toBe(true);
});

test('a result with no rows is a file with a header', async () => {
  const cwd = folderWith();
  await tsql(['query', 'SELECT 1 AS n WHERE false', '-o', 'new/a.csv.gz'], { cwd });
  expect(String(gunzipSync(readFileSync(join(cwd, 'new/a.csv.gz'))))).toBe('n\n');
});

test("a folder has Spark's save modes", async () => {
  const cwd = folderWith();
  const engine = openEngine().register('out', join(cwd, 'out'));
  async function save(n, ...options) {
    const { status } = await tsql(['query', `SELECT ${n} n, 'x' p`, '-o', 'out', '--partition-by', 'p', ...options], {
      cwd,
    });
    return [status, ...(await rowsOf(engine, 'SELECT n FROM out ORDER BY n')).flat()];
  }
  expect(await save(1)).toEqual([0, 1]);
  expect(await save(2)).toEqual([1, 1]);
  expect(await save(3, '--mode', 'ignore')).toEqual([0, 1]);
  expect(await save(4, '--mode', 'append')).toEqual([0, 1, 4]);
  expect(await save(5, '--mode', 'overwrite')).toEqual([0, 5]);
  expect(filesIn(cwd)).toEqual(['out/_SUCCESS', 'out/p=x/part.csv']);
});

test('partition values stay inside the folder, and come back unchanged', async () => {
  const values = ['..', '../../up', '/root', 'a=b', '%2F', 'a\nb\0', '東京 é', '__HIVE_DEFAULT_PARTITION__', null];
  const root = folderWith();
  const engine = openEngine().register(
    'source',
    values.map((p, n) => ({ n, p })),
  );
  await engine.sql(`CREATE TABLE t USING parquet PARTITIONED BY (p) LOCATION '${root}/t' AS FROM source`);
  expect(filesIn(root).filter((name) => !/^t\/p=[^/]+\/part\.parquet$/.test(name))).toEqual(['t/_SUCCESS']);
  expect((await rowsOf(engine, `SELECT p FROM '${root}/t' ORDER BY n`)).flat()).toEqual(values);
});

test('many partitions, on threads', async () => {
  const root = folderWith();
  const engine = openEngine({ threads: 2, conf: { 'tsql.morselBytes': '64KB', 'tsql.parallelBytes': 0 } });
  await engine.sql(`CREATE TABLE t USING parquet PARTITIONED BY (a, b) LOCATION '${root}'
    AS SELECT id % 20 a, id, id % 7 b FROM range(30000)`);
  const duck = await (await DuckDBInstance.create()).connect();
  const check = `SELECT count(DISTINCT id)::INT, count(*)::INT FROM '${root}/*/*/*.parquet' WHERE a = id % 20 AND b = id % 7`;
  expect((await duck.runAndReadAll(check)).getRows()).toEqual([[30000, 30000]]);
});

test.each(['thesis.docx', '.git/HEAD', 'raw/a.csv', 'p=1/notes.txt'])(
  'a folder with %s is not overwritten',
  async (name) => {
    const folder = folderWith({ 'a.csv': 'n\n1\n', [name]: 'precious' });
    const sql = `INSERT OVERWRITE DIRECTORY '${folder}' USING csv SELECT 2`;
    expect(await codeOf(openEngine(), sql)).toBe('UNSUPPORTED_OVERWRITE.PATH');
    expect(filesIn(folder)).toEqual(['a.csv', name].sort());
  },
);

test("a folder that Spark wrote is overwritten, with Spark's defaults", async () => {
  const folder = folderWith({ 'part-00000-c000.csv': '1\n', '.part-00000-c000.csv.crc': '', _SUCCESS: '' });
  const engine = openEngine();
  await engine.sql(
    `INSERT OVERWRITE DIRECTORY '${folder}' USING json SELECT _c0 AS a, NULL AS b FROM csv.\`${folder}\``,
  );
  expect(filesIn(folder)).toEqual(['_SUCCESS', 'part.json']);
  expect(await rowsOf(engine, `FROM text.\`${folder}\``)).toEqual([['{"a":"1"}']]);
});
