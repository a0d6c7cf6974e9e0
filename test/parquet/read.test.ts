import { readFileSync, writeFileSync } from 'node:fs';
import { Engine } from 'tsql-engine';
import { describe, expect, test } from 'vitest';
import { everyType, expectSameRows, workbench } from './support.js';

const { engine, rows, duck, duckFile } = await workbench({ 'tsql.batchRows': '97' });

const expectDuckDbRows = async (sql) => expectSameRows(await rows(sql), await duck(sql));
const typesOf = async (path) => (await engine.sql(`SELECT * FROM '${path}'`)).columns.map(({ type }) => type);
const textOf = async (sql) => (await engine.sql(sql)).toText();

describe('every type, as DuckDB writes it', () => {
  test.each([
    'COMPRESSION snappy',
    'COMPRESSION uncompressed',
    'COMPRESSION gzip',
    'COMPRESSION brotli',
    'COMPRESSION lz4_raw',
    'COMPRESSION zstd, COMPRESSION_LEVEL 1',
    'COMPRESSION zstd, COMPRESSION_LEVEL 19',
    'PARQUET_VERSION v2',
    'PARQUET_VERSION v2, DICTIONARY_SIZE_LIMIT 0',
  ])('%s', async (options) => {
    await expectDuckDbRows(`SELECT * FROM '${await duckFile(everyType(300), options)}'`);
  });

  test('without NULLs, in several row groups', async () => {
    await expectDuckDbRows(`SELECT * FROM '${await duckFile(everyType(2100, 0), 'ROW_GROUP_SIZE 2048')}'`);
  });

  test('with no rows', async () => {
    const path = await duckFile(everyType(0));
    expect(await rows(`SELECT * FROM '${path}'`)).toEqual([]);
    expect(await typesOf(path)).toEqual(await typesOf(await duckFile(everyType(1))));
  });
});

describe.each(['dictionary-fallback', 'version-2-pages'])("pyarrow's %s, in small pages", (name) => {
  const path = `test/parquet/files/${name}.parquet`;

  test('reads', () => expectDuckDbRows(`SELECT * FROM '${path}'`));

  test.each(['1', '5', '2048'])('reads in batches of %s when a filter skips most of them', async (batchRows) => {
    const filtering = new Engine({ threads: 0, conf: { 'tsql.batchRows': batchRows } });
    const all = await textOf(`SELECT * FROM '${path}'`);
    const some = await filtering.sql(`SELECT * FROM '${path}' WHERE run % 3 = 2`);
    expect(some.toText()).toEqual(all.filter((row) => row[6] % 3 === 2));
    await filtering.close();
  });
});

test.each(['snappy', 'zstd', 'lz4_raw'])('large %s pages, with matches near and far', async (codec) => {
  const path = await duckFile(
    `SELECT i, (hash(i) % 100000)::BIGINT AS n, repeat(substr(md5(i::VARCHAR), 1, 1 + i % 19), i % 11) AS s
     FROM range(30000) t(i)`,
    `COMPRESSION ${codec}, DICTIONARY_SIZE_LIMIT 0`,
  );
  await expectDuckDbRows(`SELECT sum(i), sum(n * i), sum(length(s)) FROM '${path}'`);
  await expectDuckDbRows(`SELECT * FROM '${path}' WHERE n % 50 = 0`);
});

test('dictionary codes of every width up to 17 bits', async () => {
  const columns = Array.from({ length: 17 }, (_, bits) => `(hash(i) % ${2 ** bits + 1})::INT AS c${bits}`);
  const path = await duckFile(`SELECT i, ${columns} FROM range(100000) t(i)`, 'DICTIONARY_SIZE_LIMIT 100000');
  await expectDuckDbRows(`SELECT ${columns.map((_, bits) => `sum(c${bits} * i)`)} FROM '${path}'`);
});

describe('types', () => {
  test('unsigned integers widen as in Spark', async () => {
    const path = await duckFile('SELECT 1::UTINYINT a, 1::USMALLINT b, 1::UINTEGER c, 1::UBIGINT d');
    expect(await typesOf(path)).toEqual(['smallint', 'int', 'bigint', 'decimal(20,0)']);
  });

  test('nanoseconds round down to microseconds', async () => {
    const path = await duckFile("SELECT TIMESTAMP_NS '1969-12-31 23:59:59.999999999' AS t");
    expect(await typesOf(path)).toEqual(['timestamp_ntz']);
    expect(await textOf(`SELECT * FROM '${path}'`)).toEqual([['1969-12-31 23:59:59.999999']]);
  });

  test('times of day and UUIDs are text, and intervals are intervals', async () => {
    const uuid = '123e4567-e89b-12d3-a456-426614174000';
    const path = await duckFile(
      `SELECT TIME '13:05:00.25' a, TIME '10:00:00' b, UUID '${uuid}' c, INTERVAL '14 months 3 days 1.5 seconds' d
       UNION ALL SELECT NULL, NULL, NULL, NULL`,
    );
    expect(await textOf(`SELECT * FROM '${path}'`)).toEqual([
      ['13:05:00.25', '10:00:00', uuid, '1 years 2 months 3 days 1.5 seconds'],
      [null, null, null, null],
    ]);
  });

  // SELECT date(t) d, timestamp(t) ts, t::timestamp_ntz ntz, INTERVAL '1-2' YEAR TO MONTH ym,
  // array(INTERVAL '3 04' DAY TO HOUR) dt, with both rebase modes LEGACY.
  test("Spark's intervals and Julian dates read as Spark reads them", async () => {
    const times = [
      '0001-01-01 00:00:00',
      '1000-02-28 12:00:00',
      '1500-03-01 01:02:03.000004',
      '1582-10-04 23:59:59',
      '2024-02-29 00:00:00',
    ];
    const intervals = ["INTERVAL '1-2' YEAR TO MONTH", "[INTERVAL '3 04' DAY TO HOUR]"];
    expect(await textOf("SELECT * FROM 'test/parquet/files/spark-legacy.parquet'")).toEqual(
      times.map((time) => [time.slice(0, 10), time, time, ...intervals]),
    );
  });

  test('text that is not UTF-8 is refused, and can be read as BINARY', async () => {
    const path = await duckFile("SELECT 'café' AS name", 'COMPRESSION uncompressed');
    writeFileSync(path, readFileSync(path, 'latin1').replaceAll('Ã©', 'éé'), 'latin1');
    await expect(rows(`SELECT * FROM '${path}'`)).rejects.toMatchObject({
      code: 'INVALID_UTF8_STRING',
      message: expect.stringContaining('`name`'),
    });
    expect(await rows(`SELECT * FROM read_parquet('${path}', schema => 'name BINARY')`)).toEqual([['636166e9e9']]);
  });
});

test('an unknown option is reported', async () => {
  const reading = rows("SELECT * FROM read_parquet('test/parquet/files/spark-legacy.parquet', sep => ';')");
  await expect(reading).rejects.toThrow(/sep/);
});

describe('a page of 90 MB', () => {
  const LONG_ROWS = "SELECT i, if(i % 9 = 0, NULL, repeat('é', i % 1000) || i) AS s FROM range(100000) t(i)";

  test.each(['snappy', 'zstd'])('is read a part at a time, with %s', async (codec) => {
    const path = await duckFile(LONG_ROWS, `COMPRESSION ${codec}`);
    const small = new Engine({ threads: 0, memoryLimit: '16MB' });
    const query = `SELECT sum(length(s)), min(s), count(s) FROM '${path}' WHERE i % 30000 < 5000`;
    expect((await small.sql(query)).toText()).toEqual(await duck(query));
    await small.close();
  });
});

test('a large Snappy page whose elements cross the usual 64 KB fragments', async () => {
  const path = await duckFile('SELECT hash(i) AS h FROM range(1100000) t(i)', 'ROW_GROUP_SIZE 1100000');
  // Random bytes are stored as one literal for each fragment. The second and third become a long one and a short one.
  const bytes = readFileSync(path);
  const stride = 3 + 65_536;
  const second = bytes.indexOf('f4ffff', 1000, 'hex');
  expect(bytes.toString('hex', second + stride, second + stride + 3)).toBe('f4ffff');
  const content = Buffer.concat([0, stride].map((at) => bytes.subarray(second + at + 3, second + at + stride)));
  const literals = [
    Buffer.from('f8feff01', 'hex'),
    content.subarray(0, -1),
    Buffer.from('f000', 'hex'),
    content.subarray(-1),
  ];
  bytes.set(Buffer.concat(literals), second);
  writeFileSync(path, bytes);
  await expectDuckDbRows(`SELECT sum(h), min(h) FROM '${path}'`);
});
