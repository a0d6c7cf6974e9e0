/** Output columns and error classes are those that Spark 4.1 gave for the same statements. */
import { describe, expect, test } from 'vitest';
import { codeOf, folderWith, openEngine, rowsOf, schemaOf } from './workspace.js';

const SETUP = `
  CREATE TABLE t (a INT COMMENT 'hi', p INT, b STRING DEFAULT 'x') USING parquet PARTITIONED BY (p);
  CREATE VIEW v AS SELECT a FROM t;
  CREATE TEMP VIEW tv (n) AS SELECT 1;
  CREATE GLOBAL TEMP VIEW gv AS SELECT 2 AS n;
  CREATE DATABASE d;
  CREATE TABLE d.t AS SELECT 'in d' AS a;`;

test.each([
  ['SET spark.sql.ansi.enabled', 'key, value', [['spark.sql.ansi.enabled', 'true']]],
  ['SET nothing', 'key, value', [['nothing', '<undefined>']]],
  [
    'SET b=2; SET a=1; SET c=3; RESET c; SET',
    'key, value',
    [
      ['a', '1'],
      ['b', '2'],
    ],
  ],
  ["SET TIME ZONE '+01:00'; SELECT string(timestamp(0)) s", 's', [['1970-01-01 01:00:00']]],
  ['SHOW DATABASES', 'namespace', [['d'], ['default']]],
  [
    "SHOW TABLES LIKE 'T*'",
    'namespace, tableName, isTemporary',
    [
      ['default', 't', false],
      ['', 'tv', true],
    ],
  ],
  [
    'SHOW VIEWS IN global_temp',
    'namespace, viewName, isTemporary',
    [
      ['global_temp', 'gv', true],
      ['', 'tv', true],
    ],
  ],
  ['SHOW COLUMNS IN t', 'col_name', [['a'], ['b'], ['p']]],
  ["SHOW FUNCTIONS LIKE 'upp*r|lower'", 'function', [['lower'], ['upper']]],
  ['DESCRIBE tv', 'col_name, data_type, comment', [['n', 'int', null]]],
  [
    'DESCRIBE t a',
    'info_name, info_value',
    [
      ['col_name', 'a'],
      ['data_type', 'int'],
      ['comment', 'hi'],
    ],
  ],
  ['DESCRIBE SELECT 1.5 AS x', 'col_name, data_type, comment', [['x', 'decimal(2,1)', null]]],
  ["INSERT INTO t VALUES (1, 'b', 7), (2, 'b', 7); SHOW PARTITIONS t", 'partition', [['p=7']]],
  ['SHOW CATALOGS', 'catalog', [['spark_catalog']]],
  ['USE d; SHOW CURRENT DATABASE', 'catalog, namespace', [['spark_catalog', 'd']]],
  ['USE d; SELECT current_schema()', 'current_schema()', [['d']]],
  ['FROM global_temp.gv', 'n', [[2]]],
  ['USE d; SELECT spark_catalog.d.t.a FROM t', 'a', [['in d']]],
  ['CACHE TABLE c AS SELECT 3 AS n; REFRESH TABLE c; FROM c', 'n', [[3]]],
  ['DROP TABLE IF EXISTS nothing', '', []],
])('%s', async (sql, names, rows) => {
  const result = await openEngine().sql(SETUP + sql);
  expect(result.columns.map((column) => column.name).join(', ')).toBe(names);
  expect(result.toRows()).toEqual(rows);
});

test.each([
  ["SET TIME ZONE 'x/y'", 'INVALID_CONF_VALUE.TIME_ZONE'],
  ['SET tsql.memoryLimit=64GB', 'SQL_CONF_NOT_FOUND'],
  ['CREATE TABLE t (a INT)', 'TABLE_OR_VIEW_ALREADY_EXISTS'],
  ['CREATE TABLE u (a INT, A INT)', 'COLUMN_ALREADY_EXISTS'],
  ['CREATE TABLE u (a INT) PARTITIONED BY (a)', 'ALL_PARTITION_COLUMNS_NOT_ALLOWED'],
  ['CREATE TABLE u (a INT) PARTITIONED BY (z)', 'COLUMN_NOT_DEFINED_IN_TABLE'],
  ['CREATE TEMP VIEW tv AS SELECT 1', 'TEMP_TABLE_OR_VIEW_ALREADY_EXISTS'],
  ['CREATE OR REPLACE TEMP VIEW tv AS FROM tv', 'RECURSIVE_VIEW'],
  ['CREATE VIEW w AS FROM v; CREATE OR REPLACE VIEW v AS FROM w', 'RECURSIVE_VIEW'],
  ['CREATE VIEW w AS FROM tv', 'INVALID_TEMP_OBJ_REFERENCE'],
  ['CREATE VIEW w (x, y) AS SELECT 1', 'CREATE_VIEW_COLUMN_ARITY_MISMATCH.NOT_ENOUGH_DATA_COLUMNS'],
  ['CREATE OR REPLACE VIEW t AS SELECT 1 a', 'EXPECT_VIEW_NOT_TABLE.NO_ALTERNATIVE'],
  ['INSERT INTO v VALUES (1)', 'EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE'],
  ['INSERT INTO t VALUES (1)', 'INSERT_COLUMN_ARITY_MISMATCH.NOT_ENOUGH_DATA_COLUMNS'],
  ["INSERT INTO t PARTITION (a = 1) VALUES ('b', 1)", 'PARTITIONS_NOT_FOUND'],
  ['DROP VIEW t', 'WRONG_COMMAND_FOR_OBJECT_TYPE'],
  ['DROP TABLE t; FROM v', 'TABLE_OR_VIEW_NOT_FOUND'],
  ['DROP DATABASE d', 'SCHEMA_NOT_EMPTY'],
  ['DROP DATABASE d CASCADE; USE d', 'SCHEMA_NOT_FOUND'],
  ['DESCRIBE DATABASE z', 'SCHEMA_NOT_FOUND'],
  ['DESCRIBE t z', 'COLUMN_NOT_FOUND'],
  ['SELECT 1 / id FROM range(1); SELECT 1', 'DIVIDE_BY_ZERO'],
])('%s fails with %s', async (sql, code) => {
  expect(await codeOf(openEngine(), SETUP + sql)).toBe(code);
});

test('RESET goes back to what the engine started with', async () => {
  const engine = openEngine({ conf: { 'spark.sql.ansi.enabled': false } });
  expect(await rowsOf(engine, 'SET spark.sql.ansi.enabled=true; RESET; SELECT 1 / 0')).toEqual([[null]]);
});

test('a view keeps its database and settings, and sees new rows', async () => {
  const sql = `SET spark.sql.ansi.enabled=false; CREATE VIEW w AS SELECT CAST(b AS INT) AS q, a FROM t; RESET;
    INSERT INTO t VALUES (1, 'b', 2); USE d; CREATE TEMP VIEW t AS SELECT 9 a; FROM default.w`;
  expect(await rowsOf(openEngine(), SETUP + sql)).toEqual([[null, 1]]);
});

test('EXPLAIN changes nothing', async () => {
  const engine = openEngine();
  expect(await schemaOf(engine, `${SETUP} EXPLAIN EXTENDED INSERT INTO d.t SELECT 'new'`)).toBe('plan string');
  expect(String(await engine.explain("INSERT INTO d.t SELECT 'new'", { analyze: true }))).toContain('Stage');
  expect(await rowsOf(engine, 'FROM d.t')).toEqual([['in d']]);
});

describe.each(['in memory', 'parquet', 'csv', 'json'])('a table, %s', (format) => {
  async function table() {
    const engine = openEngine();
    const storage = format === 'in memory' ? '' : `USING ${format} LOCATION '${folderWith()}/t'`;
    await engine.sql(`CREATE TABLE t (a INT, b STRING DEFAULT 'x', p INT) ${storage} PARTITIONED BY (p);
      INSERT INTO t VALUES (1, DEFAULT, 1), (2, 'y', 2), (3, 'z', NULL)`);
    return { engine, after: async (sql) => (await rowsOf(engine, `${sql}; FROM t ORDER BY a`)).join(' ') };
  }

  test.each([
    ['INSERT INTO t (p, a) VALUES (1, 4)', '1,x,1 2,y,2 3,z, 4,x,1'],
    ['INSERT INTO t BY NAME SELECT 5 p, 4 a', '1,x,1 2,y,2 3,z, 4,x,5'],
    ['INSERT OVERWRITE t SELECT a + 10, b, p FROM t WHERE a > 1', '12,y,2 13,z,'],
    ["INSERT OVERWRITE t PARTITION (p = 2) VALUES (4, 'w')", '1,x,1 3,z, 4,w,2'],
    [
      "SET spark.sql.sources.partitionOverwriteMode=dynamic; INSERT OVERWRITE t VALUES (4, 'w', NULL)",
      '1,x,1 2,y,2 4,w,',
    ],
    ['TRUNCATE TABLE t', ''],
  ])('%s', async (sql, expected) => {
    expect(await (await table()).after(sql)).toBe(expected);
  });

  test('is unchanged by an insert that fails', async () => {
    const { engine, after } = await table();
    for (const verb of ['INTO', 'OVERWRITE']) {
      const sql = `INSERT ${verb} t SELECT 1 / (9000 - id), 'b', 1 FROM range(10000)`;
      expect(await codeOf(engine, sql)).toBe('DIVIDE_BY_ZERO');
    }
    expect(await after('SELECT 1')).toBe('1,x,1 2,y,2 3,z,');
  });

  test('loses no row of inserts that run at once', async () => {
    const { engine } = await table();
    await Promise.all(Array.from({ length: 8 }, (_, i) => engine.sql(`INSERT INTO t VALUES (${i}, 'n', 7)`)));
    expect(await rowsOf(engine, 'SELECT count(*) FROM t WHERE p = 7')).toEqual([[8]]);
  });
});
