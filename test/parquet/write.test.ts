import { statSync } from 'node:fs';
import parquetjs from 'parquetjs-lite';
import { describe, expect, test } from 'vitest';
import { everyType, expectSameRows, workbench } from './support.js';

const { engine, rows, duck, duckFile, write } = await workbench();

async function expectSameForDuckDb(written, source) {
  const both = `FROM '${written}' a POSITIONAL JOIN '${source}' b`;
  expect(await duck(`SELECT a, b ${both} WHERE a IS DISTINCT FROM b LIMIT 1`)).toEqual([]);
}

describe('DuckDB reads back every type', () => {
  test.each([
    [1, 7, 'snappy'],
    [1000, 7, 'gzip'],
    [1000, 0, 'none'],
    [3000, 3, 'snappy'],
  ])('%i rows, one NULL in %i, %s', async (count, nullEvery, codec) => {
    const source = await duckFile(everyType(count, nullEvery));
    const written = await write(`SELECT * FROM '${source}'`, 'parquet', `compression '${codec}'`);
    await expectSameForDuckDb(written, source);
    const [[compression]] = await duck(`SELECT DISTINCT compression FROM parquet_metadata('${written}')`);
    expect(compression).toBe(codec === 'none' ? 'UNCOMPRESSED' : codec.toUpperCase());
  });
});

test.each([0, 500])('tsql reads back %i rows with their types', async (count) => {
  const query = `SELECT *, NULL AS void, array(NULL) AS voids, INTERVAL '-1-2' YEAR TO MONTH AS months,
    named_struct('t', INTERVAL '3 04' DAY TO HOUR) AS hours FROM '${await duckFile(everyType(count))}'`;
  const [before, after] = [
    await engine.sql(query),
    await engine.sql(`SELECT * FROM '${await write(query, 'parquet')}'`),
  ];
  expect(after.columns).toEqual(before.columns);
  expectSameRows(after.toText(), before.toText());
});

test('parquetjs-lite reads back the types that it knows', async () => {
  const path = await write(
    `SELECT int(id) AS n, id % 2 = 0 AS even, id / 4 AS quarter, concat('name ', id % 3) AS name,
       if(id % 5 = 0, NULL, int(id % 7)) AS gaps FROM range(300)`,
    'parquet',
  );
  const reader = await parquetjs.ParquetReader.openFile(path);
  const cursor = reader.getCursor();
  for (let n = 0; n < 300; n++) {
    // It gives the entries of any dictionary as text.
    const gaps = n % 5 ? String(n % 7) : null;
    const record = { gaps: null, ...(await cursor.next()) };
    expect(record).toEqual({ n, even: n % 2 === 0, quarter: n / 4, name: `name ${n % 3}`, gaps });
  }
  await reader.close();
});

test('columns have bounds and NULL counts, but no bounds beside a NaN', async () => {
  const path = await write(
    `SELECT * FROM VALUES (3, 'é', -1.50, 0D, 1D, -1e30BD), (-2, 'z', 19.99, 5D, double('NaN'), 7BD), (NULL, 'a', 0, 1D, 2D, 0)
     t(n, s, d, zero, nan, wide)`,
    'parquet',
  );
  expect(
    await duck(`SELECT stats_min_value, stats_max_value, stats_null_count FROM parquet_metadata('${path}')`),
  ).toEqual([
    ['-2', '3', '1'],
    ['a', 'é', '0'],
    ['-1.50', '19.99', '0'],
    ['-0.0', '5.0', '0'],
    [null, null, '0'],
    [`-1${'0'.repeat(30)}`, '7', '0'],
  ]);
});

test('repeated values go in a dictionary, and long results in several row groups', async () => {
  const path = await write("SELECT concat('a rather long label ', id % 4) AS label FROM range(300000)", 'parquet');
  const chunks = await duck(`SELECT encodings FROM parquet_metadata('${path}')`);
  expect(chunks.length).toBeGreaterThan(1);
  expect(new Set(chunks.flat())).toEqual(new Set(['PLAIN_DICTIONARY, RLE']));
  expect(statSync(path).size).toBeLessThan(300_000 / 4);
  expect(await duck(`SELECT count(*), count(DISTINCT label) FROM '${path}'`)).toEqual([['300000', '4']]);
});

test('the few rows of many morsels share a row group, in order', async () => {
  const source = await duckFile('SELECT i FROM range(400000) t(i)', 'ROW_GROUP_SIZE 50000');
  const path = await write(`SELECT i FROM '${source}' WHERE i % 10000 = 0`, 'parquet');
  expect(await duck(`SELECT row_group_num_rows FROM parquet_metadata('${path}')`)).toEqual([['40']]);
  expect(await rows(`SELECT i FROM '${path}'`)).toEqual(Array.from({ length: 40 }, (_, i) => [String(i * 10_000)]));
});

test('what Parquet cannot hold is refused', async () => {
  await expect(write('SELECT make_interval(1, 2) AS gap', 'parquet')).rejects.toMatchObject({
    code: 'UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE',
    message: expect.stringContaining('`gap`'),
  });
  await expect(write('SELECT 1 AS n', 'parquet', "compression 'lzo'")).rejects.toThrow(/snappy, gzip or none/);
});
