import { appendFileSync, readdirSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { describe, expect, test } from 'vitest';
import { codeOf, failureOf, folderWith, openEngine, rowsOf, schemaOf } from '../engine/workspace.js';

const csv = (n) => `n\n${n}\n`;

async function numbersIn(path, options?) {
  return (await rowsOf(openEngine().register('t', path, options), 'SELECT n FROM t')).flat();
}

test.each(["it's [1] {a,b} *?.csv", 'año 東京 #1 100%.csv', '_hidden.csv', 'no-extension', 'a=b', 'back\\slash.csv'])(
  'a file named %s',
  async (name) => {
    const path = join(folderWith({ [name]: csv(1) }), name);
    expect(await numbersIn(path)).toEqual([1]);
    if (!name.includes('\\')) expect(await numbersIn(pathToFileURL(path))).toEqual([1]);
  },
);

test.each([
  ['', [1, 2, 3, 4]],
  ['/*.csv', [1, 2]],
  ['/**/*.csv', [1, 2, 3, 4]],
  ['/{a,b}*.csv', [1, 2]],
  ['/[!a]*.csv', [2]],
  ['/* (2).csv', [2]],
  ['/su?', [3, 4]],
  ['/sub/[x]/*', [3]],
  ['/_*.csv', [8]],
])('a folder followed by "%s"', async (pattern, expected) => {
  const hidden = { _SUCCESS: '', '_skip.csv': csv(8), '.a.csv.crc': 'junk', '_tmp/e.csv': csv(9), 'empty.csv': '' };
  const files = { 'a.csv': csv(1), 'b (2).csv': csv(2), 'sub/[x]/c.csv': csv(3), 'sub/d.csv': csv(4) };
  expect(await numbersIn(folderWith({ ...files, ...hidden }) + pattern)).toEqual(expected);
});

test("with Spark's defaults, only partition folders below the path count", async () => {
  const folder = folderWith({ 'a/1.csv': '1\n', 'a/old/2.csv': '2\n', 'b/p=1/3.csv': '3\n' });
  const result = await openEngine().sql(`FROM csv.\`${folder}/a\``);
  expect([result.toRows(), result.warnings]).toEqual([[['1']], [expect.stringContaining('recursiveFileLookup')]]);
  expect(await rowsOf(openEngine(), `FROM csv.\`${folder}/b/*\``)).toEqual([['3']]);
});

test('links are followed, but not round a loop', async () => {
  const folder = folderWith({ 'data/a.csv': csv(1), 'elsewhere/b.csv': csv(2) });
  symlinkSync('../elsewhere', join(folder, 'data/link'));
  symlinkSync('.', join(folder, 'data/loop'));
  expect(await numbersIn(join(folder, 'data'))).toEqual([1, 2]);
});

test('pathGlobFilter, and input_file_name()', async () => {
  const folder = folderWith({ 'a b.csv': csv(1), 'notes.md': 'Some notes' });
  const sql = `SELECT *, input_file_name() FROM read_csv('${folder}', pathGlobFilter => '*.csv')`;
  expect(await rowsOf(openEngine(), sql)).toEqual([[1, `file://${folder}/a%20b.csv`]]);
});

test('every query reads the files anew', async () => {
  const folder = folderWith({ 'a.csv': csv(1) });
  const engine = openEngine().register('t', folder);
  expect(await rowsOf(engine, 'FROM t')).toEqual([[1]]);
  writeFileSync(join(folder, 'a.csv'), 'm\nx\n');
  expect(await schemaOf(engine, 'FROM t')).toMatch(/ string$/);
});

test('compression and format are told by content', async () => {
  const folder = folderWith({
    'two-members.csv.gz': Buffer.concat([gzipSync('n\n1\n'), gzipSync('2\n')]),
    'unmarked.dat': gzipSync('{"n": 1}\n{"n": 2}\n'),
  });
  const duck = await (await DuckDBInstance.create()).connect();
  const copy = (name, how) => duck.run(`COPY (SELECT range AS n FROM range(1, 3)) TO '${folder}/${name}' (${how})`);
  await copy('a.csv.zst', 'FORMAT csv, COMPRESSION zstd');
  await copy('really-parquet.csv', 'FORMAT parquet');
  for (const name of readdirSync(folder)) expect(await numbersIn(join(folder, name)), name).toEqual([1, 2]);
});

test.each([
  ['book.csv', 'PK\x03\x04....[Content_Types].xml', /Excel workbook.*as CSV.*book\.csv/],
  ['book.xls', '\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1', /Excel workbook/],
  ['a.avro', 'Obj\x01', /Avro/],
  ['a.csv', '<!DOCTYPE html><html>Not found', /HTML page/],
  ['a.parquet', 'version https://git-lfs.github.com/spec/v1\n', /Git LFS/],
  ['cut.csv.gz', gzipSync(csv(1)).toString('latin1', 0, 15), /cut short.*cut\.csv\.gz/],
])('%s is recognised, and refused', async (name, content, message) => {
  const path = join(folderWith({ [name]: Buffer.from(content, 'latin1') }), name);
  expect((await failureOf(numbersIn(path))).message).toMatch(message);
});

test('what is not there is named', async () => {
  const folder = folderWith({ 'flights.csv': csv(1), 'empty/_SUCCESS': '' });
  expect((await failureOf(numbersIn(`${folder}/flihgts.csv`))).message).toMatch(/flihgts.*Did you mean 'flights.csv'/);
  expect((await failureOf(numbersIn(`${folder}/*.json`))).code).toBe('PATH_NOT_FOUND');
  expect((await failureOf(numbersIn(`${folder}/empty`))).code).toBe('UNABLE_TO_INFER_SCHEMA');
  expect(await numbersIn(`${folder}/empty`, { schema: 'n INT' })).toEqual([]);
});

describe('while a query runs', () => {
  const LONG = csv('1234567\n'.repeat(400_000).trim());
  const conf = { 'tsql.morselBytes': '64KB' };

  test.each([
    ['changed', (path) => appendFileSync(path, '2\n')],
    ['vanished', (path) => rmSync(path)],
  ])('a file that has %s is an error', async (word, disturb) => {
    const path = join(folderWith({ 'a.csv': LONG }), 'a.csv');
    // The result is far too large for the scan to run ahead of the reader.
    const sql = `SELECT * FROM read_csv('${path}', schema => 'n BIGINT'), range(100)`;
    const stream = openEngine({ threads: 0, conf }).stream(sql);
    await stream.next();
    disturb(path);
    const drain = async () => {
      while (!(await stream.next()).done);
    };
    expect(await failureOf(drain())).toMatchObject({ file: path, message: expect.stringContaining(word) });
  });

  test('its temporary files are private, and they end with it', async () => {
    const [folder, tempDir] = [folderWith({ 'a.csv.gz': gzipSync(LONG) }), folderWith()];
    const engine = openEngine({ threads: 0, tempDir, conf }).register('t', folder);
    const stream = engine.stream('FROM t');
    await stream.next();
    expect(readdirSync(tempDir).map((name) => statSync(join(tempDir, name)).mode & 0o777)).toEqual([0o700]);
    await stream.return();
    await engine.sql('FROM t LIMIT 1');
    expect(await codeOf(engine, 'SELECT n / 0 FROM t')).toBe('DIVIDE_BY_ZERO');
    expect(readdirSync(tempDir)).toEqual([]);
  });
});
