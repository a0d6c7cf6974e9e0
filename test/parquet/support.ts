// DuckDB as the independent writer and reader of the Parquet and Arrow tests.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as duckdb from '@duckdb/node-api';
import { Engine } from 'tsql-engine';
import { afterAll, expect } from 'vitest';

/** An engine, a DuckDB and a folder, which last as long as the test file. */
export async function workbench(conf = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'tsql-test-'));
  const engine = new Engine({ threads: 0, conf, bigint: 'always' });
  const instance = await duckdb.DuckDBInstance.create(':memory:', { threads: '1' });
  const connection = await instance.connect();
  await connection.run("SET enable_external_file_cache = false; SET TimeZone = 'UTC'");
  afterAll(async () => {
    await engine.close();
    instance.closeSync();
    rmSync(folder, { recursive: true });
  });

  let files = 0;
  const newPath = (extension) => join(folder, `${files++}${extension}`);
  const duck = async (sql) => (await connection.runAndReadAll(sql)).getRows().map((row) => row.map(fromDuck));
  return {
    engine,
    newPath,
    duck,
    rows: async (sql) => (await engine.sql(sql)).toRows().map((row) => row.map(comparable)),
    async duckFile(query, options = '', extension = '.parquet') {
      const path = newPath(extension);
      await duck(`COPY (${query}) TO '${path}' ${options && `(${options})`}`);
      return path;
    },
    /** Gives the one file that tsql writes for the query. */
    async write(query, format, options = '') {
      const path = newPath('');
      await engine.sql(
        `INSERT OVERWRITE DIRECTORY '${path}' USING ${format} ${options && `OPTIONS (${options})`} ${query}`,
      );
      const [[file], ...others] = await duck(`FROM glob('${path}/*.${format}')`);
      expect(others).toEqual([]);
      return file;
    },
  };
}

/** Numbers become text, because the two engines differ on which integers are `bigint`. */
function comparable(value) {
  if (value instanceof Date) return value.getTime();
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  if (value instanceof Map || Array.isArray(value)) return [...value].map(comparable);
  if (value === null || typeof value !== 'object') return value === null ? null : String(value);
  return Object.entries(value).map(comparable);
}

function fromDuck(value) {
  if (value instanceof duckdb.DuckDBListValue) return value.items.map(fromDuck);
  if (value instanceof duckdb.DuckDBMapValue) return value.entries.map(({ key, value }) => [key, value].map(fromDuck));
  if (value instanceof duckdb.DuckDBStructValue) return Object.entries(value.entries).map((pair) => pair.map(fromDuck));
  if (value instanceof duckdb.DuckDBBlobValue) return comparable(value.bytes);
  if (value instanceof duckdb.DuckDBTimestampNanosecondsValue) return Math.floor(Number(value.nanos / 1000n) / 1000);
  if (value instanceof duckdb.DuckDBTimestampValue || value instanceof duckdb.DuckDBTimestampTZValue) {
    return Math.floor(Number(value.micros) / 1000);
  }
  return value === null ? null : String(value);
}

/** Quicker than `toEqual` on many rows, and it shows only the first that differs. */
export function expectSameRows(actual, expected) {
  expect(actual.length).toBe(expected.length);
  const differing = actual.findIndex((row, i) => JSON.stringify(row) !== JSON.stringify(expected[i]));
  expect(actual[differing], `row ${differing}`).toEqual(expected[differing]);
}

const signed = (bits) => `((h % (2::HUGEINT ** ${bits})::HUGEINT) - (2::HUGEINT ** ${bits - 1})::HUGEINT)`;
const TEXT = "repeat(['a', 'é', '語', '🙂'][1 + (h % 4)::INT], (h % 23)::INT)";

/** DuckDB's expressions for a column of each type, from a hash `h` of the row number `i`. */
const COLUMNS = {
  flag: 'h % 2 = 0',
  i8: `${signed(8)}::TINYINT`,
  i16: `${signed(16)}::SMALLINT`,
  i32: `${signed(32)}::INT`,
  i64: `${signed(64)}::BIGINT`,
  u8: '(h % 256)::UTINYINT',
  u16: '(h % 65536)::USMALLINT',
  u32: '(h % 4294967296)::UINTEGER',
  u64: 'h',
  runs: 'i // 100',
  f32: `(${signed(24)} / 7)::FLOAT`,
  f64: "CASE h % 50 WHEN 0 THEN 'NaN'::DOUBLE WHEN 1 THEN '-Infinity'::DOUBLE ELSE h / 3 END",
  d9: `(${signed(20)}::INT * 0.01)::DECIMAL(9, 2)`,
  d18: `(${signed(40)}::BIGINT * 0.0001)::DECIMAL(18, 4)`,
  d38: `(${signed(64)}::VARCHAR || '12345678.0123456789')::DECIMAL(38, 10)`,
  text: `${TEXT} || i`,
  repeated: TEXT,
  bytes: 'unhex(md5(i::VARCHAR))',
  day: `DATE '1970-01-01' + ${signed(16)}::INT`,
  instant: `make_timestamp(${signed(50)}::BIGINT)::TIMESTAMPTZ`,
  local: `make_timestamp(${signed(50)}::BIGINT)`,
  millis: `epoch_ms(${signed(40)}::BIGINT)::TIMESTAMP_MS`,
  nothing: 'NULL::INT',
  list: '[if(x = 2, NULL, x * i) FOR x IN range((h % 5)::INT)]',
  lists: `[if(x = 1, NULL, [${TEXT} FOR y IN range(x)]) FOR x IN range((h % 4)::INT)]`,
  record: `{a: if(h % 3 = 0, NULL, i), b: [if(x = 1, NULL, {c: ${TEXT}, d: x > 1}) FOR x IN range((h % 4)::INT)]}`,
  pairs: "map_from_entries([('k' || x, if(x = 1, NULL, range(x))) FOR x IN range((h % 4)::INT)])",
};

/** DuckDB's query for a table of every type. One value in `nullEvery` is NULL, or none if that is 0. */
export function everyType(rows, nullEvery = 7) {
  const columns = Object.entries(COLUMNS).map(
    ([name, value]) => `if(hash(i, '${name}') % ${nullEvery} = 0, NULL, ${value}) AS "${name}"`,
  );
  return `SELECT ${columns} FROM (SELECT i, hash(i) AS h FROM range(${rows}) t(i))`;
}

/** Copies of the bytes with a few of them changed. The same seed gives the same copies. */
export function* mutations(original, count, seed) {
  let state = seed;
  const below = (limit) => (state = (state * 48_271) % 2_147_483_647) % limit;
  for (let i = 0; i < count; i++) {
    const copy = Buffer.from(original);
    for (let changes = 1 + below(3); changes > 0; changes--) {
      const at = below(copy.length);
      copy[at] = [below(256), 0xff, 0x7f, 0, copy[at] ^ (1 << below(8))][below(5)];
    }
    yield copy;
  }
}

/** `rows`, or the code of an error that names the file. Anything else fails the test. */
export async function outcomeOf(engine, path) {
  try {
    (await engine.sql(`SELECT * FROM '${path}'`)).toRows();
    return 'rows';
  } catch (error) {
    expect(error, error.stack).toMatchObject({ name: 'TsqlError', file: path });
    expect(error.code, error.stack).not.toBe('INTERNAL_ERROR');
    return error.code;
  }
}
