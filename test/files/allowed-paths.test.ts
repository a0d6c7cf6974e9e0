import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { failureOf, filesIn, folderWith, openEngine, rowsOf } from '../engine/workspace.js';

function fenced() {
  const root = folderWith({
    'in/a.csv': 'n\n1\n',
    'in/links/b.csv': 'n\n2\n',
    'only/a.csv': 'n\n1\n',
    'in-not/secret.csv': 'n\n9\n',
    'out/deep/secret.csv': 'n\n9\n',
  });
  symlinkSync('../../out/deep', join(root, 'in/links/folder'));
  symlinkSync('../out/deep/secret.csv', join(root, 'in/file.csv'));
  symlinkSync('../out/new', join(root, 'in/dangling'));
  return { root, engine: openEngine({ allowedPaths: [join(root, 'in'), join(root, 'only')] }) };
}

test.each([
  "FROM '@/out/deep/secret.csv'",
  "FROM '@/out/deep/secrte.csv'",
  "FROM '@/in-not/secret.csv'",
  "FROM '@/in/../out'",
  "FROM '@/in/nothing/../file.csv'",
  "FROM '@/in/links/folder/../deep'",
  "FROM 'file://@/in/%2e%2e/out'",
  "FROM '@/in/file.csv'",
  "FROM '@/in/links'",
  "FROM '@/*/a.csv'",
  "FROM '@/in/**/secret.csv'",
  "FROM '@/in/links/*/*.csv'",
  "FROM '-'",
  'FROM text.`@/out`',
  "FROM read_csv(array('@/in/a.csv', '@/out'))",
  "FROM read_csv('@/in/a.csv', basePath => '@')",
  "CREATE TEMP VIEW v USING csv OPTIONS (PATH '@/out')",
  "CREATE TABLE t (n INT) USING csv LOCATION '@/out/new'",
  "CREATE TABLE t USING csv OPTIONS (path '@/in/dangling') AS SELECT 1 n",
  "INSERT OVERWRITE DIRECTORY '@/in/links/folder' USING csv SELECT 1",
  "INSERT OVERWRITE DIRECTORY '@/in/new/../../out/new' USING csv SELECT 1",
  "INSERT OVERWRITE DIRECTORY '@/only' USING csv SELECT 1",
])('%s is refused', async (sql) => {
  const { root, engine } = fenced();
  const error = await failureOf(engine.sql(sql.replaceAll('@', root)));
  expect(error.code).toBe('PATH_NOT_ALLOWED');
  if (!sql.includes('secret')) expect(error.message).not.toContain('secret');
  expect(filesIn(join(root, 'out'))).toEqual(['deep/secret.csv']);
});

test.each(['{../out/deep/secret,none}.csv', 'l*/../../out/deep/*.csv', '{@/out,none}/deep/*'])(
  'the glob %s finds nothing outside',
  async (glob) => {
    const { root, engine } = fenced();
    const error = await failureOf(engine.sql(`FROM '@/in/${glob}'`.replaceAll('@', root)));
    expect(error.code).toMatch(/^PATH_NOT_(ALLOWED|FOUND)$/);
  },
);

test('an append does not follow a partition that links outside', async () => {
  const { root, engine } = fenced();
  await engine.sql(`CREATE TABLE t USING csv PARTITIONED BY (p) LOCATION '${root}/in/t' AS SELECT 1 n, 1 p`);
  symlinkSync('../../out/deep', join(root, 'in/t/p=2'));
  expect((await failureOf(engine.sql('INSERT INTO t VALUES (2, 2)'))).code).toBe('PATH_NOT_ALLOWED');
  expect(filesIn(join(root, 'out'))).toEqual(['deep/secret.csv']);
});

test('what is inside is read and written', async () => {
  const { root, engine } = fenced();
  await engine.sql(`INSERT OVERWRITE DIRECTORY '${root}/in/copy' USING parquet FROM '${root}/in/links/../a*.csv'`);
  expect(await rowsOf(engine, `FROM '${root}/in/copy'`)).toEqual([[1]]);
});
