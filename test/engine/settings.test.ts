/** Where a value is asserted, it is the one that Spark 4.1 gave. */
import { Engine } from 'tsql-engine';
import { describe, expect, test } from 'vitest';
import { codeOf, failureOf, folderWith, openEngine, rowsOf } from './workspace.js';

describe('a switch that changes answers', () => {
  test.each([
    'spark.sql.timestampType=TIMESTAMP_NTZ',
    'spark.sql.caseSensitive=TRUE',
    'spark.sql.legacy.interval.enabled=true',
    'spark.sql.legacy.followThreeValuedLogicInArrayExists=false',
  ])('is refused by name, wherever it is set: %s', async (setting) => {
    const [key, value] = setting.split('=');
    const error = await failureOf(openEngine().sql(`SET ${setting}`));
    expect(error).toMatchObject({ code: 'NOT_IMPLEMENTED', message: expect.stringContaining(setting) });
    expect(() => new Engine({ conf: { [key]: value } })).toThrow(setting);
  });

  test('takes its default, and no nonsense', async () => {
    const engine = openEngine({ conf: { 'spark.sql.timestampType': 'timestamp_ltz', 'spark.executor.memory': '4g' } });
    expect(await rowsOf(engine, 'SET spark.sql.groupByOrdinal')).toEqual([['spark.sql.groupByOrdinal', 'true']]);
    expect(await codeOf(engine, 'SET spark.sql.groupByOrdinal=no')).toBe('INVALID_CONF_VALUE');
  });

  test('the LEGACY parser policy is refused by the text formats, if they have times to read or patterns', async () => {
    const folder = folderWith({ 'a.csv': '2020-02-31\n', 'a.json': '{"d": "2020-02-31"}\n' });
    const engine = openEngine({ conf: { 'spark.sql.legacy.timeParserPolicy': 'legacy' } });
    for (const sql of [
      `SELECT * FROM read_csv('${folder}/a.csv', dateFormat => 'y-M-d')`,
      `CREATE TEMP VIEW v (d DATE) USING json OPTIONS (path '${folder}/a.json'); SELECT * FROM v`,
      `INSERT OVERWRITE DIRECTORY '${folder}/out' USING csv OPTIONS (timestampFormat 'u') SELECT now()`,
      "SELECT from_csv('2020-02-31', 'd DATE')",
      `SELECT from_json('["2020-1-1 10"]', 'ARRAY<TIMESTAMP>')`,
      "SELECT to_json(array(current_date()), map('dateFormat', 'u'))",
    ]) {
      expect(await codeOf(engine, sql), sql).toBe('NOT_IMPLEMENTED');
    }
    expect(await rowsOf(engine, `SELECT * FROM csv.\`${folder}/a.csv\``)).toEqual([['2020-02-31']]);
  });

  test('the LEGACY store policy casts as without ANSI mode', async () => {
    const engine = openEngine({ conf: { 'spark.sql.storeAssignmentPolicy': 'legacy' } });
    await engine.sql("CREATE TABLE t (n INT); INSERT INTO t VALUES ('1'), ('x')");
    expect(await rowsOf(engine, 'SELECT * FROM t')).toEqual([[1], [null]]);
  });
});

describe('${key}', () => {
  test('stands for what SET gave, in this text or an earlier one', async () => {
    const engine = openEngine();
    await engine.sql('SET hivevar:q=7');
    const sql = "SET r = ${q}1; SELECT ${q}, '${hiveconf:r};', '${spark.sql.ansi.enabled}'";
    expect(await rowsOf(engine, sql)).toEqual([[7, '71;', 'true']]);
  });

  test('stays, with a warning, if the key is not set', async () => {
    const result = await openEngine().sql("SELECT '${day}'");
    expect(result.toRows()).toEqual([['${day}']]);
    expect(result.warnings).toEqual([expect.stringContaining('day is not set')]);
  });

  test('is plain text in a parameter, and when switched off', async () => {
    const engine = openEngine({ conf: { x: '5' } });
    expect(await rowsOf(engine, 'SELECT :p', { params: { p: '${x}' } })).toEqual([['${x}']]);
    expect(await rowsOf(engine, "SET spark.sql.variable.substitute=false; SELECT '${x}'")).toEqual([['${x}']]);
  });
});

describe('a view', () => {
  test('computes under the ANSI mode and time zone of its CREATE', async () => {
    const engine = openEngine();
    await engine.sql(`
      SET spark.sql.ansi.enabled=false;
      CREATE TEMP VIEW v AS
      SELECT 1 / id q, hour(t) h, string(t) s, (SELECT hour(timestamp_seconds(max(id))) FROM range(1)) sub, t
      FROM (SELECT id, timestamp_seconds(id) t FROM range(1));
      SET spark.sql.ansi.enabled=true;
      SET TIME ZONE 'Asia/Tokyo'`);
    expect(await rowsOf(engine, 'SELECT q, sub, h, hour(t), s, string(t) FROM v')).toEqual([
      [null, 0, 0, 9, '1970-01-01 00:00:00', '1970-01-01 09:00:00'],
    ]);
    expect(await rowsOf(engine, 'SELECT count(*) FROM v WHERE h = hour(t)')).toEqual([[0]]);
    expect(await rowsOf(engine, 'SET spark.sql.legacy.useCurrentConfigsForView=true; SELECT h FROM v')).toEqual([[9]]);
  });

  test('keeps its columns when what its * stood for changes', async () => {
    const engine = openEngine();
    await engine.sql(`
      CREATE TEMP VIEW base AS SELECT 1 a, 2 b;
      CREATE TEMP VIEW v(x, y) AS SELECT * FROM base;
      CREATE OR REPLACE TEMP VIEW base AS SELECT 20 b, 10 a, 30 c`);
    expect(await rowsOf(engine, 'SELECT * FROM v')).toEqual([[10, 20]]);
    await engine.sql('CREATE OR REPLACE TEMP VIEW base AS SELECT 2 b');
    expect(await codeOf(engine, 'SELECT * FROM v')).toBe('INCOMPATIBLE_VIEW_SCHEMA_CHANGE');
  });
});
