import { mkdirSync, writeFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { describe, expect, test } from 'vitest';
import { codeOf, failureOf, folderWith, openEngine, rowsOf, schemaOf } from '../engine/workspace.js';

const duck = await (await DuckDBInstance.create()).connect();

async function parquetFiles(...selects) {
  const folder = folderWith();
  for (const [i, select] of selects.entries()) await duck.run(`COPY (SELECT ${select}) TO '${folder}/${i}.parquet'`);
  return folder;
}

/** The type and the values of `v`, which must not depend on the order of the files. */
async function mergedEitherWay(makeFolder, a, b) {
  const outcomes = [];
  for (const contents of [
    [a, b],
    [b, a],
  ]) {
    const result = await openEngine().sql(`SELECT v FROM '${await makeFolder(...contents)}'`);
    outcomes.push([result.columns[0].type, ...result.toText().map(String).sort()]);
  }
  expect(outcomes[1]).toEqual(outcomes[0]);
  return outcomes[0];
}

test.each([
  ['csv', 'k,v\n1,2\n', 'V,k,w\n2.5,1,1\n', ['double', '2.0', '2.5']],
  ['csv', 'v\n1\n', 'v\n007\n', ['string', '007', '1']],
  ['csv', 'k,v\n1,\n', 'k,v\n1,2\n', ['bigint', '', '2']],
  ['csv', 'v\n9007199254740993\n', 'v\n0.5\n', ['string', '0.5', '9007199254740993']],
  ['json', '{"v":[]}', '{"v":[{"n":3}]}', ['array<struct<n:bigint>>', '[]', '[{3}]']],
  ['json', '{"k":1}', '{"v":true}', ['boolean', '', 'true']],
])('%s: %j with %j', async (format, a, b, expected) => {
  const makeFolder = (first, second) => folderWith({ [`1.${format}`]: first, [`2.${format}`]: second });
  const [type, ...values] = await mergedEitherWay(makeFolder, a, b);
  expect([type, ...values]).toEqual(expected);
});

test.each([
  ['1::INT v', '1 k, 5000000000::BIGINT v', ['bigint', '1', '5000000000']],
  ['1.5::DECIMAL(4,1) v', '0.25::DECIMAL(3,2) v', ['decimal(5,2)', '0.25', '1.50']],
  ['[{a: 1::INT}] v', '[{a: 2.5::DOUBLE}] v', ['array<struct<a:double>>', '[{1.0}]', '[{2.5}]']],
  [
    "DATE '2024-03-01' v",
    "TIMESTAMP '2024-03-02 10:00' v",
    ['timestamp_ntz', '2024-03-01 00:00:00', '2024-03-02 10:00:00'],
  ],
])('Parquet: %s with %s', async (a, b, expected) => {
  expect(await mergedEitherWay(parquetFiles, a, b)).toEqual(expected);
});

test("a struct's fields are matched by name", async () => {
  const folder = await parquetFiles('{a: 1, b: 2} s', '{b: 4, a: 3, c: 5} s');
  expect((await rowsOf(openEngine(), `FROM '${folder}'`)).flat()).toEqual([
    { a: 1, b: 2, c: null },
    { a: 3, b: 4, c: 5 },
  ]);
});

test('a conflict names both files, and no digit is lost to a merge', async () => {
  const read = async (folder) => (await failureOf(openEngine().sql(`FROM '${await folder}'`))).message;
  expect(await read(parquetFiles('1 k', '1 v', "'x' v"))).toMatch(
    /`v` is int in .*1\.parquet, but string in .*2\.parquet/,
  );
  expect(await read(parquetFiles('9007199254740993 v', '0.5::DOUBLE v'))).toMatch(/too many digits.*0\.parquet/);
  expect(await read(folderWith({ 'a.csv': 'n\n1\n', 'b.json': '{"n":1}' }))).toMatch(/a\.csv is csv, but .*b\.json/);
  expect(await read(folderWith({ 'a.csv': 'n\n1\n', README: 'About\nthis\n' }))).toMatch(/no column in common/);
});

test('a schema picks the columns of Parquet files by name', async () => {
  const folder = await parquetFiles("1 a, 'x' b");
  const read = (schema) => `FROM read_parquet('${folder}', schema => '${schema}')`;
  expect(await rowsOf(openEngine(), read('B STRING, z INT, a BIGINT'))).toEqual([['x', null, 1]]);
  expect(await codeOf(openEngine(), read('a DATE'))).toMatch(/^FAILED_READ_FILE/);
});

describe('partition folders', () => {
  test('become typed columns', async () => {
    const folder = folderWith({
      'y=2024/d=2024-03-01/zip=007/s=a%2Fb %C3%A9/f.csv': 'n\n1\n',
      'y=__HIVE_DEFAULT_PARTITION__/d=2024-03-02/zip=8/s=x/f.csv': 'n\n2\n',
    });
    const engine = openEngine();
    for (const path of [folder, `${folder}/**/*.csv`]) {
      expect(await schemaOf(engine, `FROM '${path}'`)).toBe('n bigint, y int, d date, zip string, s string');
      expect(await rowsOf(engine, `FROM '${path}'`)).toEqual([
        [1, 2024, '2024-03-01', '007', 'a/b é'],
        [2, null, '2024-03-02', '8', 'x'],
      ]);
    }
    expect(await rowsOf(engine, `SELECT zip FROM csv.\`${folder}\` LIMIT 1`)).toEqual([[7]]);
    expect(await rowsOf(engine, `SELECT y FROM read_csv('${folder}/y=2024', basePath => '${folder}')`)).toEqual([
      [2024],
    ]);
  });

  test('are pruned by filters', async () => {
    const folder = folderWith();
    await duck.run(`COPY (SELECT range n, range p FROM range(3)) TO '${folder}' (FORMAT parquet, PARTITION_BY (p))`);
    mkdirSync(`${folder}/p=9`);
    writeFileSync(`${folder}/p=9/broken.parquet`, 'not Parquet');
    const engine = openEngine().register('t', folder);
    for (const filter of ['p = 1', 'p IN (1, 7)', 'p BETWEEN 1 AND 1']) {
      expect(await rowsOf(engine, `SELECT n FROM t WHERE ${filter}`)).toEqual([[1]]);
    }
    expect((await failureOf(engine.sql('FROM t'))).file).toMatch(/broken\.parquet$/);
  });

  test('must agree', async () => {
    const folder = folderWith({ 'a=1/f.csv': 'n\n1\n', 'b=1/f.csv': 'n\n1\n' });
    expect(await codeOf(openEngine(), `FROM '${folder}'`)).toBe('CONFLICTING_PARTITION_COLUMN_NAMES');
  });
});

describe.each([0, 2])('a value past the sample, with %i threads', (threads) => {
  const ROWS = 700_000;
  const lateValue = (value) => {
    const half = '1234,x\n'.repeat(ROWS / 2);
    return openEngine({ threads }).register('t', folderWith({ 'a.csv': `n,s\n${half}${half}${value},x\n${half}` }));
  };

  test('widens a collected result', async () => {
    expect(await rowsOf(lateValue('0.5'), 'SELECT sum(n) FROM t')).toEqual([[1234 * 1.5 * ROWS + 0.5]]);
    expect(await rowsOf(lateValue('A1'), "SELECT n FROM t WHERE n = 'A1'")).toEqual([['A1']]);
  });

  test("widens a stream's first batch", async () => {
    const [types, stream] = [new Set(), lateValue('0.5').stream('SELECT n FROM t')];
    let rows = 0;
    for await (const batch of stream) {
      types.add(String(batch.schema.fields[0].type));
      rows += batch.numRows;
    }
    expect([rows, ...types]).toEqual([1.5 * ROWS + 1, 'Float64']);
  });
});

test('a stream that meets an integer too long for the DOUBLE of another file says so', async () => {
  const folder = folderWith({ 'a.csv': `n\n${'0.5\n'.repeat(700_000)}`, 'b.csv': 'n\n9007199254740993\n' });
  const engine = openEngine({ threads: 0 }).register('t', folder);
  async function drain() {
    for await (const batch of engine.stream('SELECT n FROM t')) expect(batch.numRows).toBeGreaterThan(0);
  }
  expect(await failureOf(drain())).toMatchObject({
    code: 'CANNOT_MERGE_SCHEMAS',
    file: expect.stringMatching(/b\.csv$/),
  });
});
