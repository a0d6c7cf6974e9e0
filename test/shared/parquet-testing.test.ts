// Files from many writers, collected by the Apache Parquet project.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { expectSameRows, workbench } from '../parquet/support.js';

const FOLDER = '../shared/data/parquet-testing';
const BEYOND_DUCKDB = /^(hadoop_lz4|byte_stream_split_extended|map_no_value)/;

const { rows, duck } = await workbench();
const names = existsSync(FOLDER) ? readdirSync(FOLDER).filter((name) => name.endsWith('.parquet')) : [];
const select = (name, columns = '*') => `SELECT ${columns} FROM '${FOLDER}/${name}'`;

describe.runIf(existsSync(FOLDER))('parquet-testing', () => {
  test.each(names.filter((name) => !BEYOND_DUCKDB.test(name)))('%s has the rows that DuckDB finds', async (name) => {
    expectSameRows(await rows(select(name)), await duck(select(name)));
  });

  test('each BYTE_STREAM_SPLIT column equals its plain twin', async () => {
    const name = 'byte_stream_split_extended.gzip.parquet';
    const types = ['float16', 'float', 'double', 'int32', 'int64', 'flba5', 'decimal'];
    const encoded = (encoding) => select(name, types.map((type) => `${type}_${encoding}`).join());
    const expected = await duck(encoded('plain'));
    expectSameRows(await rows(encoded('plain')), expected);
    expectSameRows(await rows(encoded('byte_stream_split')), expected);
  });

  test("Hadoop's LZ4 has the rows of its raw twin", async () => {
    const twin = await duck(select('lz4_raw_compressed.parquet'));
    expectSameRows(await rows(select('hadoop_lz4_compressed.parquet')), twin);
  });

  test("Hadoop's LZ4 in several blocks has the values that pyarrow finds", async () => {
    const values = await rows(select('hadoop_lz4_compressed_larger.parquet'));
    expect(createHash('sha256').update(values.join()).digest('hex')).toBe(
      '3b46bffb1be0870a6826c919462556543e9c62c246eee63172d555097987baef',
    );
  });

  test('a map without values is a list of its keys, as in pyarrow', async () => {
    const expected = ['123', '456', '789'].map((digits) => [
      [...digits].map((key) => [key, null]),
      [...digits],
      [...digits],
    ]);
    expectSameRows(await rows(select('map_no_value.parquet')), expected);
  });
});
