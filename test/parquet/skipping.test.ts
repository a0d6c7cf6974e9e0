// Whatever a query should not read is overwritten first, so that reading it would fail.
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { expectSameRows, workbench } from './support.js';

const { rows, duck, duckFile, newPath, write } = await workbench();

/** A copy of the file in which only the column chunks that pass `kept` are intact. */
async function keeping(path, kept) {
  const bytes = readFileSync(path);
  const chunks = await duck(
    `SELECT coalesce(dictionary_page_offset, data_page_offset), total_compressed_size
     FROM parquet_metadata('${path}') WHERE NOT (${kept})`,
  );
  for (const [start, size] of chunks) bytes.fill(0xff, Number(start), Number(start) + Number(size));
  const copy = newPath('.parquet');
  writeFileSync(copy, bytes);
  return copy;
}

const sorted = await duckFile(
  `SELECT i, (i * 1000000)::UINTEGER AS unsigned, (i * 0.5 - 1500)::DECIMAL(30, 1) AS amount,
     ['a', 'z', 'é'][1 + i // 2048] || i AS name, DATE '2000-01-01' + i::INT AS day,
     if(i < 2048, NULL, i) AS late, i::DOUBLE AS real
   FROM range(4200) t(i)`,
  'ROW_GROUP_SIZE 2048',
);

describe('row groups outside a filter are not read', () => {
  test.each([
    ['i = 2047', 'row_group_id = 0'],
    ['i >= 2048 AND i <= 4095', 'row_group_id = 1'],
    ['i IN (5, 4100)', 'row_group_id <> 1'],
    ['unsigned > 4100000000', 'row_group_id = 2'],
    ['amount < -1000.5', 'row_group_id = 0'],
    ["name >= 'é'", 'row_group_id = 2'],
    ["day < DATE '2000-02-01'", 'row_group_id = 0'],
    ['late < 3000', 'row_group_id = 1'],
    ['real < 10', 'row_group_id = 0'],
    ['i < -1', 'false'],
  ])('%s', async (filter, kept) => {
    const query = (path) => `SELECT * FROM '${path}' WHERE ${filter}`;
    expectSameRows(await rows(query(await keeping(sorted, kept))), await duck(query(sorted)));
  });
});

test('NaN is found although no bound includes it', async () => {
  const path = await duckFile('SELECT unnest([1, 1.2345, 2])::DOUBLE AS x', 'COMPRESSION uncompressed');
  const bytes = readFileSync(path);
  bytes.writeDoubleLE(NaN, bytes.indexOf(new Uint8Array(new Float64Array([1.2345]).buffer)));
  writeFileSync(path, bytes);
  expect(await rows(`SELECT x FROM '${path}' WHERE x > 100`)).toEqual([['NaN']]);
  expect(await rows(`SELECT x FROM '${path}' WHERE x = double('NaN')`)).toEqual([['NaN']]);
});

test('columns that a query does not name are not read', async () => {
  const path = await keeping(sorted, "path_in_schema = 'i'");
  expect(await rows(`SELECT sum(i) FROM '${path}'`)).toEqual([[String((4199 * 4200) / 2)]]);
  expect(await rows(`SELECT count(*) FROM '${await keeping(sorted, 'false')}'`)).toEqual([['4200']]);
});

test('columns are not read where a filter leaves no rows', async () => {
  const path = await keeping(sorted, "path_in_schema = 'i' OR row_group_id = 2");
  expect(await rows(`SELECT name FROM '${path}' WHERE i % 4150 = 4149`)).toEqual([['é4149']]);
});

test('a LIMIT reads only the first pages of a row group', async () => {
  const path = await write('SELECT id FROM range(100000)', 'parquet', "compression 'none'");
  const bytes = readFileSync(path);
  writeFileSync(path, bytes.fill(0xff, 300_000, 700_000));
  expect(await rows(`SELECT id FROM '${path}' LIMIT 2`)).toEqual([['0'], ['1']]);
  await expect(rows(`SELECT sum(id) FROM '${path}'`)).rejects.toThrow(/column `id`/);
});
