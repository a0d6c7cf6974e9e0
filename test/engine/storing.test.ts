/** What a table makes of the values that it is given. They are the ones that Spark 4.1 gave. */
import { describe, expect, test } from 'vitest';
import { codeOf, openEngine, rowsOf } from './workspace.js';

describe('CHAR and VARCHAR', () => {
  const TABLE = "CREATE TABLE t (c CHAR(4), v VARCHAR(3), d CHAR(6)); INSERT INTO t VALUES ('ab', 'abc  ', 'ab');";

  test('pad, and cut off only spaces', async () => {
    const engine = openEngine();
    expect(await rowsOf(engine, `${TABLE} SELECT * FROM t`)).toEqual([['ab  ', 'abc', 'ab    ']]);
    expect(await codeOf(engine, "INSERT INTO t (c) VALUES ('abcde')")).toBe('EXCEED_LIMIT_LENGTH');
    expect(await codeOf(engine, "INSERT INTO t (v) VALUES ('abcd')")).toBe('EXCEED_LIMIT_LENGTH');
    expect((await rowsOf(engine, 'DESCRIBE t')).map((row) => row[1])).toEqual(['char(4)', 'varchar(3)', 'char(6)']);
  });

  test('CHAR is compared at one length with constants and other CHAR columns', async () => {
    const sql = `${TABLE} SELECT c = 'ab', c = d, c IN ('ab', 'q'), c > 'ab', c LIKE 'ab', upper(c) = 'AB' FROM t`;
    expect(await rowsOf(openEngine(), sql)).toEqual([[true, true, true, false, false, false]]);
  });

  test.each([
    "SELECT * FROM (SELECT c AS k FROM t) WHERE k = 'ab'",
    "SELECT c FROM t GROUP BY c HAVING c = 'ab'",
    "SELECT * FROM (SELECT c FROM t UNION SELECT c FROM t) WHERE c = 'ab'",
    "CREATE TABLE copy AS SELECT c FROM t; SELECT * FROM copy WHERE c = 'ab'",
  ])('the length follows the column: %s', async (sql) => {
    expect(await rowsOf(openEngine(), TABLE + sql)).toEqual([['ab  ']]);
  });

  test('are plain strings on request', async () => {
    const engine = openEngine({ conf: { 'spark.sql.legacy.charVarcharAsString': 'true' } });
    expect(await rowsOf(engine, `${TABLE} SELECT * FROM t`)).toEqual([['ab', 'abc  ', 'ab']]);
  });
});

test('BY NAME matches the fields of structs', async () => {
  const engine = openEngine();
  await engine.sql(`
    CREATE TABLE t (s STRUCT<a: INT, b: INT>, list ARRAY<STRUCT<a: INT, b: INT>>, m MAP<INT, STRUCT<a: INT, b: INT>>);
    INSERT INTO t BY NAME SELECT s, array(s, NULL) list, map(0, s) m FROM (SELECT named_struct('b', 1, 'a', 2) s)`);
  expect((await engine.sql('SELECT * FROM t')).toText()).toEqual([['{2, 1}', '[{2, 1}, null]', '{0 -> {2, 1}}']]);
  expect(await codeOf(engine, "INSERT INTO t BY NAME SELECT named_struct('b', 1) s")).toMatch(/CANNOT_FIND_DATA/);
});

test('an empty partition value is NULL', async () => {
  const sql = "CREATE TABLE t PARTITIONED BY (p) AS SELECT 1 n, '' p; INSERT INTO t VALUES (2, ''); SELECT p FROM t";
  expect(await rowsOf(openEngine(), sql)).toEqual([[null], [null]]);
});

test('a column may be named values', async () => {
  const sql = 'CREATE TABLE t (values INT); INSERT INTO t VALUES (1); SELECT * FROM t';
  expect((await openEngine().sql(sql)).toArray()).toEqual([{ values: 1 }]);
});
