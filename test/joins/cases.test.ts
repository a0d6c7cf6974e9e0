/** Joins on which other engines have failed their users, at the sizes where it shows. */
import { describe, expect, test } from 'vitest';
import { failureOf, openEngine, rowsOf } from '../engine/workspace.js';
import { SHUFFLED } from '../operators/oracle.js';

const operatorsIn = (operator) => [operator, ...operator.inputs.flatMap(operatorsIn)];
const operatorsOf = (explanation) => explanation.toJSON().stages.flatMap(({ root }) => operatorsIn(root));
const joinsOf = (explanation) => operatorsOf(explanation).filter(({ name }) => name.endsWith('Join'));

describe.each([
  ['broadcast', {}],
  ['shuffled', SHUFFLED],
])('%s', (_, conf) => {
  const rows = (sql) => rowsOf(openEngine({ threads: 0, conf }), sql);
  const table = (name, values) => `(VALUES ${values.map((value) => `(${value})`)}) ${name}(k)`;

  test('columns of one name both arrive', async () => {
    const from = `FROM (VALUES (1, 'x')) a(id, n) JOIN (VALUES (1, 'y')) b(id, n)`;
    const engine = openEngine({ conf });
    expect((await engine.sql(`SELECT a.n, b.n ${from} USING (id)`)).toArray()).toEqual([{ n: 'x', n0: 'y' }]);
    const error = await failureOf(engine.sql(`SELECT id ${from} ON a.id = b.id`));
    expect(error.code).toBe('AMBIGUOUS_REFERENCE');
    expect(error.message).toMatch(/a.*id.*b.*id/);
  });

  test('an anti join keeps NULL, and NOT IN does not', async () => {
    const [l, r] = [table('l', [4, 7, null]), table('r', [7])];
    expect(await rows(`SELECT k FROM ${l} ANTI JOIN ${r} USING (k) ORDER BY k`)).toEqual([[null], [4]]);
    expect(await rows(`SELECT k FROM ${l} WHERE k NOT IN (SELECT k FROM ${r})`)).toEqual([[4]]);
    expect(await rows(`SELECT k FROM ${l} WHERE k NOT IN (SELECT k FROM ${table('r', [7, null])})`)).toEqual([]);
    expect(await rows(`SELECT k FROM ${l} WHERE k NOT IN (SELECT k FROM ${r} WHERE k < 0)`)).toHaveLength(3);
  });

  test('a million rows NOT IN their even values', async () => {
    const sql = 'SELECT count(*) FROM range(1, 1000001) WHERE id NOT IN (SELECT id * 2 FROM range(1, 500001))';
    expect(await rows(sql)).toEqual([[500_000]]);
  });

  test('NULL meets NULL only under <=>, still by hashing', async () => {
    const sql = (operator) =>
      `SELECT * FROM ${table('l', [1, null])} JOIN ${table('r', [1, null])} ON l.k ${operator} r.k`;
    expect(await rows(sql('='))).toHaveLength(1);
    expect(await rows(sql('<=>'))).toHaveLength(2);
    expect(joinsOf(await openEngine({ conf }).explain(sql('<=>')))[0].name).toMatch(/HashJoin/);
  });

  test('a million points in a hundred thousand ranges', async () => {
    const ranges = 'SELECT id * 10 AS lo, id * 10 + 4 AS hi FROM range(100000)';
    expect(await rows(`SELECT count(*) FROM range(1000000) JOIN (${ranges}) ON id BETWEEN lo AND hi`)).toEqual([
      [500_000],
    ]);
  });

  test('nested ranges, of which few reach a point', async () => {
    const ranges = 'SELECT id AS lo, 400000 - id AS hi FROM range(200000)';
    const sql = `SELECT count(*) FROM range(300000) JOIN (${ranges}) ON 399999 - id % 2 BETWEEN lo AND hi`;
    expect(await rows(sql)).toEqual([[750_000]]);
  });

  test('many equal keys on both sides of a semi join', async () => {
    const [l, r] = ['(SELECT id % 2 AS k FROM range(200000)) l', '(SELECT id % 3 AS k FROM range(600000)) r'];
    expect(await rows(`SELECT count(*) FROM ${l} LEFT SEMI JOIN ${r} USING (k)`)).toEqual([[200_000]]);
    expect(await rows(`SELECT count(*) FROM ${l} RIGHT ANTI JOIN ${r} USING (k)`)).toEqual([[200_000]]);
  });

  test('ASOF', async () => {
    const from = `${table('t', [1, 7])} LEFT ASOF JOIN ${table('q', [3, 6, 9])} MATCH_CONDITION (t.k >= q.k)`;
    expect(await rows(`SELECT t.k, q.k FROM ${from} ORDER BY 1`)).toEqual([
      [1, null],
      [7, 6],
    ]);
  });

  test('nested values are keys and payload', async () => {
    const side = `(SELECT id, array(id % 3, NULL) AS k, map('text of over twelve bytes', struct(id)) AS m FROM range(5))`;
    const sql = `SELECT a.id, b.m['text of over twelve bytes'].id FROM ${side} a JOIN ${side} b ON a.k = b.k AND a.id < b.id`;
    expect((await rows(sql)).sort()).toEqual([
      [0, 3],
      [1, 4],
    ]);
  });
});

test('decimals meet strings as doubles, with a warning', async () => {
  const keys = ['9007199254740992', '9007199254740993'];
  const [decimals, strings] = [keys.map((key) => `(${key}BD)`), keys.map((key) => `('${key}')`)];
  const result = await openEngine().sql(
    `SELECT * FROM (VALUES ${decimals}) l(k) JOIN (VALUES ${strings}) r(k) ON l.k = r.k`,
  );
  expect(result.rowCount).toBe(4);
  expect(result.warnings).toHaveLength(1);
});

test('the profile shows the fan-out', async () => {
  const sql = 'SELECT * FROM (VALUES (1), (1)) l(k) JOIN (VALUES (1), (1)) r(k) USING (k)';
  expect(joinsOf(await openEngine().explain(sql, { analyze: true }))).toMatchObject([{ rows: 4, fanOut: 2 }]);
});

test('a large nested loop says so before it starts', async () => {
  const stream = openEngine().stream('SELECT * FROM range(100000) a JOIN range(100000) b ON a.id * b.id % 7 = 1');
  await stream.next();
  expect(stream.warnings).toEqual([expect.stringMatching(/nested loop over about 100000 × 100000 rows/)]);
  await stream.return(undefined);
});

describe('adapting', () => {
  /** Every row passes, and no estimate can know it. */
  const underestimated = (rows) =>
    `(SELECT id FROM range(${rows}) WHERE id * 0 = 0 AND id * 2 - id * 2 = 0 AND id - id = 0 AND length(id) / 99 < 1)`;
  const overestimated = (rows) =>
    `(SELECT id FROM range(${rows}) WHERE NOT id % 1000 > 0 OR id * id < 0 OR id + 1 < id)`;

  async function changesIn(sql, expected, conf) {
    const engine = openEngine({ threads: 0, conf });
    expect(await rowsOf(engine, sql)).toEqual([[expected]]);
    return operatorsOf(await engine.explain(sql, { analyze: true }))
      .flatMap(({ adaptations }) => adaptations)
      .join('\n');
  }
  const threshold = (size) => ({ 'spark.sql.autoBroadcastJoinThreshold': size });

  test('a broadcast that proves large is shuffled', async () => {
    const sql = `SELECT count(*) FROM range(300000) JOIN ${underestimated(40_000)} USING (id)`;
    expect(await changesIn(sql, 40_000, threshold('100KB'))).toMatch(/from broadcast to shuffle/);
    expect(await changesIn(sql, 40_000, { ...threshold('100KB'), 'spark.sql.adaptive.enabled': false })).toBe('');
  });

  test('a shuffle that proves small is broadcast', async () => {
    const sql = `SELECT count(*) FROM range(300000) JOIN ${overestimated(200_000)} USING (id)`;
    expect(await changesIn(sql, 200, threshold('20KB'))).toMatch(/from shuffle to broadcast/);
  });

  test('a build side that proves the larger is swapped', async () => {
    const sql = `SELECT count(*) FROM range(50000) JOIN ${underestimated(300_000)} USING (id)`;
    expect(await changesIn(sql, 50_000, {})).toMatch(/Swapped the build side/);
  });

  test.each([
    ['one key', 'if(id % 20 = 0, id % 1000, 7)', 'JOIN'],
    ['NULL keys', 'if(id % 10 = 0, id % 1000, NULL)', 'LEFT JOIN'],
  ])('a million rows, most with %s, are spread', async (_, key, join) => {
    const sql = `SELECT count(coalesce(r.id, 0)) FROM (SELECT ${key} AS id FROM range(1000000)) ${join} range(1000) r USING (id)`;
    const changes = await changesIn(sql, 1_000_000, { ...SHUFFLED, 'tsql.morselBytes': '500KB' });
    expect(changes).toMatch(/Split skewed partition/);
    expect(changes).toMatch(/Merged 16 small partitions/);
  });
});
