import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { everyType, mutations, outcomeOf, workbench } from './support.js';

const { engine, duckFile, newPath } = await workbench();

function saved(bytes) {
  const path = newPath('.parquet');
  writeFileSync(path, bytes);
  return path;
}

test.each([
  ['uncompressed pages', () => duckFile(everyType(30), 'COMPRESSION uncompressed')],
  ['Snappy', () => duckFile(everyType(30))],
  ['LZ4', () => duckFile(everyType(30), 'COMPRESSION lz4_raw')],
  ['Zstandard', () => duckFile("SELECT 'row ' || hash(i) % 9999 AS s FROM range(500) t(i)", 'COMPRESSION zstd')],
  ['deltas', () => duckFile(everyType(30), 'COMPRESSION uncompressed, PARQUET_VERSION v2, DICTIONARY_SIZE_LIMIT 0')],
  ['version 2 pages', () => 'test/parquet/files/version-2-pages.parquet'],
])('a mutated file of %s gives rows or an error that names it', async (_, source) => {
  const outcomes = new Set();
  for (const bytes of mutations(readFileSync(await source()), 50, 17))
    outcomes.add(await outcomeOf(engine, saved(bytes)));
  expect([...outcomes]).toEqual(expect.arrayContaining(['rows', 'FAILED_READ_FILE.NO_HINT']));
});

test('a file cut short is refused', async () => {
  const whole = readFileSync(await duckFile('SELECT 1 AS n'));
  for (const length of [4, 11, whole.length >> 1, whole.length - 1]) {
    expect(await outcomeOf(engine, saved(whole.subarray(0, length)))).toBe('FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER');
  }
});

test('a page that claims 2 GB is past the limit', async () => {
  const bytes = readFileSync(await duckFile('SELECT i FROM range(1000) t(i)'));
  // After the magic: the page's type, its plain size, its stored size, and its number of values.
  bytes.set([0x15, 0, 0x15, 0xfe, 0xff, 0xff, 0xff, 0x0f, 0x15, 2, 0x2c, 0x15, 2, 0, 0], 4);
  expect(await outcomeOf(engine, saved(bytes))).toBe('LIMIT_EXCEEDED');
});
