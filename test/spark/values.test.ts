/** Values, parameters, defaults and errors are the same on both sides. */
import { tableFromArrays } from 'apache-arrow';
import { expect, test } from 'vitest';
import { codeOf, failureOf, openEngine, rowsOf } from '../engine/workspace.js';
import { answersTo, contentsOf, expectSameBothWays, openRemote } from './both-ways.js';

const VALUES = [
  'true',
  '-128Y',
  '32767S',
  '-2147483648',
  '9223372036854775807L',
  '5L',
  '0.1F',
  "double('NaN')",
  '-0.0D',
  '-12.50',
  '12345678901234567890123456789.123456789',
  "'ünï😀, and longer than a view'",
  "''",
  "X'00FF'",
  "DATE '1582-10-04'",
  "TIMESTAMP '2024-03-31 02:30:00.123456'",
  "TIMESTAMP_NTZ '1969-12-31 23:59:59.999999'",
  "INTERVAL '-1-2' YEAR TO MONTH",
  "INTERVAL '3' MONTH",
  "INTERVAL '1 02:03:04.000005' DAY TO SECOND",
  "array(INTERVAL '90' MINUTE)",
  'make_interval(1, 2, 0, 3, 4, 5, 6.5)',
  'array(array(1, NULL), NULL, array())',
  "map('a', 1.5, 'b', NULL)",
  "named_struct('a b', 1, 'c', array(named_struct('d', DATE '2024-02-29')))",
  'NULL',
];
const EVERY_TYPE = `SELECT id, ${VALUES.map((value, i) => `if(id = 0, ${value}, NULL) AS c${i}`)} FROM range(2)`;
const ODD_TEXTS = ["'; DROP TABLE t; --", '\\', "\\'", '`', '"', '${env:HOME}', ':name ?', '/* \n\0', 'tsql_view_1'];

test('values of every type come down', async () => {
  const conf = { 'spark.sql.session.timeZone': 'America/St_Johns' };
  await expectSameBothWays((engine) => answersTo(engine, [`${EVERY_TYPE} ORDER BY id`, `${EVERY_TYPE} LIMIT 0`]), {
    conf,
  });
});

test('values of every type go up', async () => {
  const [table] = await expectSameBothWays(async (engine) => {
    await engine.sql(`CREATE TABLE t AS ${EVERY_TYPE}`);
    const texts = VALUES.map((_, i) => `string(c${i}) AS c${i}`);
    return answersTo(engine, ['FROM t ORDER BY id', `SELECT ${texts} FROM t ORDER BY id`]);
  });
  expect(table.rows).toHaveLength(2);
});

test('a stream has the same Arrow types and values, and an empty one its columns', async () => {
  await expectSameBothWays(async (engine) => {
    const seen = [];
    for (const sql of ["SELECT 1.5 a, 2L b, 'x' c, array(1) d, TIMESTAMP '2024-01-01' e", 'FROM range(0)']) {
      for await (const batch of engine.stream(sql)) seen.push(String(batch.schema), batch.toArray().map(String));
    }
    return seen;
  });
});

test('objects and Arrow tables are uploaded', async () => {
  await expectSameBothWays((engine) => {
    engine.register('objects', [{ id: 1, at: new Date(5), tags: ['a'], inner: { n: 2n ** 60n } }, { id: 2 }]);
    engine.register('arrow', tableFromArrays({ id: Int32Array.of(1, 2), name: ['one', 'two'] }));
    return answersTo(engine, ['FROM objects JOIN arrow USING (id) ORDER BY id']);
  });
});

test('parameters are values', async () => {
  const params = { n: 1.5, big: 2n ** 62n, at: new Date(1e12), bytes: Uint8Array.of(1), list: [1, 2], none: null };
  await expectSameBothWays(async (engine) => [
    contentsOf(await engine.sql(`SELECT ${Object.keys(params).map((key) => `:${key} AS ${key}`)}`, { params })),
    await rowsOf(engine, 'SELECT IDENTIFIER(?) FROM range(5) ORDER BY 1 LIMIT ?', { params: ['id', 2] }),
  ]);
});

test('strings and names stay text', async () => {
  const engine = openRemote();
  expect(await rowsOf(engine, `SELECT ${ODD_TEXTS.map(() => '?')}`, { params: ODD_TEXTS })).toEqual([ODD_TEXTS]);
  const row = Object.fromEntries(ODD_TEXTS.map((text) => [text, text]));
  const frame = engine.createDataFrame([row]);
  const names = ODD_TEXTS.map((text) => `\`${text.replaceAll('`', '``')}\``);
  expect((await frame.select(...names).collect()).toArray()).toEqual([row]);
});

test('columns without an alias, or with the same one, are named alike', async () => {
  const sql = 'SELECT id + 1, count(*), id, id, struct(id, id) FROM range(1) GROUP BY id';
  await expectSameBothWays((engine) => answersTo(engine, [sql]));
});

test("the defaults are tsql's, and SET and RESET reach the server", async () => {
  const hour = "SELECT current_timezone(), hour(TIMESTAMP '2024-01-01 00:00:00Z')";
  const statements = [hour, "SET TIME ZONE 'Asia/Tokyo'", hour, 'SET spark.sql.ansi.enabled=false', 'SELECT 1 / 0'];
  await expectSameBothWays(async (engine) => [
    await answersTo(engine, [...statements, 'RESET', hour]),
    await codeOf(engine, 'SELECT 1 / 0'),
  ]);
});

test('queries that run at the same time each keep the settings that they began with', async () => {
  const engine = openRemote();
  const zones = ['Asia/Tokyo', 'Europe/Zurich', 'America/Lima'];
  const running = [];
  for (const zone of zones) {
    await engine.sql(`SET TIME ZONE '${zone}'`);
    running.push(rowsOf(engine, 'SELECT current_timezone()'));
    await engine.sql('SET tsql.batchRows');
  }
  expect((await Promise.all(running)).flat(2)).toEqual(zones);
});

test('errors have the same codes, and mistakes in the SQL the same places', async () => {
  const mistakes = ['SELECT\n nope FROM range(1)', 'FROM nowhere', 'SELECT id FROM range(1) a, range(1) b', 'SELEC 1'];
  const failures = ["SELECT int('x' || id) FROM range(1)", 'SELECT 2147483647 + int(id + 1) FROM range(1)'];
  await expectSameBothWays(async (engine) => {
    const errors = [];
    for (const sql of mistakes) errors.push((await failureOf(engine.sql(sql))).message);
    for (const sql of [...mistakes, ...failures]) errors.push(await codeOf(engine, sql));
    return errors;
  });
});

test("Spark's own functions work, and a type that tsql lacks is refused by name", async () => {
  const [engine, xml] = [openRemote(), "SELECT xpath_string('<a>b</a>', 'a')"];
  expect(await codeOf(openEngine(), xml)).toBe('NOT_IMPLEMENTED');
  expect(await rowsOf(engine, xml)).toEqual([['b']]);
  const { code, message } = await failureOf(engine.sql("SELECT parse_json('1') AS v"));
  expect([code, message]).toEqual(['NOT_IMPLEMENTED', expect.stringMatching(/variant.*`v`/)]);
});
