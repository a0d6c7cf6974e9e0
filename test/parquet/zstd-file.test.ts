// Whole .zst files go through the same decoder as Parquet's pages, with a window that slides.
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workbench } from './support.js';

const { rows, duck, duckFile, newPath } = await workbench();

function saved(...parts) {
  const path = newPath('.csv.zst');
  writeFileSync(path, Buffer.concat(parts));
  return path;
}

const csvFrame = async (query, options = '') => readFileSync(await duckFile(query, options, '.csv.zst'));

test('a file much longer than its window', async () => {
  const path = saved(await csvFrame('SELECT i, repeat(md5((i % 5000)::VARCHAR), 3) AS s FROM range(50000) t(i)'));
  const query = `SELECT sum(i), min(s), max(s), sum(length(s)) FROM '${path}'`;
  expect(await rows(query)).toEqual(await duck(query));
});

test('several frames, and frames to skip', async () => {
  const skippable = Buffer.from('532a4d1803000000616263', 'hex');
  const path = saved(await csvFrame('SELECT 1 AS n'), skippable, await csvFrame('SELECT 2', 'HEADER false'));
  expect(await rows(`SELECT n FROM '${path}'`)).toEqual([['1'], ['2']]);
});

test('a checksum is checked', async () => {
  // libzstd's frame for a header and the numbers from 1 to 20, stored as they are.
  const frame = Buffer.from(
    '28b52ffd2435a901006e0a310a320a330a340a350a360a370a380a390a31300a' +
      '31310a31320a31330a31340a31350a31360a31370a31380a31390a32300a22d250b9',
    'hex',
  );
  expect(await rows(`SELECT sum(n) FROM '${saved(frame)}'`)).toEqual([['210']]);
  frame[frame.indexOf('20')]++;
  await expect(rows(`SELECT sum(n) FROM '${saved(frame)}'`)).rejects.toThrow(/checksum/);
});

test('a file cut short is refused', async () => {
  const path = saved((await csvFrame('SELECT i FROM range(1000) t(i)')).subarray(0, -5));
  await expect(rows(`SELECT * FROM '${path}'`)).rejects.toMatchObject({ file: path });
});
